import { describe, expect, it } from 'vitest';
import { between, compose } from '../../src/geometry/pose.js';
import { angleBetween, multiply, rotate, rotationExp } from '../../src/geometry/rotation.js';
import { add, norm, scale, subtract } from '../../src/geometry/vector.js';
import { hallTour, shaken, straightCorridor } from '../../src/simulation/hardScenarios.js';
import { poseOfMounting } from '../../src/simulation/paths/path.js';
import { imuReadings, PERFECT_IMU, STANDARD_GRAVITY } from '../../src/simulation/sensors/imu.js';
import { PERFECT_WHEELS, wheelReadings } from '../../src/simulation/sensors/wheels.js';

const near = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const parked = straightCorridor({ speeds: [[0, 0]], seconds: 20 });

describe('the IMU', () => {
  it('integrates back to the path, from a mounting off the LiDAR', () => {
    const simulation = shaken({ seconds: 3, mounting: { pitch: 20 } });
    const mounting = { x: 0.3, z: -0.2, roll: 180, yaw: 60 };
    const readings = imuReadings(simulation, { ...PERFECT_IMU, mounting, rateHz: 2000 });
    const truthOf = ({ stampNs }) => compose(simulation.truthAt(stampNs), poseOfMounting(mounting));
    let { rotation, translation } = truthOf(readings[0]);
    let velocity = [0, 0, 0];
    const step = 1 / 2000;
    readings.slice(1).forEach(({ angularVelocity, linearAcceleration }, k) => {
      translation = add(translation, scale(velocity, step));
      const turn = scale(add(readings[k].angularVelocity, angularVelocity), step / 2);
      rotation = multiply(rotation, rotationExp(turn));
      const acceleration = subtract(rotate(rotation, linearAcceleration), [0, 0, STANDARD_GRAVITY]);
      velocity = add(velocity, scale(acceleration, step));
    });
    const truth = truthOf(readings.at(-1));
    expect(angleBetween(rotation, truth.rotation)).toBeLessThan(1e-4);
    expect(norm(subtract(translation, truth.translation))).toBeLessThan(0.003);
  });

  it('feels the turn of a circle', () => {
    const reading = imuReadings(hallTour(), PERFECT_IMU)[1001];
    expect(reading.angularVelocity).toEqual(near([0, 0, 1 / 2.2], 3));
    expect(reading.linearAcceleration).toEqual(near([0, 1 / 2.2, STANDARD_GRAVITY], 2));
  });

  it('follows its mounting, unit, clock, rate and limit', () => {
    const changes = {
      mounting: { roll: 180 },
      accelerationUnit: 'g',
      timeOffset: 0.03,
      rateHz: 10,
    };
    const [first, second] = imuReadings(parked, { ...PERFECT_IMU, ...changes, leadSeconds: 1 });
    expect(first.linearAcceleration).toEqual(near([0, 0, -1]));
    expect([first, second].map(({ stampNs }) => parked.secondsAt(stampNs))).toEqual(
      near([-0.97, -0.87]),
    );
    const rates = imuReadings(shaken(), { gyroLimit: 2 }).flatMap((each) => each.angularVelocity);
    expect([Math.min(...rates), Math.max(...rates)]).toEqual([-2, 2]);
  });

  it('adds the stated bias and noise', () => {
    const gyro = { gyroBias: [0.02, 0, 0], gyroNoise: 0.005 };
    const readings = imuReadings(parked, {
      ...gyro,
      accelerometerBias: [-0.1, 0, 0],
      accelerometerNoise: 0.05,
    });
    for (const [key, bias, noise] of [
      ['angularVelocity', 0.02, 0.005],
      ['linearAcceleration', -0.1, 0.05],
    ]) {
      const errors = readings.map((reading) => (reading[key][0] - bias) / noise);
      expect(mean(errors)).toBeCloseTo(0, 1);
      expect(Math.sqrt(mean(errors.map((error) => error ** 2)))).toBeCloseTo(1, 1);
    }
  });
});

describe('the wheels', () => {
  it('sum to the path of the base, wherever the LiDAR is', () => {
    const simulation = hallTour({ mounting: { x: 0.5, yaw: 90 } });
    const { stampNs, pose } = wheelReadings(simulation, PERFECT_WHEELS).at(-1);
    const { path } = simulation.setup;
    const truth = between(path(0), path(simulation.secondsAt(stampNs)));
    expect(pose.translation).toEqual(near(truth.translation, 2));
    expect(angleBetween(pose.rotation, truth.rotation)).toBeLessThan(1e-3);
  });

  it('err by their scale and their pull', () => {
    const { twist } = wheelReadings(straightCorridor(), { scale: 1.05, pull: 0.01, noise: 0 })[300];
    expect([...twist.linear, ...twist.angular]).toEqual(near([1.26, 0, 0, 0, 0, 0.012]));
  });

  it('spin on the spot', () => {
    const slips = [{ from: 1.01, to: 3.01, speed: 0.5 }];
    const { pose } = wheelReadings(parked, { ...PERFECT_WHEELS, slips }).at(-1);
    expect(pose.translation).toEqual(near([1, 0, 0]));
  });
});
