import { symmetricEigen } from '../geometry/symmetricEigen.js';
import type { Kernel } from './kernel.js';
import type { Motion } from './registrationCost.js';
import { T } from './tuning.js';

/** A motion that the scan does not constrain. */
export interface WeakDirection {
  /** The motion that shifts the scan's points by about a metre. */
  motion: Motion;
  /** Its dot product with any step is how much of that motion the step holds. */
  gauge: Motion;
}

/** The matches' typical distance from the sensor: what a radian is worth in metres. */
export function leverArm(information: number[]): number {
  const trace = (first: number): number =>
    information[first * 7] + information[first * 7 + 7] + information[first * 7 + 14];
  return Math.sqrt(trace(3) / trace(0));
}

/**
 * Little information along a direction only makes it a suspect: a few distant house fronts fix a
 * car on a motorway, while thousands of slightly wrong normals in a corridor fix nothing. So a
 * suspect is weak when fewer than `enough` matches face it.
 */
export function findWeakDirections(
  kernel: Kernel,
  information: number[],
  enough: number,
): WeakDirection[] {
  const arm = leverArm(information);
  const unit = [1, 1, 1, arm, arm, arm];
  const scaled = information.map((value, i) => value / unit[i % 6] / unit[Math.floor(i / 6)]);
  const total = scaled[0] + scaled[7] + scaled[14];

  const weak: WeakDirection[] = [];
  for (const { value, vector } of symmetricEigen(scaled, 6)) {
    if (value > T.share * total) break;
    const motion = vector.map((part, k) => part / unit[k]);
    if (T.debug > 1)
      console.log(
        '   share',
        (value / total).toFixed(4),
        vector.map((v) => v.toFixed(2)).join(' '),
        kernel.wasm.countResisting(...motion).toFixed(1),
        enough,
      );
    if (kernel.wasm.countResisting(...motion) >= enough) continue;
    weak.push({ motion, gauge: vector.map((part, k) => part * unit[k]) });
  }
  return weak;
}

const AXES = ['along x', 'along y', 'along z', 'about x', 'about y', 'about z'];

/** "along x, about z": the sensor's axes that the directions lie nearest to. */
export function nameDirections(weak: WeakDirection[]): string {
  const shares = AXES.map((_, k) => weak.reduce((sum, w) => sum + w.motion[k] * w.gauge[k], 0));
  const least = [...shares].sort((a, b) => b - a)[weak.length - 1];
  return AXES.filter((_, k) => shares[k] >= least).join(', ');
}
