import { expect } from 'vitest';
import { trajectoryErrors } from '../../src/evaluation/metrics.js';
import { silentFaultsAmong } from '../../src/evaluation/silentFaults.js';
import { decodeCloud } from '../../src/formats/clouds/decodeCloud.js';
import { openRecording } from '../../src/formats/openRecording.js';
import { between, poseLog } from '../../src/geometry/pose.js';
import { symmetricEigen } from '../../src/geometry/symmetricEigen.js';
import { dot6, vectorOfTwist } from '../../src/geometry/vector6.js';
import { norm } from '../../src/geometry/vector.js';
import { Odometry } from '../../src/odometry/odometry.js';
import { hasNewPose } from '../../src/odometry/result.js';
import { dataPath } from './realData.js';

export function track(scans, parameters = {}) {
  const odometry = new Odometry(parameters);
  return Array.from(scans, (scan) => odometry.register(scan));
}

export const posesOf = (results) => results.map(({ pose }) => pose);
export const statesOf = (results) => results.map(({ state }) => state);

/** The errors of the results against a simulation, each at the instant of its own stamp. */
export function errorsIn(simulation, results) {
  const placed = results.filter(hasNewPose);
  const truth = placed.map(({ stampNs }) => simulation.truthAt(stampNs));
  const end = between(placed.at(-1).pose, between(truth[0], truth.at(-1)));
  return { ...trajectoryErrors(posesOf(placed), truth), end: norm(end.translation) };
}

export function expectTracked(results) {
  expect(statesOf(results)).toEqual(results.map((_, i) => (i ? 'tracking' : 'initializing')));
}

/** The share of the twists whose error lies inside the 95 % bound of their covariance. */
export function shareInsideBound(simulation, results) {
  const chiSquared95 = 12.592; // six degrees of freedom
  const inside = results.slice(1).filter(({ stampNs, twist, twistCovariance }, i) => {
    const before = results[i].stampNs;
    const step = between(simulation.truthAt(before), simulation.truthAt(stampNs));
    const truth = vectorOfTwist(poseLog(step, Number(stampNs - before) / 1e9));
    const error = vectorOfTwist(twist).map((value, k) => value - truth[k]);
    const terms = symmetricEigen(twistCovariance, 6).map(
      ({ value, vector }) => dot6(vector, error) ** 2 / value,
    );
    return terms.reduce((sum, term) => sum + term) < chiSquared95;
  });
  return inside.length / (results.length - 1);
}

export async function loadScans(folder) {
  const recording = await openRecording(dataPath(folder));
  const scans = [];
  for await (const { cloud } of recording.clouds()) {
    const scan = decodeCloud(cloud);
    scans.push({ ...scan, points: scan.points.slice() });
  }
  await recording.close();
  return { scans, reference: recording.reference && posesOf(recording.reference) };
}

/** No pose is over `metres` off, none is a silent fault, and at least `share` say `tracking`. */
export function expectSound(simulation, results, metres, share = 0.95) {
  const placed = results.filter(hasNewPose);
  const first = simulation.truthAt(placed[0].stampNs);
  const errors = placed.map(({ pose, stampNs }) =>
    norm(between(between(first, simulation.truthAt(stampNs)), pose).translation),
  );
  expectNoSilentFault(simulation, results);
  expect(Math.max(...errors)).toBeLessThanOrEqual(metres);
  expect(shareOf('tracking', results)).toBeGreaterThanOrEqual(share);
}

export function expectNoSilentFault(simulation, results) {
  expect(silentFaultsAmong(results, simulation).map((result) => results.indexOf(result))).toEqual(
    [],
  );
}

/** Among the results after the first. */
export function shareOf(state, results) {
  return results.slice(1).filter((result) => result.state === state).length / (results.length - 1);
}
