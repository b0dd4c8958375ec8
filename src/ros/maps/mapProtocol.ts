import type { Pose } from '../../geometry/pose.js';
import type { Localization, PlaceHint } from '../../localization/localization.js';
import type { OdometryStep } from '../../localization/localizer.js';

export type LocalizationRequest =
  { kind: 'scan'; result: OdometryStep; points: Float32Array } | { kind: 'hint'; hint: PlaceHint };

/** Each scan gets one `located`, in order. */
export type LocalizationReply =
  | { kind: 'loaded'; shown: Float32Array }
  | { kind: 'warning' | 'failed'; message: string }
  | { kind: 'located'; localization: Localization };

export interface KeeperSettings {
  folder: string;
  voxelSize: number;
}

/** srv/SaveMap.srv. */
export interface SaveRequest {
  name: string;
  overwrite: boolean;
}

export interface SaveAnswer {
  success: boolean;
  message: string;
}

export type KeeperRequest =
  | { kind: 'add'; keptFromSensor: Pose; points: Float32Array }
  | { kind: 'clear' }
  | ({ kind: 'save'; odomFromKept: Pose } & SaveRequest);
