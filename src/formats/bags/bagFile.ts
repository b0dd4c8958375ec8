import type { PresetName } from '../../odometry/parameters.js';
import type { StampedPose } from '../../geometry/pose.js';
import type { BagTopic } from '../recording.js';

/** A topic as one publisher, or one file, recorded it. */
export interface Channel extends BagTopic {
  id: number;
  /** `cdr` for ROS 2, `ros1` for ROS 1. */
  encoding: string;
}

export interface BagMessage {
  channel: Channel;
  recordedNs: bigint;
  data: Uint8Array;
}

/** What `convert` keeps of its input besides the clouds. */
export interface BagNotes {
  preset?: PresetName;
  reference?: StampedPose[];
}

/** One file of a bag, of any container. */
export interface BagFile {
  format: string;
  /** A name may appear several times, once for each channel. */
  topics: BagTopic[];
  notes?: BagNotes;
  /** In the order of their record times. What is damaged is left out, with a warning. */
  messages(isWanted: (topic: BagTopic) => boolean): AsyncIterable<BagMessage>;
  close(): void;
}

/** Takes the cause; the file's name is added. */
export type Warn = (cause: string) => void;

export function byRecordTime(a: { recordedNs: bigint }, b: { recordedNs: bigint }): number {
  return Number(a.recordedNs - b.recordedNs);
}
