import { addOuter, invertPositive, type Matrix6 } from '../../geometry/matrix6.js';
import { between, compose, type Pose } from '../../geometry/pose.js';
import { symmetricEigen } from '../../geometry/symmetricEigen.js';
import { dot, type Vector3 } from '../../geometry/vector.js';
import { dot6, shiftAt, vectorOfStep } from '../../geometry/vector6.js';
import type { SavedMap } from '../map/savedMap.js';
import { PlaneMatcher } from '../match/planeMatcher.js';
import { StepCost } from '../match/stepCost.js';

// In cells.
const CUTOFF = 0.8;
const ON_MAP = 0.4;
const NOISE = 0.08;
const SETTLED = 0.1;

const MAX_ROUNDS = 4;
/** Neighbouring points share the errors of a plane, so this many count as one. */
const CORRELATED_POINTS = 8;
/** Noisy normals alone seem to fix a direction with up to this share of the points' weight. */
const MIN_FACING_SHARE = 0.008;

/** A pose in the map, with the covariance of a small step in the sensor's frame. */
export interface Estimate {
  mapFromSensor: Pose;
  covariance: Matrix6;
}

export interface Registered extends Estimate {
  /** The share of the points that lie on the map's planes. */
  share: number;
}

/**
 * A Kalman update with the closed form as its solver: the pose that best fits both the map's
 * planes, in cells of `cell` metres, and the prediction. The first matches are made at `start`.
 */
export function registerScan(
  map: SavedMap,
  cell: number,
  points: Float32Array,
  predicted: Estimate,
  start = predicted.mapFromSensor,
): Registered {
  const prior = symmetricEigen(predicted.covariance, 6);
  let mapFromSensor = start;
  for (let round = 1; ; round++) {
    const { cost, share, arm } = matchPoints(map, cell, points, mapFromSensor);
    const information = invertPositive(predicted.covariance);
    const moved = vectorOfStep(between(predicted.mapFromSensor, mapFromSensor));
    for (const { value, vector } of prior) cost.hold(vector, -dot6(vector, moved), 1 / value);
    const { directions, weight } = directionsOf(cost.information(), arm);
    for (const { value, vector } of directions) {
      if (value > MIN_FACING_SHARE * weight) addOuter(information, vector, value);
      else cost.hold(vector, -dot6(vector, moved), weight);
    }
    const step = cost.solve(1, arm);
    mapFromSensor = compose(mapFromSensor, step);
    if (round === MAX_ROUNDS || shiftAt(arm, step) < SETTLED * cell) {
      return { mapFromSensor, covariance: invertPositive(information), share };
    }
  }
}

function matchPoints(map: SavedMap, cell: number, points: Float32Array, mapFromSensor: Pose) {
  const [fine, coarse] = [map.grid(cell), map.grid(2 * cell)];
  const cost = new StepCost();
  const matcher = new PlaneMatcher(mapFromSensor);
  const point: Vector3 = [0.5, 0.5, 0.5];
  let [onMap, ranges, weights] = [0, 0, 0];
  for (let at = 0; at < points.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) point[axis] = points[at + axis];
    if (!matcher.match(fine, point) && !(matcher.isNearMap && matcher.match(coarse, point)))
      continue;
    const variance = CORRELATED_POINTS * ((NOISE * cell) ** 2 + matcher.thickness ** 2);
    const weight = matcher.tukeyWeight(CUTOFF * cell) / variance;
    cost.addPlane(point, matcher, weight);
    if (Math.abs(matcher.distance) < ON_MAP * cell) onMap++;
    ranges += weight * Math.sqrt(dot(point, point));
    weights += weight;
  }
  return { cost, share: (3 * onMap) / points.length || 0, arm: ranges / weights || 1 };
}

/**
 * The information as Σ value·vector·vectorᵀ. Turns are measured at `arm` metres, so that the values
 * compare with each other and with `weight`, that of all points together.
 */
function directionsOf(information: Matrix6, arm: number) {
  const unit = (k: number) => (k < 3 ? 1 : arm);
  const scaled = information.map((value, n) => value / (unit(n % 6) * unit(Math.floor(n / 6))));
  const directions = symmetricEigen(scaled, 6).map(({ value, vector }) => ({
    value,
    vector: vector.map((part, k) => part * unit(k)),
  }));
  return { directions, weight: scaled[0] + scaled[7] + scaled[14] };
}
