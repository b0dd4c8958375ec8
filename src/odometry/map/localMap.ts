import { between, identityPose, type Pose } from '../../geometry/pose.js';
import { norm, subtract } from '../../geometry/vector.js';
import { shiftAt } from '../../geometry/vector6.js';
import type { Kernel, Points } from '../kernel/kernel.js';
import type { Target } from '../kernel/matches.js';
import { VoxelMap } from '../kernel/voxelMap.js';
import { scalesOf, type OdometryParameters } from '../parameters.js';
import type { Fit } from '../registration/fit.js';
import type { Sweep } from '../scan/sweep.js';
import { PreviousScan } from './previousScan.js';

/** A view is new when it shifts points this near, in metres, by half a voxel. */
const VIEW_ARM = 2;
/** In a wide scene it takes more: this share of the distance to the things seen. */
const VIEW_PARALLAX = 0.02;
/**
 * A dense scan brings more of each view, so where the map covers it, fewer views fill the map as
 * well. They lie this many radians apart for each thinned point, up to a limit.
 */
const DENSE_PARALLAX = { perPoint: 2e-6, most: 0.08 };
/** A view is also new when the scene has changed so much that the score falls to this share. */
const CHANGED_SCENE = 0.85;
/**
 * What has not been seen for this many metres of travel is forgotten. The pose has drifted since,
 * and would jump on meeting it again.
 */
const MEMORY = 50;

/**
 * Where few points find a plane, the rings lie far apart, and most narrow planes are the scan
 * pattern's own. Where most do, narrow planes are real, and finer than those around them.
 */
const COVERAGE = { sparse: 0.6, dense: 0.8 };
/** How broad a plane of a sparse scan must have looked from the sensor, in metres. */
const SPARSE_BREADTH = 0.06;
/** The same for the sine of its angle. Dense scans may use the far ground, which fixes the pitch. */
const INCIDENCE = { sparse: 0.04, dense: 0.02 };
const DENSE_POINTS = 12_500;

/** Decides which scans enter the map, and keeps what the mode registers against. */
export class LocalMap {
  /** In scan_to_scan mode it holds the previous scan alone, and serves only the search. */
  readonly voxels: VoxelMap;
  readonly target: Target;
  /** Since the start of the map. */
  pointsAdded = 0;
  private offered?: { sweep: Sweep; fit: Fit };
  private readonly previousScan?: PreviousScan;
  /** Metres from view to view. */
  private travelled = 0;
  private lastView: { pose: Pose; score?: number } = { pose: identityPose() };

  constructor(
    kernel: Kernel,
    private readonly parameters: OdometryParameters,
  ) {
    this.voxels = new VoxelMap(kernel, scalesOf(parameters).fine);
    if (parameters.mode === 'scan_to_scan') this.previousScan = new PreviousScan(kernel);
    this.target = this.previousScan ?? this.voxels;
  }

  /** Makes these points the whole map. */
  restart(points: Points, mapFromSensor: Pose): void {
    this.travelled = this.pointsAdded = 0;
    this.lastView = { pose: mapFromSensor };
    this.voxels.clear(scalesOf(this.parameters).fine);
    this.voxels.demandBreadth(breadthAt(0));
    this.voxels.demandIncidence(INCIDENCE.sparse);
    this.add(points, mapFromSensor);
  }

  /** The scan waits for `update`, so that its pose can be published first. */
  offer(sweep: Sweep, fit: Fit): void {
    this.offered = { sweep, fit };
  }

  /** The same view, added again and again, would turn any three points into a confident plane. */
  update(): void {
    if (!this.offered) return;
    const { sweep, fit } = this.offered;
    const { pose, path, score, arm, coverage } = fit;
    this.offered = undefined;
    if (this.previousScan) return this.restart(sweep.deskewThinned(path), pose);
    this.voxels.demandBreadth(breadthAt(coverage));
    const isDense = sweep.thinned.points.count > DENSE_POINTS && coverage > COVERAGE.dense;
    this.voxels.demandIncidence(isDense ? INCIDENCE.dense : INCIDENCE.sparse);
    const step = between(this.lastView.pose, pose);
    this.lastView.score ??= score;
    const changed = score < CHANGED_SCENE * this.lastView.score;
    const farEnough = Math.max(this.parameters.voxel_size / 2, VIEW_PARALLAX * arm);
    const isNew = shiftAt(VIEW_ARM, step) > farEnough && !isRedundant(sweep, fit, step);
    if (changed || isNew) this.add(sweep.deskewThinned(path), pose);
  }

  /** Adds another part of the last view. */
  extend(points: Points, mapFromSensor: Pose): void {
    this.pointsAdded += points.count;
    this.voxels.insert(points, mapFromSensor, scalesOf(this.parameters).closeRange, this.travelled);
  }

  private add(points: Points, pose: Pose): void {
    this.travelled += norm(subtract(pose.translation, this.lastView.pose.translation));
    this.previousScan?.replace(points, pose);
    this.voxels.forget(pose, this.parameters.max_range, this.travelled - MEMORY);
    this.extend(points, pose);
    this.lastView = { pose };
  }
}

function isRedundant({ thinned }: Sweep, { coverage, arm }: Fit, fromLastView: Pose): boolean {
  const parallax = Math.min(DENSE_PARALLAX.perPoint * thinned.points.count, DENSE_PARALLAX.most);
  return coverage > COVERAGE.dense && shiftAt(arm, fromLastView) < parallax * arm;
}

function breadthAt(coverage: number): number {
  const sparsity = (COVERAGE.dense - coverage) / (COVERAGE.dense - COVERAGE.sparse);
  return SPARSE_BREADTH * Math.min(1, Math.max(0, sparsity));
}
