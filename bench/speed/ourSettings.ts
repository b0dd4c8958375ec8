import { readFileSync } from 'node:fs';
import path from 'node:path';
import { threeDigits } from '../../src/evaluation/describeErrors.js';
import { table } from '../markdown.js';
import { optionsFor, type Scene } from './scenes.js';
import { slowestOverMean, timeRun, typicalRun, type TimedRun } from './timeRun.js';

const ROUNDS = 5;

/** The whole `run` process on one core and on two, and in the paper's mode, taking turns. */
export async function ourSettings(scene: Scene, out: string, cores: number[]): Promise<string> {
  const oneCore = cores.slice(-1);
  const variants = [
    { title: 'One core', cores: oneCore, options: [] },
    ...(cores.length > 1 ? [{ title: 'Two cores', cores, options: [] }] : []),
    {
      title: '`mode:=scan_to_scan`, one core',
      cores: oneCore,
      options: ['-p', 'mode:=scan_to_scan'],
    },
  ];
  const runs = variants.map((): TimedRun[] => []);
  const poses: string[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [k, variant] of variants.entries()) {
      const options = [...optionsFor(scene), ...variant.options];
      runs[k].push(await timeRun(scene.folder, out, variant.cores, [], options));
      poses[k] = readFileSync(path.join(out, 'poses.tum'), 'utf8');
    }
  }
  const typical = runs.map(typicalRun);
  const rows = typical.map(({ seconds, peakMegabytes }, k) => [
    variants[k].title,
    threeDigits((1000 * seconds) / scene.input.scanCount),
    threeDigits(seconds / typical[0].seconds),
    peakMegabytes.toFixed(0),
    poses[k] === poses[0] ? 'the same' : 'others',
  ]);
  const heading = ['', 'ms a scan', 'Times the first', 'Peak memory, MB', 'Poses'];
  return `${table(heading, rows)}\n\nEach time is the median of ${ROUNDS} runs.`;
}

/** How far the slowest scan after the first second lies above the mean. */
export async function slowestScans(scenes: Scene[], out: string, cores: number[]): Promise<string> {
  const rows: string[][] = [];
  for (const scene of scenes) {
    const runs: TimedRun[] = [];
    while (runs.length < ROUNDS) {
      runs.push(await timeRun(scene.folder, out, cores, [], optionsFor(scene)));
    }
    const mean = typicalRun(runs).summary.timing.mean_ms;
    rows.push([scene.title, ...[mean, slowestOverMean(runs)].map(threeDigits)]);
  }
  return table(['Input', 'Mean, ms', 'Slowest scan, times the mean'], rows);
}
