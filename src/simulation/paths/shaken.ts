import { RADIANS_PER_DEGREE } from '../../geometry/rotation.js';
import { attitude, smoothStep, wave, type Path } from './path.js';

const REST_SECONDS = 0.5;
const RAMP_SECONDS = 1.5;
/** From the wrist to the sensor, in metres: vibration shifts the sensor as well as turning it. */
const LEVER = 0.1;

export interface Shaking {
  /** To either side. The fastest turn is 2π · swingHz · swingDegrees a second. */
  swingDegrees: number;
  swingHz: number;
  /** About each axis, at rates near `vibrationHz`. */
  vibrationDegrees: number;
  vibrationHz: number;
  /** Whether it is at full pace from the first instant, or starts from rest. */
  startsMoving: boolean;
}

/** Carried about within 4.2 m along x and 1.5 m along y of the origin, swung and vibrating. */
export function shakenWalk(shaking: Shaking): Path {
  const { swingDegrees, swingHz, vibrationDegrees, vibrationHz, startsMoving } = shaking;
  return (seconds) => {
    // Eased twice, so that the acceleration starts from zero too.
    const pace = startsMoving ? 1 : smoothStep(smoothStep((seconds - REST_SECONDS) / RAMP_SECONDS));
    const buzz = (share: number, phase: number) =>
      vibrationDegrees * wave(seconds, share * vibrationHz, phase);
    const nod = buzz(0.87, 1);
    const time = seconds - REST_SECONDS;
    return {
      rotation: attitude(
        pace * (13 * wave(time, 0.53) + buzz(1, 0)),
        pace * (11 * wave(time, 0.71, 1) + nod),
        pace * (swingDegrees * wave(time, swingHz) + buzz(1.17, 2)),
      ),
      translation: [
        pace * 4.2 * wave(time, 0.055),
        pace * 1.5 * wave(time, 0.12),
        1.3 + pace * (0.03 * wave(time, 1.8) - LEVER * nod * RADIANS_PER_DEGREE),
      ],
    };
  };
}
