import path from 'node:path';
import { associateByTime } from '../../src/evaluation/associate.js';
import { frameErrors, type PoseError } from '../../src/evaluation/metrics.js';
import { replayScans } from '../../src/evaluation/replayScans.js';
import { InputError } from '../../src/formats/inputError.js';
import { openRecording } from '../../src/formats/openRecording.js';
import { trajectoryOf } from '../../src/formats/text/trajectory.js';
import type { StampedPose } from '../../src/geometry/pose.js';
import { Odometry } from '../../src/odometry/odometry.js';
import { PRESETS } from '../../src/odometry/parameters.js';
import { hasNewPose } from '../../src/odometry/result.js';
import '../../src/solver/closedForm/allDegrees.js';
import { progress } from '../command.js';
import { table } from '../markdown.js';
import { DEGREES, meanAndDeviation } from './measure.js';
import type { Report, Settings } from './part.js';
import type { Panel } from './plot.js';
import { KITTI } from './quoted.js';

/** The paper's own odometry, scan to scan: the error of each frame's motion, by degree. */
export async function kitti(settings: Settings): Promise<Report> {
  const { frames = Infinity, slowFrames } = settings;
  const rows: string[][] = [];
  const panels: Panel[] = [];
  for (const folder of settings.kitti) {
    const name = path.basename(folder);
    const runs: PoseError[][] = [];
    for (const degree of DEGREES) {
      progress(`KITTI: ${name}, degree ${degree}`);
      const count = degree === 7 ? frames : Math.min(frames, slowFrames);
      runs.push(await errorsOf(folder, degree, count));
    }
    const [all, eight, nine] = runs;
    rows.push(rowOf(name, 7, all));
    // The same frames as the slow degrees had, so that the three compare.
    if (eight.length < all.length) rows.push(rowOf(name, 7, all.slice(0, eight.length)));
    rows.push(rowOf(name, 8, eight), rowOf(name, 9, nine));
    panels.push(
      panelOf(`${name}: rotation error (°)`, runs, 'degrees'),
      panelOf(`${name}: translation error (m)`, runs, 'metres'),
    );
  }
  const quoted = KITTI.map((row) => row.toSpliced(3, 0, 'quoted'));
  const heading = ['Sequence', 'Frames', 'Method', 'Source', 'Rotation (°)', 'Translation (m)'];
  const caption = 'The error of the motion from one scan to the next; mean ± deviation.';
  return { blocks: [caption, table(heading, [...rows, ...quoted])], panels };
}

async function errorsOf(folder: string, degree: number, frames: number): Promise<PoseError[]> {
  const recording = await openRecording(folder);
  try {
    if (!recording.reference) {
      throw new InputError(`${folder}: holds no true poses; KITTI has them for sequences 00 to 10`);
    }
    const preset = recording.preset && PRESETS[recording.preset];
    const odometry = new Odometry({ ...preset, mode: 'scan_to_scan', solver_degree: degree });
    const poses: StampedPose[] = [];
    for await (const scan of replayScans(recording, odometry)) {
      if (hasNewPose(scan)) poses.push(scan);
      else progress(`scan ${scan.index} is left out: ${scan.message}`);
      if (scan.index % 20 === 19) progress(`${scan.index + 1} scans`);
      if (poses.length > frames) break;
    }
    const pairs = associateByTime(trajectoryOf(poses), trajectoryOf(recording.reference));
    const errors = frameErrors(pairs.estimate, pairs.reference);
    if (errors.length === 0) throw new InputError(`${folder}: needs two scans with true poses`);
    return errors;
  } finally {
    await recording.close();
  }
}

function rowOf(name: string, degree: number, errors: PoseError[]): string[] {
  const cells = (['degrees', 'metres'] as const).map((key) =>
    meanAndDeviation(errors.map((error) => error[key])),
  );
  return [name, String(errors.length), `Ours, degree ${degree}`, 'run', ...cells];
}

function panelOf(title: string, runs: PoseError[][], key: keyof PoseError): Panel {
  const series = runs.map((errors, k) => ({
    name: `degree ${DEGREES[k]}`,
    values: errors.map((error) => error[key]),
  }));
  return { title, xLabel: 'Frame', x: runs[0].map((_, i) => i + 1), series };
}
