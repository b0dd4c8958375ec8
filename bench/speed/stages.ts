import { readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import path from 'node:path';
import { threeDigits } from '../../src/evaluation/describeErrors.js';
import { table } from '../markdown.js';
import { timeRun } from './timeRun.js';

/**
 * Each pattern is tried on "file function". A sample belongs to the innermost frame that matches,
 * so WebAssembly and small helpers count for their callers.
 */
const STAGES: [stage: string, frames: RegExp][] = [
  ['Loading modules', /^node:internal\/modules\/|\/generated\/wasm\.js /],
  ['Reading and decoding', /\/dist\/formats\/(files\/|bags\/|decodeCloud|openRecording)/],
  ['Thinning', /\/odometry\/sweep\.js load$/],
  ['Deskewing', /\/odometry\/sweep\.js deskew/],
  ['Matching', /\/odometry\/\w+\.js match$/],
  ['Weighting and accumulating', /\/odometry\/registration\.js /],
  ['Closed-form solver', /\/dist\/solver\/minimizeCost\.js /],
  ['Updating the map', /\/odometry\/localMap\.js add$/],
  ['Prediction and covariance', /\/odometry\/odometry\.js register$/],
  ['Results and report', /\/cli\/runResults\.js /],
  ['Garbage collection', / \(garbage collector\)$/],
  ['Waiting', / \(idle\)$/],
];
const REST = 'Everything else';

/** Where the time of one `run` goes, by V8's sampling profiler. */
export async function stages(folder: string, out: string, cores: number[]): Promise<string> {
  const file = path.join(path.dirname(out), 'run.cpuprofile');
  const flags = [
    '--cpu-prof',
    '--cpu-prof-dir',
    path.dirname(file),
    '--cpu-prof-name',
    path.basename(file),
  ];
  const { summary } = await timeRun(folder, out, cores, flags);
  const spent = millisecondsByStage(JSON.parse(readFileSync(file, 'utf8')));
  const total = [...spent.values()].reduce((sum, milliseconds) => sum + milliseconds);
  const rows = [...spent, ['In all', total] as const].map(([stage, milliseconds]) => [
    stage,
    (milliseconds / summary.scans).toFixed(2),
    `${((100 * milliseconds) / total).toFixed(1)} %`,
  ]);
  const note = `The profile spans ${threeDigits(total / 1000)} s; it leaves out Node’s own start and slows the run a little.`;
  return `${table(['Stage', 'ms a scan', 'Share'], rows)}\n\n${note}`;
}

export function millisecondsByStage({
  nodes,
  samples = [],
  timeDeltas = [],
}: Profiler.Profile): Map<string, number> {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const stageById = new Map<number, string>();
  function assign({ id, callFrame, children = [] }: Profiler.ProfileNode, callers: string): void {
    const frame = `${callFrame.url} ${callFrame.functionName}`;
    const stage = STAGES.find(([, frames]) => frames.test(frame))?.[0] ?? callers;
    stageById.set(id, stage);
    for (const child of children) assign(byId.get(child)!, stage);
  }
  assign(nodes[0], REST);
  const spent = new Map([...STAGES.map(([stage]) => stage), REST].map((stage) => [stage, 0]));
  samples.forEach((id, k) => {
    const stage = stageById.get(id)!;
    spent.set(stage, spent.get(stage)! + timeDeltas[k] / 1000);
  });
  return spent;
}
