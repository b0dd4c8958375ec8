import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MAX_READINGS, ReadingLog } from '../../../src/odometry/motion/readingLog.js';

/** Readings at these milliseconds, whose turning rate about x is their time in seconds. */
function logOf(milliseconds) {
  const log = new ReadingLog();
  for (const ms of milliseconds) log.add(BigInt(ms) * 1_000_000n, [ms / 1000, 0, 0], [0, 0, 0]);
  return log;
}
const every = (step, from, to) =>
  Array.from({ length: (to - from) / step + 1 }, (_, k) => from + k * step);

it('integrates a ramp exactly, in either direction and at any rate', () => {
  const time = fc.integer({ min: 0, max: 9999 }).map((tenths) => tenths / 10_000);
  const property = fc.property(fc.constantFrom(1, 5, 100), time, time, (step, from, to) => {
    const log = logOf(every(step, 0, 1000));
    let sum = 0;
    log.walk(from, to, ({ angular }, seconds) => (sum += angular[0] * seconds));
    expect(sum).toBeCloseTo((to ** 2 - from ** 2) / 2, 10);
    if (from !== to) expect(log.mean(from, to).angular[0]).toBeCloseTo((from + to) / 2, 8);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

it('bridges a few lost readings, and names a hole or an end', () => {
  const log = logOf([...every(5, 0, 200), ...every(5, 220, 400), ...every(5, 600, 800)]);
  expect(log.fault(0.1, 0.3)).toBeUndefined();
  expect(log.fault(0.35, 0.65).message).toContain('a hole of 0.20 s');
  expect(log.fault(0.7, 1).message).toContain('stop 0.20 s before');
});

it('leaves out a stray stamp, and follows a clock that went back', () => {
  expect(logOf([0, 10, 20, 5, 30]).around(0, 1)).toHaveLength(4);
  expect(logOf([0, 10, 9000, 20, 30, 40, 50]).newest).toBeCloseTo(0.05);
  expect(logOf([...every(10, 0, 900), ...every(10, 400, 500)]).oldest).toBeCloseTo(0.42);
});

it('is bounded, and keeps the newest', () => {
  const log = logOf(every(1, 0, 3 * MAX_READINGS));
  expect(log.around(-Infinity, Infinity).length).toBeLessThanOrEqual(MAX_READINGS);
  expect(log.newest).toBeCloseTo((3 * MAX_READINGS) / 1000);
});
