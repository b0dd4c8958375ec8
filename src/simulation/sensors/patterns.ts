import { RADIANS_PER_DEGREE } from '../../geometry/rotation.js';

/** The centre and half the width and height of a field of view, in radians. */
export interface FieldOfView {
  halfWidth: number;
  halfHeight: number;
  middleElevation: number;
}

export interface Shot {
  /** The scanner's own clock, which runs on from sweep to sweep and from beam to beam. */
  seconds: number;
  beam: number;
  /** The column's place in the sweep and the beam's in the column, each within −1 … 1. */
  across: number;
  up: number;
}

/** Writes the unit direction of one ray, in the sensor's frame, into `direction`. */
export type Pattern = (shot: Shot, field: FieldOfView, direction: Float64Array) => void;

const TURN = 360 * RADIANS_PER_DEGREE;

// No rate here is a simple multiple of another or of a sweep rate, so no sweep repeats the last.
const PETAL_LASERS = 4;
const PETAL_SPIN_HZ = 181.37;
const PETAL_NOD_HZ = 10.93;
const PRISM_HZ = [121.57, -77.73];

/** Four lasers spin fast and nod slowly, each over its own band of elevation. */
export const petals: Pattern = ({ seconds, beam }, field, direction) => {
  const laser = beam % PETAL_LASERS;
  const nod = Math.sin(TURN * PETAL_NOD_HZ * seconds + laser);
  const up = (2 * laser + 1 + nod) / PETAL_LASERS - 1;
  const across = 1 - 2 * ((PETAL_SPIN_HZ * seconds) % 1);
  aim(across * field.halfWidth, field.middleElevation + up * field.halfHeight, direction);
};

/** Two prisms turn against each other, and draw a flower that is densest at its centre. */
export const rosette: Pattern = ({ seconds }, field, direction) => {
  const first = TURN * PRISM_HZ[0] * seconds;
  const second = TURN * PRISM_HZ[1] * seconds;
  const across = (Math.cos(first) + Math.cos(second)) / 2;
  const up = (Math.sin(first) + Math.sin(second)) / 2;
  aim(across * field.halfWidth, field.middleElevation + up * field.halfHeight, direction);
};

/** The pixels of a pinhole camera. Its field of view must be under 180° each way. */
export const grid: Pattern = ({ across, up }, field, direction) => {
  const left = across * Math.tan(field.halfWidth);
  const above = up * Math.tan(field.halfHeight);
  const length = Math.sqrt(1 + left * left + above * above);
  const cosine = Math.cos(field.middleElevation);
  const sine = Math.sin(field.middleElevation);
  direction[0] = (cosine - above * sine) / length;
  direction[1] = left / length;
  direction[2] = (sine + above * cosine) / length;
};

function aim(azimuth: number, elevation: number, direction: Float64Array): void {
  const level = Math.cos(elevation);
  direction[0] = level * Math.cos(azimuth);
  direction[1] = level * Math.sin(azimuth);
  direction[2] = Math.sin(elevation);
}
