import { existsSync } from 'node:fs';
import path from 'node:path';
import { compareTrajectories, movesAlongOtherAxes } from '../../evaluation/compare.js';
import type { Comparison, Estimate, NamedTrajectory } from '../../evaluation/compare.js';
import { readLidarCalibration } from '../../formats/scans/kittiCalibration.js';
import { readTrajectory } from '../../formats/text/trajectory.js';
import { between, compose } from '../../geometry/pose.js';

export interface Reference extends NamedTrajectory {
  /** The calib.txt that lies with it in KITTI's layout, should these prove to be camera poses. */
  calibrationBeside?: string;
}

/** With `calibration`, KITTI's calib.txt, the file holds camera poses and they become the LiDAR's. */
export function readReference(file: string, calibration?: string): Reference {
  const trajectory = { name: file, ...readTrajectory(file) };
  if (calibration) return inLidarFrame(trajectory, calibration);
  const { dir, name } = path.parse(file);
  const places = [
    path.join(dir, '..', 'sequences', name, 'calib.txt'),
    path.join(dir, 'calib.txt'),
  ];
  return { ...trajectory, calibrationBeside: places.find(existsSync) };
}

/** Compares, and first changes the reference's frame where that is plainly what is missing. */
export function compareWithReference(estimate: Estimate, reference: Reference): Comparison {
  const asGiven = compareTrajectories(estimate, reference);
  const calibration = reference.calibrationBeside;
  if (!calibration || !movesAlongOtherAxes(asGiven.pairs)) return asGiven;
  const converted = compareTrajectories(estimate, inLidarFrame(reference, calibration));
  if (movesAlongOtherAxes(converted.pairs)) return asGiven;
  converted.warnings.push(
    `${reference.name} holds camera poses; they were moved to the LiDAR with ${calibration}`,
  );
  return converted;
}

function inLidarFrame(cameraPoses: NamedTrajectory, calibration: string): NamedTrajectory {
  const cameraFromLidar = readLidarCalibration(calibration);
  const poses = cameraPoses.poses.map((pose) =>
    between(cameraFromLidar, compose(pose, cameraFromLidar)),
  );
  return { ...cameraPoses, poses };
}
