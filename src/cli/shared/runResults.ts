import { appendFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { MapSample } from '../../evaluation/run/mapSample.js';
import type { ReplayedScan } from '../../evaluation/replayScans.js';
import type { ScanComparison } from '../../evaluation/report/pageData.js';
import { renderReport } from '../../evaluation/report/renderReport.js';
import type { RunInMap } from '../../evaluation/run/runInMap.js';
import { RunLog } from '../../evaluation/run/runLog.js';
import { ScanWriter } from '../../evaluation/run/scanWriter.js';
import { summarizeSensors } from '../../evaluation/run/sensorSummary.js';
import { FORMAT_VERSION, summarizeErrors, type Summary } from '../../evaluation/run/summary.js';
import { WholeMap } from '../../evaluation/run/wholeMap.js';
import { formatParameters } from '../../formats/parameters/formatParameters.js';
import { InputError } from '../../formats/inputError.js';
import type { Recording } from '../../formats/recording.js';
import { trajectoryOf } from '../../formats/text/trajectory.js';
import type { StampedPose } from '../../geometry/pose.js';
import type { Odometry } from '../../odometry/odometry.js';
import { hasNewPose } from '../../odometry/result.js';
import { planarPose } from '../../robot/frames/planar.js';
import { describeSensors } from '../../robot/readings/describeSensors.js';
import { odometryParametersOf, ROBOT_PARAMETERS } from '../../robot/robotParameters.js';
import { prepareOutputFolder } from './outputFolder.js';
import { PACKAGE } from './packageInfo.js';
import { compareWithReference, type Reference } from './reference.js';
import type { Settings } from './replaySettings.js';

export const RESULT_NAMES = [
  ...ScanWriter.NAMES,
  ...['summary.json', 'params.yaml', 'report.html', 'map.ply', 'map.pcd'],
];

export interface ResultOptions {
  out: string;
  overwrite?: boolean;
  map?: 'ply' | 'pcd';
}

interface Run {
  input: string;
  recording: Recording;
  settings: Settings;
  reference?: Reference;
  inMap?: RunInMap;
}

/** Gathers what `run` writes, scan by scan. */
export class RunResults {
  readonly log = new RunLog();
  comparison?: ScanComparison;
  private sensors: ReplayedScan['sensors'];
  private readonly files: ScanWriter;
  private readonly mapSample: MapSample;
  private readonly wholeMap?: WholeMap;
  /** Kept only beside a reference, which is as long itself. */
  private readonly poses: (StampedPose & { scan: number })[] = [];
  /** Held back until the first pose, so that a run without one fails in a single line. */
  private readonly untold: string[];

  constructor(
    private readonly run: Run,
    private readonly options: ResultOptions,
  ) {
    const { parameters, warnings } = run.settings;
    this.untold = [...warnings, ...(run.inMap?.warnings ?? [])];
    this.files = new ScanWriter(options.out, () => {
      prepareOutputFolder(options.out, RESULT_NAMES, options.overwrite);
      writeFileSync(this.file('params.yaml'), formatParameters(ROBOT_PARAMETERS, parameters));
    });
    this.mapSample = new MapSample(parameters.max_range, run.recording.scanCount);
    if (options.map) this.wholeMap = WholeMap.beside(parameters.voxel_size);
  }

  /** Returns the warnings to show now. */
  add(scan: ReplayedScan, odometry: Odometry): string[] {
    const { index, state, stampNs, pose } = scan;
    const { planar, base_frame } = this.run.settings.parameters;
    const inMap = this.run.inMap?.add(scan, () => odometry.lastScan());
    // With no base frame, the LiDAR's own poses are the ones that the node would publish.
    this.files.add(planar && !base_frame ? { ...scan, pose: planarPose(pose) } : scan, inMap);
    this.sensors ??= scan.sensors;
    this.untold.push(...this.log.add(scan));
    if (hasNewPose(scan) && this.run.reference) this.poses.push({ scan: index, stampNs, pose });
    if (hasNewPose(scan) && state !== 'lost') {
      this.mapSample.add(pose, (limit) => odometry.shareOfLastScan(limit));
      this.wholeMap?.add(pose, odometry.lastScan());
    }
    return this.log.poses > 0 ? this.untold.splice(0) : [];
  }

  /** Writes the remaining files. A reference that does not fit costs only the errors. */
  async finish(ended: Summary['ended']) {
    const { log, wholeMap, run } = this;
    this.files.flush();
    const referenceFault = this.compare(ended);
    const lastWarnings = [...run.recording.warnings, ...(this.comparison?.warnings ?? [])];
    lastWarnings.push(...(run.inMap?.lastWarnings() ?? []));
    if (ended !== 'complete')
      lastWarnings.push(`${ended} after ${log.scans} scans, which are kept`);
    const summary = this.summarize(ended, [...lastWarnings, referenceFault?.message ?? []].flat());

    writeFileSync(this.file('summary.json'), `${JSON.stringify(summary, null, 2)}\n`);
    const report = renderReport({
      summary,
      parameters: odometryParametersOf(run.settings.parameters),
      samples: log.samples,
      mapSample: this.mapSample,
      comparison: this.comparison,
      sensors: this.sensors && describeSensors(this.sensors),
      savedMap: run.inMap?.picture(),
    });
    for (const piece of report) appendFileSync(this.file('report.html'), piece);
    if (wholeMap) {
      const { writeCloudFile } = await import('../../formats/files/writeCloudFile.js');
      await writeCloudFile(this.file(`map.${this.options.map}`), wholeMap.points);
    }
    return { summary, lastWarnings, referenceFault };
  }

  private compare(ended: Summary['ended']): InputError | undefined {
    const { reference, recording } = this.run;
    if (!reference) return undefined;
    const indices = this.poses.map(({ scan }) => scan);
    const total = ended === 'complete' ? this.log.scans : recording.scanCount;
    const estimate = { name: 'the input', ...trajectoryOf(this.poses), scans: { indices, total } };
    try {
      const comparison = compareWithReference(estimate, reference);
      this.comparison = { ...comparison, scans: comparison.pairs.indices.map((k) => indices[k]) };
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  }

  private summarize(ended: Summary['ended'], lastWarnings: string[]): Summary {
    const { log, comparison } = this;
    const { input, recording, settings, inMap } = this.run;
    return {
      format_version: FORMAT_VERSION,
      software_version: PACKAGE.version,
      input: {
        path: input,
        format: recording.format,
        topic: recording.topic ?? null,
        frame: log.frameId ?? null,
      },
      preset: settings.preset ?? null,
      ended,
      scans: log.scans,
      poses: log.poses,
      states: log.states,
      duration_s: log.durationS,
      distance_m: log.distanceM,
      timing: { mean_ms: log.totalMs / log.scans, max_ms: log.maxMs, total_s: process.uptime() },
      errors: comparison ? summarizeErrors(comparison) : null,
      ...summarizeSensors(this.sensors),
      ...(inMap && { localization: inMap.summary }),
      warnings: [
        ...settings.warnings,
        ...(inMap?.warnings ?? []),
        ...log.warnings(),
        ...lastWarnings,
      ],
    };
  }

  private file(name: string): string {
    return path.join(this.options.out, name);
  }
}
