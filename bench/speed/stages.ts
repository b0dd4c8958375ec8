import { readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import path from 'node:path';
import { threeDigits } from '../../src/evaluation/describeErrors.js';
import { table } from '../markdown.js';
import { timeRun } from './timeRun.js';

/**
 * Each stage's folders, files or "file function" under dist/. A sample belongs to the innermost
 * frame that lies in one, so WebAssembly and small helpers count for their callers.
 */
export const STAGE_PLACES: Record<string, string[]> = {
  'Reading and decoding': ['formats/files/', 'formats/bags/', 'formats/scans/', 'formats/clouds/'],
  Thinning: ['odometry/kernel/thinning.js'],
  Deskewing: ['odometry/kernel/deskewing.js', 'odometry/kernel/straightening.js'],
  Matching: ['odometry/kernel/voxelMap.js match', 'odometry/map/previousScan.js match'],
  'Weighting and accumulating': ['odometry/registration/registration.js'],
  'Closed-form solver': ['solver/closedForm/minimizeCost.js'],
  'Updating the map': ['odometry/map/localMap.js'],
  'Prediction and covariance': ['odometry/odometry.js locate'],
  'Results and report': ['cli/shared/runResults.js'],
};

/** Each pattern is tried on "file function". */
const STAGES: [stage: string, frames: RegExp][] = [
  ['Loading modules', /^node:internal\/modules\/|\/generated\/wasm\.js /],
  ...Object.entries(STAGE_PLACES).map(([stage, places]): [string, RegExp] => [
    stage,
    new RegExp(`/dist/(${places.join('|').replaceAll('.', '\\.')})\\b`),
  ]),
  ['Garbage collection', / \(garbage collector\)$/],
  ['Waiting', / \(idle\)$/],
];
const BUNDLE = path.join(import.meta.dirname, '../../dist/cli/run.cjs');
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
  const profile: Profiler.Profile = JSON.parse(readFileSync(file, 'utf8'));
  unbundle(profile, readFileSync(BUNDLE, 'utf8'));
  const spent = millisecondsByStage(profile);
  const total = [...spent.values()].reduce((sum, milliseconds) => sum + milliseconds);
  const rows = [...spent, ['In all', total] as const].map(([stage, milliseconds]) => [
    stage,
    (milliseconds / summary.scans).toFixed(2),
    `${((100 * milliseconds) / total).toFixed(1)} %`,
  ]);
  const note = `The profile spans ${threeDigits(total / 1000)} s; it leaves out Node’s own start and slows the run a little.`;
  return `${table(['Stage', 'ms a scan', 'Share'], rows)}\n\n${note}`;
}

/** Gives each frame in the bundle the file that it came from, which a comment there names. */
export function unbundle({ nodes }: Pick<Profiler.Profile, 'nodes'>, bundle: string): void {
  let file = '';
  const files = bundle
    .split('\n')
    .map((line) => (file = /^\/\/ (dist\/.*)/.exec(line)?.[1] ?? file));
  for (const { callFrame } of nodes) {
    if (!callFrame.url.endsWith('/run.cjs')) continue;
    // The bundler wraps a module's top level in a function that is named after its file.
    const isTopLevel = callFrame.functionName.startsWith('dist/') || callFrame.lineNumber <= 0;
    callFrame.url = isTopLevel ? 'node:internal/modules/' : `/${files[callFrame.lineNumber]}`;
  }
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
