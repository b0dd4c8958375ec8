import { Random } from '../geometry/random.js';
import type { Scan } from '../odometry/scan/scan.js';
import type { Simulation } from './simulation.js';

// What befalls scans between the world and the odometry. All but `twoSensors` take real scans too.

/** Seconds after the first scan's stamp. */
export type Span = readonly [from: number, to: number];

/** Dust returns a ray from this far, and then from a mean free path farther; in metres. */
const NEAREST_DUST = 0.5;
const DUST_FREE_PATH = 1.6;
/** Stamps that are meant to fall on a span's end may miss it by rounding. */
const ROUNDING_SECONDS = 1e-6;

/** The points for which `keep` holds, with their times. */
export function selectPoints(
  scan: Scan,
  keep: (x: number, y: number, z: number, index: number) => boolean,
): Scan {
  const { stampNs, points, times, stride = 3 } = scan;
  const kept: number[] = [];
  for (let index = 0, at = 0; at < points.length; index++, at += stride) {
    if (keep(points[at], points[at + 1], points[at + 2], index)) kept.push(index);
  }
  const selected = new Float32Array(3 * kept.length);
  kept.forEach((index, k) => {
    for (let axis = 0; axis < 3; axis++) selected[3 * k + axis] = points[stride * index + axis];
  });
  return { stampNs, points: selected, times: times && Float32Array.from(kept, (k) => times[k]) };
}

/** Scans whose points have lost their times, and keep their distortion. */
export function* withoutTimes(scans: Iterable<Scan>): Generator<Scan> {
  for (const scan of scans) yield { ...scan, times: undefined };
}

/** No scan arrives within any of the spans. */
export function* withDropouts(scans: Iterable<Scan>, ...spans: Span[]): Generator<Scan> {
  for (const [scan, seconds] of clocked(scans)) {
    if (!spans.some((span) => holds(span, seconds))) yield scan;
  }
}

/** No scan arrives for `gapSeconds` after every `kept` scans. */
export function* withGaps(scans: Iterable<Scan>, gapSeconds: number, kept = 15): Generator<Scan> {
  let [count, resumesAt] = [0, 0];
  for (const [scan, seconds] of clocked(scans)) {
    if (seconds + ROUNDING_SECONDS < resumesAt) continue;
    yield scan;
    if (++count % kept === 0) resumesAt = seconds + gapSeconds;
  }
}

/** Within `span`, dust catches `share` of the rays, and returns them from a few metres away. */
export function* withDust(
  scans: Iterable<Scan>,
  span: Span,
  share = 0.97,
  seed = 1,
): Generator<Scan> {
  const random = new Random(seed);
  for (const [scan, seconds] of clocked(scans)) {
    if (!holds(span, seconds)) {
      yield scan;
      continue;
    }
    const points = scan.points.slice();
    for (let at = 0; at < points.length; at += scan.stride ?? 3) {
      if (random.uniform() >= share) continue;
      const toDust = NEAREST_DUST - DUST_FREE_PATH * Math.log(1 - random.uniform());
      const shrink = Math.min(toDust / Math.hypot(points[at], points[at + 1], points[at + 2]), 1);
      for (let axis = 0; axis < 3; axis++) points[at + axis] *= shrink;
    }
    yield { ...scan, points };
  }
}

/**
 * Each sweep as `count` clouds of equal duration, each stamped with its own start. They are sectors
 * of a spinning LiDAR, and sparse slices of a Livox pattern.
 */
export function* inSlices(scans: Iterable<Scan>, count: number, rateHz = 10): Generator<Scan> {
  const duration = 1 / (count * rateHz);
  for (const scan of scans) {
    const { times } = scan;
    if (!times) throw new RangeError('Only a scan with point times can be cut into slices.');
    for (let slice = 0; slice < count; slice++) {
      const span: Span = [slice * duration, (slice + 1) * duration];
      const part = selectPoints(scan, (_x, _y, _z, index) => holds(span, times[index]));
      yield {
        stampNs: scan.stampNs + BigInt(Math.round(span[0] * 1e9)),
        points: part.points,
        times: part.times?.map((time) => Math.max(time - span[0], 0)),
      };
    }
  }
}

/** The left half of one sweep, then the right half of the next. */
export function* halvesInTurn(scans: Iterable<Scan>): Generator<Scan> {
  let side = -1;
  for (const scan of scans) {
    side = -side;
    yield selectPoints(scan, (_x, y) => side * y > 0);
  }
}

/**
 * A front and a rear sensor that publish in one frame on one topic. Each sees `azimuthDegrees` of
 * the simulation's all-round LiDAR, and the rear one's sweeps start `lagSeconds` later.
 */
export function* twoSensors(
  simulation: Simulation,
  { lagSeconds = 0.003, azimuthDegrees = 220 } = {},
): Generator<Scan> {
  const rear = simulation.with({ delaySeconds: lagSeconds, seed: simulation.setup.seed + 1 });
  const edge = Math.cos((Math.PI * azimuthDegrees) / 360);
  for (let index = 0; index < simulation.scanCount; index++) {
    yield selectPoints(simulation.scan(index), (x, y) => x > edge * Math.hypot(x, y));
    yield selectPoints(rear.scan(index), (x, y) => -x > edge * Math.hypot(x, y));
  }
}

function* clocked(scans: Iterable<Scan>): Generator<[Scan, seconds: number]> {
  let firstNs: bigint | undefined;
  for (const scan of scans) {
    firstNs ??= scan.stampNs;
    yield [scan, Number(scan.stampNs - firstNs) / 1e9];
  }
}

function holds([from, to]: Span, seconds: number): boolean {
  return seconds + ROUNDING_SECONDS >= from && seconds + ROUNDING_SECONDS < to;
}
