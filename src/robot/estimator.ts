import { decodeCloud } from '../formats/clouds/decodeCloud.js';
import type { PointCloud } from '../formats/clouds/pointCloud.js';
import { InputError } from '../formats/inputError.js';
import { Odometry } from '../odometry/odometry.js';
import type { Scan } from '../odometry/scan/scan.js';
import { Restamper } from './clocks/restamper.js';
import type { EstimatorCommand, EstimatorLink, Outcome } from './estimatorLink.js';
import { ReadingIntake, timingOf } from './readings/readingIntake.js';
import { odometryParametersOf, type RobotParameters } from './robotParameters.js';

/** The heavy half of a robot: it decodes clouds and registers them. It knows no frames. */
export class Estimator {
  private readonly restamper?: Restamper;
  private readonly intake: ReadingIntake;
  private readonly predicts: boolean;
  /** Spent on the map since the last outcome. */
  private mappingMs = 0;

  constructor(
    parameters: RobotParameters,
    readonly odometry = new Odometry(odometryParametersOf(parameters)),
    private readonly decode = decodeCloud,
  ) {
    if (parameters.restamp) this.restamper = new Restamper();
    this.intake = new ReadingIntake(odometry);
    this.predicts = parameters.prediction_rate > 0;
  }

  obey(command: EstimatorCommand): void {
    switch (command.kind) {
      case 'configure':
        return this.odometry.configure(odometryParametersOf(command.parameters));
      case 'readings':
        return this.intake.take(command.delivery);
      case 'reset':
        this.odometry.reset();
        return command.firstPose && this.odometry.setPose(command.firstPose);
    }
  }

  /**
   * Finds the pose; `updateMap` must follow. `release` is handed the decoded scan once nothing
   * needs it any more.
   */
  locate(cloud: PointCloud, arrivalNs: bigint, release?: (scan: Scan) => void): Outcome {
    const start = performance.now();
    let scan: Scan | undefined;
    try {
      scan = this.decode(cloud, this.odometry.parameters);
      const stampNs = this.restamper?.restamp(scan, arrivalNs) ?? scan.stampNs;
      const result = this.odometry.locate({ ...scan, stampNs, arrivalNs });
      const timing = timingOf(scan, stampNs);
      const reckoning = this.predicts ? this.odometry.deadReckoning() : undefined;
      const milliseconds = performance.now() - start + this.mappingMs;
      this.mappingMs = 0;
      return { kind: 'registered', result, milliseconds, timing, reckoning };
    } catch (error) {
      // Any other error may have left the map half changed, so this estimator must not go on.
      if (!(error instanceof InputError)) throw error;
      return { kind: 'refused', state: 'rejected', message: error.message };
    } finally {
      if (scan) release?.(scan);
    }
  }

  /** Its time counts towards the next cloud's, whose pose is the first to need it. */
  updateMap(): void {
    const start = performance.now();
    this.odometry.updateMap();
    this.mappingMs += performance.now() - start;
  }
}

/** The link to an estimator on the same thread, which answers each cloud before `push` returns. */
export function directLink(estimator: Estimator): EstimatorLink {
  const link: EstimatorLink = {
    push(job) {
      const outcome = estimator.locate(job.cloud, job.arrivalNs);
      estimator.updateMap();
      link.onOutcome?.(job, outcome);
    },
    send: (command) => estimator.obey(command),
    dropAll: () => {},
  };
  return link;
}
