// The paper's experiments: `npm run experiments -- --help`. docs/experiments.md explains them.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../src/formats/inputError.js';
import { DATA_ROOT, progress, reportFailure, userPath } from '../command.js';
import { describeMachine } from '../machine.js';
import { eth3d } from './eth3d.js';
import { kitti } from './kitti.js';
import type { Report, Settings } from './part.js';
import { plot } from './plot.js';
import { pnpSimulation } from './pnpSimulation.js';
import { poseAccuracy, poseTime } from './poseSimulation.js';

interface Part {
  title: string;
  run(settings: Settings): Report | Promise<Report>;
  /** The option that names its data. */
  needs?: 'colmap' | 'kitti';
}

const PARTS: Record<string, Part> = {
  pose: { title: '3D to 3D: accuracy', run: poseAccuracy },
  time: { title: '3D to 3D: time', run: poseTime },
  pnp: { title: 'PnP simulation', run: pnpSimulation },
  eth3d: { title: 'PnP on ETH3D', run: eth3d, needs: 'colmap' },
  kitti: { title: 'KITTI, scan to scan', run: kitti, needs: 'kitti' },
};

function count(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number above zero.');
}

/** The folders given, or else those that SYLVESTER_DATA holds under `parent`. */
function folders(given: string[] | undefined, parent: string): string[] {
  const missing = given?.find((folder) => !existsSync(userPath(folder)));
  if (missing) throw new InputError(`${missing}: no such folder`);
  if (given) return given.map(userPath);
  const root = DATA_ROOT && path.join(DATA_ROOT, parent);
  if (!root || !existsSync(root)) return [];
  const entries = readdirSync(root, { withFileTypes: true }).filter((entry) => !entry.isFile());
  return entries.map(({ name }) => path.join(root, name)).sort();
}

async function main(options: Partial<Settings> & { only?: string[]; out: string }) {
  const settings = {
    ...options,
    colmap: folders(options.colmap, 'eth3d'),
    kitti: folders(options.kitti, 'kitti-odometry/sequences'),
  } as Settings;
  const names = (options.only ?? Object.keys(PARTS)).filter((name) => {
    const { needs } = PARTS[name];
    if (!needs || settings[needs].length > 0) return true;
    const advice = `${name} needs data: give --${needs}, or set SYLVESTER_DATA`;
    if (options.only) throw new InputError(advice);
    progress(`skipped, since ${advice}`);
    return false;
  });

  const out = userPath(options.out);
  mkdirSync(out, { recursive: true });
  const machine = `Run on ${describeMachine()}.`;
  console.log(`${machine}\n`);
  for (const name of names) {
    const { title, run } = PARTS[name];
    const { blocks, panels } = await run(settings);
    const text = [`## ${title}`, ...blocks].join('\n\n');
    console.log(`${text}\n`);
    writeFileSync(path.join(out, `${name}.svg`), plot(panels));
    writeFileSync(path.join(out, `${name}.md`), `${text}\n\n![](${name}.svg)\n\n${machine}\n`);
  }
  progress(`tables and plots are in ${out}`);
}

await new Command('npm run experiments --')
  .description('Runs the experiments of the paper on Sylvester forms, and writes tables and plots.')
  .addOption(new Option('--only <parts...>', 'the parts to run').choices(Object.keys(PARTS)))
  .option('--colmap <folders...>', 'COLMAP text models (default: $SYLVESTER_DATA/eth3d/*)')
  .option(
    '--kitti <folders...>',
    'sequences with true poses (default: $SYLVESTER_DATA/kitti-odometry/sequences/*)',
  )
  .option('--trials <n>', 'for each setting (default: 1000; pnp 10000; time 300)', count)
  .option('--slow-trials <n>', 'how many of those degrees 8 and 9 solve too', count, 20)
  .option('--frames <n>', 'of each sequence (default: all)', count)
  .option('--slow-frames <n>', 'how many of those degrees 8 and 9 register too', count, 5)
  .option(
    '--out <folder>',
    'where PART.md and PART.svg go, replacing earlier ones',
    'results/paper',
  )
  .action(main)
  .parseAsync()
  .catch(reportFailure);
