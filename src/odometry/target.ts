import type { Pose } from '../geometry/pose.js';

/** What a scan is registered against. */
export interface Target {
  /** Matches the kernel's `count` deskewed points to planes, with Tukey's cut-off at `width`. */
  match(count: number, mapFromSensor: Pose, width: number): void;
}
