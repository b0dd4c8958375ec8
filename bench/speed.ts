// Times us and the peers on the same input, taking turns, and prints the results as Markdown.
import { mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { Option, program } from 'commander';
import { InputError } from '../src/formats/inputError.js';
import { FULL_SIZE_LIDAR } from '../src/simulation/sensors/lidar.js';
import { street } from '../src/simulation/scenarios.js';
import { writeSimulatedFolder } from '../test/support/simulatedFolder.js';
import { recorded } from './accuracy/inputs.js';
import { DATA_ROOT, progress, reportFailure, userPath } from './command.js';
import { allowedCores, describeMachine, IS_LINUX } from './machine.js';
import { peerVersions } from './peers/runPeer.js';
import { describePeers, PEERS } from './peers/settings.js';
import { againstPeers, timePeer } from './speed/againstPeers.js';
import { scaling } from './speed/scaling.js';
import { stages } from './speed/stages.js';

const SECTIONS = ['one-core', 'two-cores', 'stages', 'scaling', 'solver', 'node'] as const;
type Section = (typeof SECTIONS)[number];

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
  .action(main)
  .parseAsync()
  .catch(reportFailure);

async function main(kitti: string | undefined, { sections }: { sections: Section[] }) {
  if (!IS_LINUX) throw new InputError('this benchmark needs Linux, for taskset and /proc');
  const scratch = mkdtempSync(path.join(os.tmpdir(), 'sylvester-bench-'));
  process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
  process.on('SIGINT', () => process.exit(130));
  const out = path.join(scratch, 'out');
  const { input, folder, description } = await chooseInput(kitti, scratch);
  const [oneCore, twoCores] = [1, 2].map((count) => allowedCores().slice(-count));
  const kissMilliseconds = new Map<number, number>();

  async function race(cores: number[]): Promise<string> {
    const result = await againstPeers(input, folder, out, cores);
    kissMilliseconds.set(cores.length, result.kissMilliseconds);
    return result.markdown;
  }

  async function node(): Promise<string> {
    if (kissMilliseconds.size === 0) {
      const { seconds } = await timePeer('kiss-icp', input, oneCore);
      kissMilliseconds.set(1, (1000 * seconds) / input.scanCount);
    }
    return (await import('./speed/latency.js')).latency(folder, kissMilliseconds);
  }

  const parts: Record<Section, [title: string, measure: () => Promise<string>]> = {
    'one-core': ['One core', () => race(oneCore)],
    'two-cores': [
      'Two cores',
      async () => (twoCores.length === 2 ? race(twoCores) : 'This machine has one.'),
    ],
    stages: ['Our time by stage, on one core', () => stages(folder, out, oneCore)],
    scaling: ['Scaling, on one core', () => scaling(scratch, oneCore)],
    solver: [
      'The solver against LAPACK',
      async () => (await import('./solver/againstLapack.js')).againstLapack(),
    ],
    node: ['The node', node],
  };

  console.log(`Hardware: ${describeMachine()}.\n\nInput: ${description}.`);
  if (sections.some((section) => ['one-core', 'two-cores', 'node'].includes(section))) {
    console.log(`\n${describePeers(PEERS, await peerVersions(), [input.place])}`);
    console.log(`
Our time is the whole \`run\` process, with its start-up, reading and report, and with
NODE_EXTRA_CA_CERTS unset. A peer’s time is its registration alone; its memory is that of its
Python process.`);
  }
  for (const section of SECTIONS.filter((name) => sections.includes(name))) {
    const [title, measure] = parts[section];
    progress(title);
    console.log(`\n## ${title}\n\n${await measure().catch(failedSection)}`);
  }
}

/** A machine without ROS, say, still gets the other sections. */
function failedSection(error: unknown): string {
  console.error(error);
  process.exitCode = 1;
  return 'Failed; the cause is on standard error.';
}

async function chooseInput(kitti: string | undefined, scratch: string) {
  const real = kitti ?? (DATA_ROOT && path.join(DATA_ROOT, 'kitti-odometry'));
  const folder =
    real ||
    writeSimulatedFolder(
      street({ seconds: 8, lidar: FULL_SIZE_LIDAR }),
      path.join(scratch, 'street'),
    );
  const input = await recorded('speed', folder, real ? 'kitti' : 'outdoors');
  // This also brings the files into the page cache, for every system alike.
  let total = 0;
  for await (const { points, stride = 3 } of input.scans()) total += points.length / stride;
  const size = `${input.scanCount} scans of ${Math.round(total / input.scanCount).toLocaleString('en')} points`;
  const source = real
    ? `KITTI (${path.basename(real)})`
    : 'a simulated street, since neither a KITTI sequence nor SYLVESTER_DATA was given';
  return { input, folder, description: `${size} from ${source}` };
}
