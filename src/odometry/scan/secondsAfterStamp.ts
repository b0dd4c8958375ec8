import type { OdometryParameters } from '../parameters.js';

export const SECONDS_PER_UNIT = { s: 1, ms: 1e-3, us: 1e-6, ns: 1e-9 } as const;

/** No sweep is shorter or longer, so times outside this span are in some other unit. */
export const LONGEST_SWEEP_SECONDS = 2;
const SHORTEST_SWEEP_SECONDS = 1e-3;

export type TimeSettings = Pick<OdometryParameters, 'time_unit' | 'time_origin'>;

/**
 * A scan's times as seconds after its stamp. `time_unit` and `time_origin` apply only to times
 * that cannot be such already: a decoded cloud's are, whatever its field counted in.
 */
export function secondsAfterStamp(
  times: ArrayLike<number>,
  stampNs: bigint,
  { time_unit, time_origin }: TimeSettings,
): Float32Array {
  const unit = time_unit === 'auto' ? 1 : SECONDS_PER_UNIT[time_unit];
  let [scale, zero] = [1, 0];
  if (unit !== 1 || time_origin === 'epoch') {
    const [first, last] = finiteRange(times);
    const seconds = (last - first) * unit;
    const isSweep = seconds >= SHORTEST_SWEEP_SECONDS && seconds <= LONGEST_SWEEP_SECONDS;
    if (isSweep && last - first > LONGEST_SWEEP_SECONDS) scale = unit;
    const stamp = Number(stampNs) / 1e9;
    const isAbsolute = Math.abs(first * scale - stamp) < Math.abs(first * scale);
    // Just after the clock's start, offsets of up to a sweep lie near the stamp too.
    if (time_origin === 'epoch' && isAbsolute && last * scale > LONGEST_SWEEP_SECONDS) zero = stamp;
  }
  if (scale === 1 && zero === 0 && times instanceof Float32Array) return times;
  const converted = new Float32Array(times.length);
  for (let k = 0; k < times.length; k++) converted[k] = times[k] * scale - zero;
  return converted;
}

function finiteRange(values: ArrayLike<number>): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let k = 0; k < values.length; k++) {
    if (!Number.isFinite(values[k])) continue;
    least = Math.min(least, values[k]);
    most = Math.max(most, values[k]);
  }
  return [least, most];
}
