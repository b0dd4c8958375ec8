import { appendFileSync } from 'node:fs';
import path from 'node:path';
import { formatSeconds } from '../../formats/text/textRows.js';
import { formatKittiLine, formatTumLine } from '../../formats/text/trajectory.js';
import type { StampedPose } from '../../geometry/pose.js';
import { hasNewPose } from '../../odometry/result.js';
import type { ReplayedScan } from '../replayScans.js';

const CSV_HEADER = 'scan,stamp,state,points,matches,residual_m,time_ms,message\n';
const SCANS_PER_WRITE = 100;

/** The results that grow by a line a scan. They go to disk as the run proceeds. */
export class ScanWriter {
  static readonly NAMES = [
    'poses.tum',
    'poses.kitti',
    'poses-base.tum',
    'poses-predicted.tum',
    'poses-map.tum',
    'scans.csv',
  ] as const;
  private pending = {
    'poses.tum': '',
    'poses.kitti': '',
    'poses-base.tum': '',
    'poses-predicted.tum': '',
    'poses-map.tum': '',
    'scans.csv': CSV_HEADER,
  };
  private opened = false;

  /** `open` makes the folder ready. It waits for the first pose: a useless run changes nothing. */
  constructor(
    private readonly folder: string,
    private readonly open: () => void,
  ) {}

  add(scan: ReplayedScan, inMap?: StampedPose): void {
    this.pending['scans.csv'] += formatScanRow(scan);
    if (hasNewPose(scan)) {
      this.pending['poses.tum'] += formatTumLine(scan);
      this.pending['poses.kitti'] += formatKittiLine(scan.pose);
      if (!this.opened) this.open();
      this.opened = true;
    }
    if (scan.base) this.pending['poses-base.tum'] += formatTumLine(scan.base);
    for (const pose of scan.predicted ?? []) {
      this.pending['poses-predicted.tum'] += formatTumLine(pose);
    }
    if (inMap) this.pending['poses-map.tum'] += formatTumLine(inMap);
    if (scan.index % SCANS_PER_WRITE === 0) this.flush();
  }

  flush(): void {
    if (!this.opened) return;
    for (const name of ScanWriter.NAMES) {
      if (this.pending[name]) appendFileSync(path.join(this.folder, name), this.pending[name]);
      this.pending[name] = '';
    }
  }
}

export function formatScanRow(scan: ReplayedScan): string {
  const { index, stampNs, state, points, matches, residual, milliseconds, message } = scan;
  const measures = [points, matches, residual.toFixed(5), milliseconds.toFixed(2)];
  return `${[index, formatSeconds(stampNs), state, ...measures, csvText(message)].join(',')}\n`;
}

/** Messages quote names from the input, which a spreadsheet must not take for a formula. */
function csvText(text: string): string {
  const plain = text.replace(/\p{Cc}+/gu, ' ').replace(/^(?=\s*[=+\-@])/, "'");
  return plain === '' ? '' : `"${plain.replaceAll('"', '""')}"`;
}
