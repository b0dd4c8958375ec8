import { describe, expect, it } from 'vitest';
import { Restamper } from '../../../src/robot/clocks/restamper.js';

const ns = (seconds) => BigInt(Math.round(seconds * 1e9));
const ROS_START_NS = 1_800_000_000_000_000_000n;
const QUICKEST = 0.002;

/** The error of each stamp in seconds, for sweeps of 0.1 s that are stamped at their start. */
function errorsOf(count, { sensorClock = (t) => t, rosClock = (t) => t, delay = undefined }) {
  const restamper = new Restamper();
  const times = new Float32Array([0, NaN, 0.1, 0.05]);
  return Array.from({ length: count }, (_, k) => {
    const start = k / 10;
    const arrivalNs = ROS_START_NS + ns(rosClock(start + 0.1 + QUICKEST + (delay?.(k) ?? 0)));
    const stampNs = restamper.restamp({ stampNs: ns(500 + sensorClock(start)), times }, arrivalNs);
    return Number(stampNs - ROS_START_NS) / 1e9 - rosClock(start);
  });
}

const worst = (values) => Math.max(...values.map(Math.abs));
const steps = (values) => values.slice(1).map((value, k) => value - values[k]);
const jitter = (k) => 0.04 * ((k * 0.618034) % 1) ** 2;

describe('Restamper', () => {
  it('keeps the intervals through jitter, and ends each sweep at the quickest arrival', () => {
    const errors = errorsOf(300, { delay: jitter });
    expect(worst(steps(errors))).toBeLessThan(1e-4);
    expect(worst(errors)).toBeLessThan(2 * QUICKEST);
  });

  it('follows a crystal that drifts, for an hour', () => {
    for (const rate of [1 - 1e-4, 1 + 1e-4]) {
      expect(worst(errorsOf(36_000, { sensorClock: (t) => rate * t, delay: jitter }))).toBeLessThan(
        0.004,
      );
    }
  });

  it('eases out a first cloud that was held up', () => {
    const errors = errorsOf(250, { delay: (k) => (k === 0 ? 0.09 : 0) });
    expect(worst(steps(errors))).toBeLessThan(0.00051);
    expect(worst(errors.slice(200))).toBeLessThan(2 * QUICKEST);
  });

  it.each([2, 8])('takes a stall of %s s and the burst after it for no step', (stall) => {
    const delay = (k) => (k < 100 ? 0 : Math.max(0, stall - 0.099 * (k - 100)));
    expect(worst(errorsOf(300, { delay }))).toBeLessThan(0.01);
  });

  it.each([-300, -0.6, 0.6, 1.7e9])('hides a step of the sensor’s clock by %s s', (step) => {
    const errors = errorsOf(100, { sensorClock: (t) => t + (t > 5 ? step : 0) });
    expect(worst(errors)).toBeLessThan(2 * QUICKEST);
  });

  it.each([-30, 30])('follows a step of ROS time by %s s within its window', (step) => {
    const errors = errorsOf(200, { rosClock: (t) => t + (t > 5 ? step : 0) });
    expect(worst(errors.slice(110))).toBeLessThan(2 * QUICKEST);
  });

  it('leaves an unstamped cloud to the odometry', () => {
    expect(new Restamper().restamp({ stampNs: 0n }, ROS_START_NS)).toBe(0n);
  });
});
