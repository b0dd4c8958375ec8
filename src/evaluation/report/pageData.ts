import { invert, transformPoint } from '../../geometry/pose.js';
import type { TrackingState } from '../../odometry/result.js';
import type { Comparison } from '../compare.js';
import type { MapSample } from '../run/mapSample.js';
import { alignPositions, frameErrors, positionErrors } from '../metrics.js';
import type { ScanSample } from '../run/runLog.js';
import { ThinnedSeries } from '../run/thinnedSeries.js';

/** All that the page's script draws. It holds no text from the input. */
export interface PageData {
  scanCount: number;
  path: { scan: number; state: TrackingState; x: number; y: number }[];
  /** x and y of the reference, aligned to the odom frame. */
  reference: [number, number][];
  /** The scans that were placed in a saved map. `cloud` is then that map, and this is drawn on it. */
  placed?: PageData['path'];
  charts: Chart[];
  cloud: PackedCloud;
}

export interface Chart {
  title: string;
  unit: string;
  kind: 'error' | 'measure';
  scans: number[];
  values: (number | null)[];
}

/** How to read the page's points: `count` of them for each view in turn. */
export interface PackedCloud {
  /** In metres. */
  unit: number;
  views: { count: number; rotation: number[]; x: number; y: number }[];
}

export interface ScanComparison extends Comparison {
  /** The scan of each pair. */
  scans: number[];
}

const rounded = (value: number) => Math.round(value * 1e4) / 1e4;

export function pathOf(samples: ScanSample[]): PageData['path'] {
  return samples.map(({ scan, state, position: [x, y] }) => {
    return { scan, state, x: rounded(x), y: rounded(y) };
  });
}

export function referencePath({ pairs }: Comparison): PageData['reference'] {
  const odomFromReference = invert(alignPositions(pairs.estimate, pairs.reference));
  const path = new ThinnedSeries<[number, number]>((earlier) => earlier);
  for (const { translation } of pairs.reference) {
    const [x, y] = transformPoint(odomFromReference, translation);
    path.add([rounded(x), rounded(y)]);
  }
  return path.items;
}

export function errorCharts({ pairs: { estimate, reference }, scans }: ScanComparison): Chart[] {
  const chart = (title: string, unit: string, errors: number[]): Chart => {
    const worst = new ThinnedSeries<[number, number]>((a, b) => (b[1] > a[1] ? b : a));
    errors.forEach((error, k) => worst.add([scans[k + scans.length - errors.length], error]));
    const values = worst.items.map(([, error]) => rounded(error));
    return { title, unit, kind: 'error', scans: worst.items.map(([scan]) => scan), values };
  };
  const steps = frameErrors(estimate, reference);
  const centimetres = steps.map(({ metres }) => 100 * metres);
  const degrees = steps.map(({ degrees }) => degrees);
  return [
    chart('Position error', 'm', positionErrors(estimate, reference)),
    chart('Translation error a frame', 'cm', centimetres),
    chart('Rotation error a frame', 'deg', degrees),
  ];
}

export function measureCharts(samples: ScanSample[]): Chart[] {
  const scans = samples.map(({ scan }) => scan);
  const chart = (title: string, unit: string, read: (of: ScanSample) => number | null): Chart => {
    const values = samples.map(read).map((value) => value && rounded(value));
    return { title, unit, kind: 'measure', scans, values };
  };
  return [
    chart('Time a scan', 'ms', ({ milliseconds }) => milliseconds),
    chart('Matched points', '', ({ matches }) => matches),
    chart('Residual', 'cm', ({ residual }) => residual && 100 * residual),
    chart('Speed', 'm/s', ({ speed }) => speed),
    chart('Turn rate', 'deg/s', ({ degreesPerSecond }) => degreesPerSecond),
    chart('Height', 'm', ({ position }) => position[2]),
  ];
}

/** The points as base64 of 16-bit integers, and how to read them. */
export function packCloud({
  unit,
  views,
}: Pick<MapSample, 'unit' | 'views'>): PackedCloud & { base64: string } {
  const bytes = Buffer.concat(views.map(({ points }) => new Uint8Array(points.buffer)));
  const placed = views.map(({ odomFromSensor: { rotation, translation }, points }) => {
    const [x, y] = translation.map(rounded);
    return { count: points.length / 3, rotation: rotation.map(rounded), x, y };
  });
  return { unit, views: placed, base64: bytes.toString('base64') };
}
