// Times us and the peers on the same input, taking turns, and prints the results as Markdown.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Option, program } from 'commander';
import { InputError } from '../src/formats/inputError.js';
import { DATA_ROOT, progress, reportFailure, userPath } from './command.js';
import { allowedCores, describeMachine, IS_LINUX } from './machine.js';
import { peerVersions } from './peers/runPeer.js';
import { TITLES } from './peers/settings.js';
import { describeRace, entrantsFor, peersFor, plotRaces, race } from './speed/againstPeers.js';
import type { Race } from './speed/againstPeers.js';
import { ourSettings, slowestScans } from './speed/ourSettings.js';
import { scaling } from './speed/scaling.js';
import { describeScene, fullSizeScene, otherScenes, withGap } from './speed/scenes.js';
import { stages } from './speed/stages.js';

const SECTIONS = [
  'one-core',
  'scenes',
  'two-cores',
  'settings',
  'slowest',
  'stages',
  'scaling',
  'solver',
  'node',
] as const;
type Section = (typeof SECTIONS)[number];

/** Half a second of a 10 Hz sensor. */
const GAP_SCANS = 5;

interface Options {
  sections: Section[];
  plot?: string;
}

await program
  .name('npm run bench --')
  .description('The speed and memory of this odometry and its peers. Run it on an idle machine.')
  .argument(
    '[kitti]',
    'a KITTI sequence; default: that of SYLVESTER_DATA, else simulated scans',
    userPath,
  )
  .addOption(
    new Option('--sections <names...>', 'only these').choices(SECTIONS).default(SECTIONS, 'all'),
  )
  .option('--plot <file>', 'draw the error against the time on one core, as SVG', userPath)
  .action(main)
  .parseAsync()
  .catch(reportFailure);

async function main(kitti: string | undefined, { sections, plot }: Options) {
  if (!IS_LINUX) throw new InputError('this benchmark needs Linux, for taskset and /proc');
  const plotted = sections.includes('one-core') || (sections.includes('scenes') && DATA_ROOT);
  if (plot && !plotted) throw new InputError('--plot needs the section one-core or scenes');
  const scratch = mkdtempSync(path.join(os.tmpdir(), 'sylvester-bench-'));
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  process.on('SIGINT', () => process.exit(130));
  const out = path.join(scratch, 'out');
  const fullSize = await fullSizeScene(kitti, scratch);
  const [oneCore, twoCores] = [1, 2].map((count) => allowedCores().slice(-count));
  const races: Race[] = [];

  async function onOneCore(scene = fullSize): Promise<string> {
    races.push(await race(scene, entrantsFor(scene), out, oneCore));
    return describeRace(races.at(-1)!);
  }

  async function scenes(): Promise<string> {
    if (!DATA_ROOT) return 'They need SYLVESTER_DATA.';
    const parts = [];
    for (const scene of await otherScenes(DATA_ROOT, scratch)) {
      parts.push(`### ${await describeScene(scene)}`, await onOneCore(scene));
    }
    return parts.join('\n\n');
  }

  async function onTwoCores(): Promise<string> {
    if (twoCores.length < 2) return 'This machine has one.';
    const tuned = entrantsFor(fullSize).filter(({ variant }) => variant === 'tuned');
    return describeRace(await race(fullSize, tuned, out, twoCores));
  }

  async function slowest(): Promise<string> {
    return slowestScans([fullSize, await withGap(fullSize, GAP_SCANS, scratch)], out, oneCore);
  }

  const parts: Record<Section, [title: string, measure: () => Promise<string>]> = {
    'one-core': ['One core', onOneCore],
    scenes: ['Other scenes, on one core', scenes],
    'two-cores': ['Two cores', onTwoCores],
    settings: ['Our cores and modes', () => ourSettings(fullSize, out, twoCores)],
    slowest: ['Our slowest scan, on one core', slowest],
    stages: ['Our time by stage, on one core', () => stages(fullSize.folder, out, oneCore)],
    scaling: ['Scaling, on one core', () => scaling(scratch, oneCore)],
    solver: [
      'The solver against LAPACK',
      async () => (await import('./solver/againstLapack.js')).againstLapack(),
    ],
    node: ['The node', async () => (await import('./speed/latency.js')).latency(fullSize.folder)],
  };

  console.log(`Hardware: ${describeMachine()}.\n\nInput: ${await describeScene(fullSize)}.`);
  if (sections.some((section) => ['one-core', 'scenes', 'two-cores'].includes(section))) {
    const peers = peersFor(fullSize);
    const versions = await peerVersions(peers);
    console.log(`
The peers are the PyPI builds of ${peers.map((peer) => `${TITLES[peer]} ${versions[peer]}`).join(', ')}.
Our time is the whole \`run\` process, with its start-up, reading and report, and with
NODE_EXTRA_CA_CERTS unset. A peer’s time is its registration alone; its memory is that of its
Python process.`);
  }
  for (const section of SECTIONS.filter((name) => sections.includes(name))) {
    const [title, measure] = parts[section];
    progress(title);
    console.log(`\n## ${title}\n\n${await measure().catch(failedSection)}`);
  }
  if (plot && races.length > 0) writeFileSync(plot, plotRaces(races));
}

/** A machine without ROS, say, still gets the other sections. */
function failedSection(error: unknown): string {
  console.error(error);
  process.exitCode = 1;
  return 'Failed; the cause is on standard error.';
}
