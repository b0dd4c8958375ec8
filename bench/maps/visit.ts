import { between } from '../../src/geometry/pose.js';
import { angleBetween, RADIANS_PER_DEGREE } from '../../src/geometry/rotation.js';
import { norm } from '../../src/geometry/vector.js';
import { Localizer } from '../../src/localization/localizer.js';
import { Odometry } from '../../src/odometry/odometry.js';
import type { Scan } from '../../src/odometry/scan/scan.js';
import type { Trial } from './trials.js';

const WRONG_TURN = 5 * RADIANS_PER_DEGREE;

export interface Visit {
  /** Seconds of data until the first placed scan. */
  seconds: number;
  /** Of each placed scan, in metres, with no alignment. */
  errors: number[];
  isWrong: boolean;
  /** Summed over the placed scans. */
  odometryMs: number;
  localizerMs: number;
}

/** One start with no first guess. */
export function visit(
  { map, truthAt, metres }: Omit<Trial, 'starts'>,
  scans: Iterable<Scan>,
): Visit {
  const [odometry, localizer] = [new Odometry(), new Localizer(map)];
  const sum: Visit = {
    seconds: Infinity,
    errors: [],
    isWrong: false,
    odometryMs: 0,
    localizerMs: 0,
  };
  let firstNs: bigint | undefined;
  for (const scan of scans) {
    const start = performance.now();
    const result = odometry.register(scan);
    const registered = performance.now();
    const found = localizer.update(result, odometry.lastScan());
    firstNs ??= scan.stampNs;
    if (found.state !== 'placed') continue;
    sum.localizerMs += performance.now() - registered;
    sum.odometryMs += registered - start;
    sum.seconds = Math.min(sum.seconds, Number(scan.stampNs - firstNs) / 1e9);
    const truth = truthAt?.(result.stampNs);
    const error = truth ? norm(between(truth, found.mapFromSensor).translation) : Infinity;
    sum.errors.push(error);
    sum.isWrong ||=
      error > metres || angleBetween(truth!.rotation, found.mapFromSensor.rotation) > WRONG_TURN;
  }
  return sum;
}
