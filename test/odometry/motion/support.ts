import { expect } from 'vitest';
import { silentFaultsAmong } from '../../../src/evaluation/silentFaults.js';
import { between, invert } from '../../../src/geometry/pose.js';
import { RADIANS_PER_DEGREE } from '../../../src/geometry/rotation.js';
import { cross, dot, norm } from '../../../src/geometry/vector.js';
import { Odometry } from '../../../src/odometry/odometry.js';
import { poseOfMounting } from '../../../src/simulation/paths/path.js';

/** Upside down, turned, and off to one side. */
export const MOUNTING = { x: 0.05, y: -0.1, z: -0.08, roll: 180, yaw: 90 };

const scansOf = new WeakMap();

/**
 * Registers a simulation's scans, each after the readings of the next quarter second. `clock` gives
 * the stamp that the sensors put on each true time; the results are stamped with the true time.
 * `cut` makes the clouds of the scans.
 */
export function fuse(simulation, { imu = [], wheels = [], mounting = MOUNTING, ...more } = {}) {
  if (!scansOf.has(simulation)) scansOf.set(simulation, [...simulation.scans()]);
  const { keep = () => true, sensorFromBase = invert(simulation.baseFromSensor) } = more;
  const { clock = (stampNs) => stampNs, cut = (scans) => scans } = more;
  const stamped = (each) => ({ ...each, stampNs: clock(each.stampNs) });
  const odometry = new Odometry();
  if (imu.length) odometry.mountImu(poseOfMounting(mounting));
  if (more.hasBase) odometry.mountBase(sensorFromBase);
  if (wheels.length) odometry.mountWheels(sensorFromBase);
  const [imuLeft, wheelsLeft] = [[...imu], [...wheels]];
  return [...cut(scansOf.get(simulation))].filter(keep).map((scan) => {
    const isDue = (reading) => reading?.stampNs < scan.stampNs + 250_000_000n;
    while (isDue(imuLeft[0])) odometry.addImu(stamped(imuLeft.shift()));
    while (isDue(wheelsLeft[0])) odometry.addWheels(stamped(wheelsLeft.shift()));
    const result = odometry.register(stamped(scan));
    return { ...result, stampNs: result.stampNs + scan.stampNs - clock(scan.stampNs) };
  });
}

/** Replaces each reading between two times, in seconds, by what `change` gives: one, or a list. */
export function during(simulation, readings, [from, to], change) {
  const [fromNs, toNs] = [simulation.stampAt(from), simulation.stampAt(to)];
  return readings.flatMap((reading) =>
    reading.stampNs >= fromNs && reading.stampNs < toNs ? change(reading) : reading,
  );
}

/** The degrees between the odom frame's z axis and the true vertical. */
export function leanOf(simulation, { pose, stampNs }) {
  const [found, truth] = [pose, simulation.truthAt(stampNs)].map(({ rotation }) =>
    rotation.slice(6),
  );
  return Math.atan2(norm(cross(found, truth)), dot(found, truth)) / RADIANS_PER_DEGREE;
}

/** The largest error of position since the first pose, with no alignment. */
export function worstError(simulation, results) {
  const [first] = results;
  const errors = results.map(({ pose, stampNs }) => {
    const truth = between(simulation.truthAt(first.stampNs), simulation.truthAt(stampNs));
    return norm(between(truth, between(first.pose, pose)).translation);
  });
  return Math.max(...errors);
}

export function expectNoSilentFault(simulation, results) {
  expect(silentFaultsAmong(results, simulation)).toEqual([]);
}
