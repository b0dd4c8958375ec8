import type { StampedPose } from '../geometry/pose.js';
import type { PresetName } from '../odometry/parameters.js';
import type { PointCloud } from './clouds/pointCloud.js';

/** One entry of a recording: a cloud, or the reason why this one could not be read. */
export type RecordedCloud =
  | { cloud: PointCloud; recordedNs: bigint; fault?: undefined }
  | { cloud?: undefined; recordedNs: bigint; fault: string };

/** A topic of a bag, over all its channels and files. */
export interface BagTopic {
  name: string;
  type: string;
  /** Messages, where the bag says. */
  count?: number;
}

/** A stream of clouds from a bag, a data set, a folder of files or the simulator. */
export interface Recording {
  /** For people: "KITTI odometry", "rosbag2 (mcap)". */
  readonly format: string;
  /** The cloud topic, for bags. */
  readonly topic?: string;
  /** Every topic, for bags. */
  readonly topics?: BagTopic[];
  /** Known beforehand, where the format says. */
  readonly scanCount?: number;
  /** The preset that this kind of input calls for. */
  readonly preset?: PresetName;
  /** The LiDAR's true poses in the recording's clock, where the input holds them. */
  readonly reference?: StampedPose[];
  /** Grows while reading: a damaged end, missing times. */
  readonly warnings: string[];
  /** In recorded order. A cloud's bytes are valid until the next one is asked for. */
  clouds(): AsyncIterable<RecordedCloud>;
  close(): Promise<void>;
}
