import { Worker } from 'node:worker_threads';

import { prepareMapFolder } from '../../formats/maps/saveMapFile.js';
import { between, compose, identityPose, invert, type Pose } from '../../geometry/pose.js';
import type { CloudReport, Robot } from '../../robot/robot.js';
import type { NodeParameters } from '../node/nodeParameters.js';
import type { ThrottledLog } from '../rcl/throttledLog.js';
import type { KeeperRequest, KeeperSettings, SaveAnswer, SaveRequest } from './mapProtocol.js';

/** The whole run's map, for ~/save_map. Its points are kept about the place of its first scan. */
export class KeptMap {
  private readonly worker: Worker;
  private odomFromKept = identityPose();
  /** Where the odometry's own frame lay in the odom frame at the last scan. */
  private anchor?: Pose;
  private answer?: (answer: SaveAnswer) => void;
  private fault?: string;

  constructor(
    private readonly robot: Robot,
    { map_folder, voxel_size }: NodeParameters,
    log: ThrottledLog,
  ) {
    // Better now than after the drive.
    prepareMapFolder(map_folder).catch((error: Error) => log.logger.error(error.message));
    const workerData: KeeperSettings = { folder: map_folder, voxelSize: voxel_size };
    this.worker = new Worker(new URL('./keeperWorker.js', import.meta.url), { workerData })
      .on('message', (answer: SaveAnswer) => this.finish(answer))
      .on('error', (error) => {
        this.fault = `the kept map is lost: ${String(error)}`;
        this.finish({ success: false, message: this.fault });
      });
  }

  onReport({ base, result, points }: CloudReport): void {
    if (!base || !result || !points) return;
    if (!this.anchor) this.odomFromKept = { ...identityPose(), translation: base.pose.translation };
    this.anchor = this.robot.map!.odomFromMap;
    if (result.state === 'lost') return;
    const keptFromSensor = between(this.odomFromKept, compose(this.anchor, result.pose));
    this.send({ kind: 'add', keptFromSensor, points });
  }

  /** The map moves along with a pose that is set, and is cleared by a reset. */
  onJump(): void {
    const anchor = this.robot.map?.odomFromMap;
    if (anchor && this.anchor) {
      this.odomFromKept = compose(compose(anchor, invert(this.anchor)), this.odomFromKept);
    } else {
      this.send({ kind: 'clear' });
    }
    this.anchor = anchor;
  }

  save({ name, overwrite }: SaveRequest): SaveAnswer | Promise<SaveAnswer> {
    const refusal =
      this.fault ?? (this.answer && 'a map is being saved; try again when it is done');
    if (refusal) return { success: false, message: refusal };
    this.send({ kind: 'save', name, overwrite, odomFromKept: this.odomFromKept });
    return new Promise((resolve) => (this.answer = resolve));
  }

  /** Lets a file that is being written be finished. */
  close(): void {
    const { answer } = this;
    this.answer = (result) => {
      answer?.(result);
      void this.worker.terminate();
    };
    if (!answer) void this.worker.terminate();
  }

  private finish(answer: SaveAnswer): void {
    this.answer?.(answer);
    this.answer = undefined;
  }

  private send(request: KeeperRequest): void {
    this.worker.postMessage(request);
  }
}
