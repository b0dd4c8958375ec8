import { shiftAt } from '../../geometry/motion.js';
import { between, identityPose, type Pose } from '../../geometry/pose.js';
import type { Fit } from '../registration/fit.js';
import type { Kernel } from '../kernel/kernel.js';
import { LocalMap } from './localMap.js';
import type { OdometryParameters } from '../parameters.js';
import { PreviousScan } from './previousScan.js';
import type { Sweep, SweepMotion } from '../scan/sweep.js';
import type { Target } from '../target.js';

/** A view is new when it shifts points this near, in metres, by half a voxel. */
const VIEW_ARM = 2;
/** In a wide scene it takes more: this share of the distance to the things seen. */
const VIEW_PARALLAX = 0.02;
/** It is also new when the scene has changed so much that the score falls to this share. */
const CHANGED_SCENE = 0.85;

/** Decides which scans enter the map, and keeps what the mode registers against. */
export class MapKeeper {
  /** In scan_to_scan mode it holds the previous scan alone, and serves only the search. */
  readonly map: LocalMap;
  readonly target: Target;
  private readonly previousScan?: PreviousScan;
  private lastView: { pose: Pose; score?: number } = { pose: identityPose() };

  constructor(
    kernel: Kernel,
    private readonly sweep: Sweep,
    private readonly parameters: OdometryParameters,
  ) {
    this.map = new LocalMap(kernel, parameters.voxel_size);
    if (parameters.mode === 'scan_to_scan') this.previousScan = new PreviousScan(kernel);
    this.target = this.previousScan ?? this.map;
  }

  /** Makes the loaded scan the whole map. */
  restart(pose: Pose, motion: SweepMotion): void {
    this.map.clear(this.parameters.voxel_size);
    this.add(pose, motion);
  }

  /** The same view, added again and again, would turn any three points into a confident plane. */
  offer({ pose, motion, score, arm }: Fit): void {
    if (this.previousScan) return this.restart(pose, motion);
    const moved = shiftAt(VIEW_ARM, between(this.lastView.pose, pose));
    this.lastView.score ??= score;
    const changed = score < CHANGED_SCENE * this.lastView.score;
    const farEnough = Math.max(this.parameters.voxel_size / 2, VIEW_PARALLAX * arm);
    if (changed || moved > farEnough) this.add(pose, motion);
  }

  private add(pose: Pose, motion: SweepMotion): void {
    const count = this.sweep.deskewThinned(motion);
    this.previousScan?.replace(count, pose);
    this.map.add(count, pose, this.parameters.max_range);
    this.lastView = { pose };
  }
}
