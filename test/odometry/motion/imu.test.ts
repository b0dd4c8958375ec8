import { describe, expect, it } from 'vitest';
import { between } from '../../../src/geometry/pose.js';
import { Random } from '../../../src/geometry/random.js';
import { rotate, transpose } from '../../../src/geometry/rotation.js';
import { norm, scale, subtract } from '../../../src/geometry/vector.js';
import { Odometry } from '../../../src/odometry/odometry.js';
import { hasNewPose } from '../../../src/odometry/result.js';
import { hallTour, shaken, thrownAbout } from '../../../src/simulation/hardScenarios.js';
import { stopping } from '../../../src/simulation/paths/wheeled.js';
import { inSlices, twoSensors } from '../../../src/simulation/scanStreams.js';
import { CHEAP_IMU, imuReadings } from '../../../src/simulation/sensors/imu.js';
import { errorsIn } from '../../support/tracking.js';
import { during, expectNoSilentFault, fuse, leanOf, MOUNTING, worstError } from './support.js';

const lidar = { beams: 16, columns: 400 };
const swung = shaken({ seconds: 6, lidar });
const readingsOf = (simulation, imu = {}) =>
  imuReadings(simulation, { mounting: MOUNTING, ...imu });
const imuStates = (results) => results.map(({ imu }) => imu.state);
let alone;
const ateWithout = () => (alone ??= errorsIn(swung, fuse(swung)).ate);

describe('a sound IMU', () => {
  it.each([
    { rateHz: 100 },
    { rateHz: 1000, timeOffset: -0.02 },
    { rateHz: 400, accelerationUnit: 'g', mounting: { x: -0.2, pitch: 90 } },
    { rateHz: 200, timeOffset: 0.12 },
  ])('undoes vibration, and finds its own errors: %j', (imu) => {
    const results = fuse(swung, { imu: readingsOf(swung, imu), mounting: imu.mounting });
    expect(errorsIn(swung, results).ate).toBeLessThan(Math.min(0.01, ateWithout() / 2));
    expectNoSilentFault(swung, results);
    const found = results.at(-1).imu;
    expect(found).toMatchObject({
      state: 'used',
      accelerationUnit: imu.accelerationUnit ?? 'm/s²',
    });
    expect(Math.abs(found.timeOffset - (imu.timeOffset ?? 0))).toBeLessThan(0.001);
    expect(norm(subtract(found.gyroBias, CHEAP_IMU.gyroBias))).toBeLessThan(0.004);
    expect(norm(subtract(found.accelerometerBias, CHEAP_IMU.accelerometerBias))).toBeLessThan(0.06);
  });

  it('does no harm at 10 Hz, which is slower than the vibration', () => {
    const results = fuse(swung, { imu: readingsOf(swung, { rateHz: 10 }) });
    expect(errorsIn(swung, results).ate).toBeLessThan(1.25 * ateWithout());
    expectNoSilentFault(swung, results);
  });

  it('tracks a narrow sensor that is thrown about', () => {
    const simulation = thrownAbout({ seconds: 4, seed: 2 });
    const results = fuse(simulation, { imu: readingsOf(simulation) });
    expect(errorsIn(simulation, results).ate).toBeLessThan(0.02);
    expectNoSilentFault(simulation, results);
  });

  it.each([
    [2, { roll: 20, pitch: -15 }],
    [3, { roll: -10, pitch: 30, yaw: 120 }],
  ])('levels a tilted start in motion (seed %i)', (seed, mounting) => {
    const shaking = { swingDegrees: 35, swingHz: 0.4, vibrationDegrees: 0.1, startsMoving: true };
    const simulation = shaken({ seconds: 6, lidar, seed, mounting, ...shaking });
    const results = fuse(simulation, { imu: readingsOf(simulation) });
    expect(Math.max(...results.slice(50).map((each) => leanOf(simulation, each)))).toBeLessThan(
      0.5,
    );
    expectNoSilentFault(simulation, results);
  });

  it('levels a LiDAR that hangs upside down from its first scan', () => {
    const simulation = hallTour({ seconds: 2, lidar, mounting: { z: 0.8, roll: 180 } });
    const results = fuse(simulation, { imu: readingsOf(simulation) });
    expect(Math.max(...results.map((each) => leanOf(simulation, each)))).toBeLessThan(1);
    expect(errorsIn(simulation, results).ate).toBeLessThan(0.01);
  });

  it('starts the map anew when a start in a swing proves its first sweep bent', () => {
    const simulation = shaken({ seconds: 4, lidar, seed: 4, startsMoving: true });
    const imu = { timeOffset: 0.04, accelerationUnit: 'g', mounting: { x: 0.25, y: -0.2 } };
    const results = fuse(simulation, { imu: readingsOf(simulation, imu), mounting: imu.mounting });
    expect(results.some(({ message }) => message.startsWith('new map: the IMU'))).toBe(true);
    expect(errorsIn(simulation, results.slice(20)).ate).toBeLessThan(0.004);
    expect(results.at(-1).imu).toMatchObject({ state: 'used', accelerationUnit: 'g' });
  });

  it.each([-2, -0.5, 0.15, 2])('is used again after all clocks step by %f s', (seconds) => {
    const stepNs = BigInt(seconds * 1e9);
    const clock = (stampNs) => stampNs + (stampNs > swung.stampAt(3.04) ? stepNs : 0n);
    const results = fuse(swung, { imu: readingsOf(swung), clock }).filter(hasNewPose);
    expect(new Set(imuStates(results.slice(35)))).toEqual(new Set(['used']));
    expect(Math.abs(results.at(-1).imu.timeOffset)).toBeLessThan(0.001);
    expect(errorsIn(swung, results).ate).toBeLessThan(ateWithout() / 2);
    expectNoSilentFault(swung, results);
  });

  it('is followed when its own clock alone steps', () => {
    const early = (reading) => ({ ...reading, stampNs: reading.stampNs - 300_000_000n });
    const results = fuse(swung, { imu: during(swung, readingsOf(swung), [3, 7], early) });
    expect(results.at(-1).imu.state).toBe('used');
    expect(results.at(-1).imu.timeOffset).toBeCloseTo(-0.3, 2);
    expect(errorsIn(swung, results).ate).toBeLessThan(ateWithout());
  });

  it('bridges two seconds without scans in a swing', () => {
    const results = fuse(swung, { imu: readingsOf(swung), keep: (_, k) => k < 30 || k >= 50 });
    const [before, after] = [results[29], results.at(-1)];
    const truth = between(swung.truthAt(before.stampNs), swung.truthAt(after.stampNs));
    expect(norm(between(truth, between(before.pose, after.pose)).translation)).toBeLessThan(0.03);
    expect(after.state).toBe('tracking');
  });

  it('deskews the first scan after a gap in scans and readings alike', () => {
    const imu = during(swung, readingsOf(swung), [3.05, 3.9], () => []);
    const results = fuse(swung, { imu, keep: (_, k) => k < 30 || k >= 40 });
    // From the first pose, the error would be that of its lean, which is righted only later.
    expect(worstError(swung, results.slice(28, 36))).toBeLessThan(0.015);
    expect(errorsIn(swung, results).ate).toBeLessThan(0.005);
    expectNoSilentFault(swung, results);
  });

  it.each([
    ['six sectors', (scans) => inSlices(scans, 6)],
    ['two sensors', () => twoSensors(swung, { lagSeconds: 0.05 })],
  ])('gives each cloud its own pose when the sweeps come as %s', (_, cut) => {
    const results = fuse(swung, { imu: readingsOf(swung, { timeOffset: 0.02 }), cut });
    expect(errorsIn(swung, results).ate).toBeLessThan(0.005);
    expectNoSilentFault(swung, results);
    expect(leanOf(swung, results.at(-1))).toBeLessThan(0.3);
    expect(results.at(-1).imu.state).toBe('used');
    expect(results.at(-1).imu.timeOffset).toBeCloseTo(0.02, 3);
  });
});

describe('a bad IMU', () => {
  const random = new Random(1);
  const junk = (size) => [0, 1, 2].map(() => random.gaussian(size));
  const still = { angularVelocity: [0, 0, 0], linearAcceleration: [0, 0, 9.81] };

  it.each([
    ['stops', 'missing', () => []],
    ['sends NaN', 'invalid', (reading) => ({ ...reading, angularVelocity: [NaN, 0, 0] })],
    ['freezes', 'inconsistent', (reading) => ({ ...reading, ...still })],
    ['sends junk', 'inconsistent', (reading) => ({ ...reading, angularVelocity: junk(3) })],
  ])('that %s is set aside as %s, and comes back', (_, state, change) => {
    const results = fuse(swung, { imu: during(swung, readingsOf(swung), [2, 3.5], change) });
    expect(new Set(imuStates(results.slice(26, 34)))).toEqual(new Set([state]));
    expect(results.at(-1).imu.state).toBe('used');
    expect(errorsIn(swung, results).ate).toBeLessThan(ateWithout());
    expectNoSilentFault(swung, results);
  });

  it('that repeats its last reading is named, and used again as soon as it thaws', () => {
    const readings = readingsOf(swung);
    const last = readings.findLast(({ stampNs }) => stampNs < swung.stampAt(2));
    const imu = during(swung, readings, [2, 3.5], ({ stampNs }) => ({ ...last, stampNs }));
    const results = fuse(swung, { imu });
    expect(results[30].imu.message).toContain('frozen');
    expect(new Set(imuStates(results.slice(36)))).toEqual(new Set(['used']));
    expect(errorsIn(swung, results).ate).toBeLessThan(ateWithout());
  });

  it.each([
    [
      'is turned by 90°',
      {},
      { ...MOUNTING, yaw: 0 },
      /wrong.* by (8[5-9]|9[0-5])° about \(0.0, 0.0, 1.0\)/,
    ],
    ['lies on its side', {}, { ...MOUNTING, roll: 90 }, /mounting is wrong/],
    ['saturates', { gyroLimit: 4.36 }, MOUNTING, /gyro saturates at 4.36 rad\/s/],
  ])('that %s is named, and does no harm', (_, imu, mounting, message) => {
    const results = fuse(swung, { imu: readingsOf(swung, imu), mounting, hasBase: true });
    expect(results.findLast(({ imu }) => imu.message).imu.message).toMatch(message);
    expect(errorsIn(swung, results).ate).toBeLessThan(1.15 * ateWithout());
    expect(leanOf(swung, results.at(-1))).toBeLessThan(5);
    expectNoSilentFault(swung, results);
  });

  it('that takes gravity out of its readings never tilts the frame', () => {
    const imu = imuReadings(swung).map((each) => {
      const gravity = rotate(transpose(swung.truthAt(each.stampNs).rotation), [0, 0, 9.81]);
      return { ...each, linearAcceleration: subtract(each.linearAcceleration, gravity) };
    });
    const results = fuse(swung, { imu, mounting: {} });
    expect(results[0].imu.message).toContain('gravity neither in m/s² nor in g');
    expect(Math.max(...results.map((each) => leanOf(swung, each)))).toBeLessThan(5);
    expect(errorsIn(swung, results).ate).toBeLessThan(1.15 * ateWithout());
  });

  it('whose gyro reads degrees is named', () => {
    const inDegrees = (each) => ({ ...each, angularVelocity: scale(each.angularVelocity, 57.3) });
    const results = fuse(swung, { imu: readingsOf(swung).map(inDegrees) });
    expect(results.at(-1).imu.message).toMatch(/gyro reads 5\d\.\d times.*rad\/s/);
    expect(errorsIn(swung, results).ate).toBeLessThan(1.15 * ateWithout());
  });

  it('that is turned about the vertical, on a robot that only yaws, shows by its accelerometer', () => {
    const simulation = hallTour({ seconds: 7, lidar, speeds: stopping(1, 3, 1, 1) });
    const results = fuse(simulation, {
      imu: readingsOf(simulation),
      mounting: { ...MOUNTING, yaw: 0 },
    });
    expect(results.at(-1).imu.state).toBe('misaligned');
    expect(errorsIn(simulation, results).ate).toBeLessThan(0.01);
  });

  it('that never speaks leaves the poses exactly as they are without it', () => {
    const [silent, plain] = [new Odometry(), new Odometry()];
    silent.mountImu({ rotation: [0, -1, 0, 1, 0, 0, 0, 0, 1], translation: [0, 0, 1] });
    for (const scan of hallTour({ seconds: 1, lidar }).scans()) {
      const { imu, ...result } = silent.register(scan);
      expect(imu.state).toBe('missing');
      expect(result).toEqual(plain.register(scan));
    }
  });
});

it('refuses a reading of the wrong shape by name', () => {
  const odometry = new Odometry();
  expect(() => odometry.addImu({ stampNs: 5 })).toThrow('stampNs must be a bigint');
  expect(() => odometry.addWheels({ stampNs: 5n })).toThrow('arrays of three numbers');
});
