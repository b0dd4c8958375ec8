import { between, transformPoint } from '../../src/geometry/pose.js';
import { angleBetween, rotationExp } from '../../src/geometry/rotation.js';
import { norm } from '../../src/geometry/vector.js';
import { Odometry } from '../../src/odometry/odometry.js';
import { smoothStep } from '../../src/simulation/paths/path.js';
import { HANDHELD_LIDAR } from '../../src/simulation/sensors/lidar.js';
import { Simulation } from '../../src/simulation/simulation.js';

export const SPARSE = { beams: 16, columns: 360, elevationDegrees: [-15, 15] };

export const poseAt = (x, y, yaw = 0, z = 0.8) => ({
  rotation: rotationExp([0, 0, yaw]),
  translation: [x, y, z],
});

/** Round the track of the furnished hall, from `phase` radians on. */
export const lap = (phase) => (seconds) => {
  const angle = phase + 0.2 * seconds;
  return poseAt(5 * Math.cos(angle), 2.5 * Math.sin(angle), angle + Math.PI / 2);
};

/** Through [seconds, x, y, yaw] in turn, coming to rest at each. */
export const through =
  (...keys) =>
  (seconds) => {
    const next = keys.findIndex(([time]) => time > seconds);
    if (next <= 0) return poseAt(...keys.at(next).slice(1));
    const [from, to] = [keys[next - 1], keys[next]];
    const part = smoothStep((seconds - from[0]) / (to[0] - from[0]));
    return poseAt(...[1, 2, 3].map((k) => from[k] + part * (to[k] - from[k])));
  };

export function drive(scene, path, seconds, lidar = {}, seed = 1) {
  return new Simulation({
    scene,
    path,
    seconds,
    seed,
    lidar: { ...HANDHELD_LIDAR, ...SPARSE, ...lidar },
  });
}

/** The map that a denser, wider sensor makes by standing at each of these poses. */
export function surveyed(scene, poses, lidar = {}) {
  const dense = { beams: 48, columns: 400, elevationDegrees: [-45, 45], ...lidar };
  const xyz = [];
  poses.forEach((pose, index) => {
    const { points } = drive(scene, () => pose, 1, dense, 100 + index).scan(0);
    for (let at = 0; at < points.length; at += 3) {
      xyz.push(...transformPoint(pose, points.subarray(at, at + 3)));
    }
  });
  return Float64Array.from(xyz);
}

export const hallMap = (scene) =>
  surveyed(
    scene,
    Array.from({ length: 10 }, (_, k) => lap(k * 0.2 * Math.PI)(0)),
  );

export function movedBy(pose, xyz) {
  return xyz.map(
    (_, at) => transformPoint(pose, xyz.subarray(at - (at % 3), at - (at % 3) + 3))[at % 3],
  );
}

/** The odometry's results with their scans, for any number of localizers to share. */
export function tracked(scans) {
  const odometry = new Odometry();
  return Array.from(scans, (scan) => ({
    result: odometry.register(scan),
    points: odometry.lastScan(),
  }));
}

/** Each scan's localisation, with its time and its errors in metres and degrees. */
export function localized(localizer, steps, truthAt) {
  return steps.map(({ result, points }) => {
    const found = localizer.update(result, points);
    const seconds = Number(result.stampNs - steps[0].result.stampNs) / 1e9;
    if (found.state === 'searching') return { ...found, seconds };
    const truth = truthAt(result.stampNs);
    const metres = norm(between(truth, found.mapFromSensor).translation);
    const degrees = (angleBetween(truth.rotation, found.mapFromSensor.rotation) * 180) / Math.PI;
    return { ...found, seconds, metres, degrees };
  });
}

export const placedOf = (run) => run.filter(({ state }) => state === 'placed');
export const worstOf = (run) => Math.max(...run.map(({ metres = 0 }) => metres));
export const ateOf = (run) =>
  Math.hypot(...run.map(({ metres }) => metres)) / Math.sqrt(run.length);
/** The states in order, without repeats. */
export const phasesOf = (run) =>
  run.map(({ state }) => state).filter((state, k, all) => state !== all[k - 1]);
