// Runs us and the peers on the same scans, and prints their errors as Markdown.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { Option, program } from 'commander';
import { InputError } from '../src/formats/inputError.js';
import { hardRealRows, HARD_SIMULATED_ROWS } from './accuracy/hardRows.js';
import { realImuRows, SIMULATED_IMU_ROWS } from './accuracy/imuRows.js';
import { withKeptScans } from './accuracy/keeping.js';
import { updatePage } from './accuracy/page.js';
import { kittiRows, realRows } from './accuracy/realRows.js';
import type { Row } from './accuracy/row.js';
import { SIMULATED_ROWS } from './accuracy/simulatedRows.js';
import { fillTables, systemsIn, withoutRepeats, type Run, type System } from './accuracy/tables.js';
import { ourTrack, peerTrack, type Outcome } from './accuracy/tracks.js';
import { DATA_ROOT, progress, reportFailure, userPath } from './command.js';
import { allowedCores } from './machine.js';
import { table } from './markdown.js';
import { peerVersions } from './peers/runPeer.js';
import { ALL_PEERS, describePeers, PLACES, type PeerName } from './peers/settings.js';

interface Options {
  rows?: string[];
  systems: ('sylvester' | PeerName)[];
  kitti?: string;
  keep?: string;
  keptOnly?: boolean;
  keepScans?: string;
  update?: string;
}

const SYSTEMS = ['sylvester', ...ALL_PEERS];
const root = DATA_ROOT ?? '';
const REAL_ROWS = { ...realRows(root), ...hardRealRows(root), ...realImuRows(root) };
const MADE_ROWS = { ...SIMULATED_ROWS, ...HARD_SIMULATED_ROWS, ...SIMULATED_IMU_ROWS };
const GROUPS = { ...REAL_ROWS, ...MADE_ROWS };

await program
  .name('npm run bench:accuracy --')
  .description('The errors of this odometry and its peers. Real data comes from SYLVESTER_DATA.')
  .addOption(new Option('--rows <names...>', 'only these rows').choices(Object.keys(GROUPS)))
  .addOption(
    new Option('--systems <names...>', 'only these columns')
      .choices(SYSTEMS)
      .default(SYSTEMS, 'all'),
  )
  .option(
    '--kitti <root>',
    'sequences 00 to 10 of KITTI odometry, instead of the usual rows',
    userPath,
  )
  .option(
    '--keep <folder>',
    'keep the peers’ trajectories here, and reuse those that match',
    userPath,
  )
  .option('--kept-only', 'run no peer, and show only what --keep holds')
  .option('--keep-scans <folder>', 'keep the simulated scans here (3 GB), and reuse them', userPath)
  .option('--update <page>', 'write the figures measured into the tables of this page', userPath)
  .action(main)
  .parseAsync()
  .catch(reportFailure);

async function main(options: Options): Promise<void> {
  if (options.keptOnly && !options.keep) throw new InputError('--kept-only needs --keep');
  const page = options.update;
  if (page && !existsSync(page)) throw new InputError(`${page}: no such page to update`);
  const systems: System[] = [...options.systems];
  if (systems.includes('sylvester')) systems.push('sylvester-imu');
  const rows = await selectRows(options);
  const runs = rows.flatMap((row) =>
    systemsIn(row.table)
      .filter((system) => systems.includes(system))
      .flatMap((system) => row.inputs.map((input) => ({ system, input }))),
  );
  const peers = ALL_PEERS.filter((peer) => runs.some(({ system }) => system === peer));
  const versions = await peerVersions(peers);
  const outcomes = await runAll(runs, versions, options);

  const tables = fillTables(rows, systems, (run) => outcomes.get(nameOf(run))!);
  for (const { title, heading, lines } of tables) {
    console.log(`## ${title}\n\n${table(heading, withoutRepeats(lines))}\n`);
  }
  console.log('We run with the default parameters, and on KITTI’s scans with the `kitti` preset.');
  const places = PLACES.filter((place) => runs.some(({ input }) => input.place === place));
  if (peers.length > 0) console.log(`\n${describePeers(peers, versions, places)}`);
  if (page) writeFileSync(page, updatePage(readFileSync(page, 'utf8'), tables));
}

function nameOf({ system, input }: Run): string {
  return `${system} on ${input.name}`;
}

async function runAll(
  runs: Run[],
  versions: Record<PeerName, string>,
  { keep, keptOnly, keepScans }: Options,
) {
  // The longest first, so that no core is left alone with it at the end.
  const queue = [...new Map(runs.map((run) => [nameOf(run), run]))];
  queue.sort(([, a], [, b]) => b.input.scanCount - a.input.scanCount);
  const outcomes = new Map<string, Outcome>();
  async function work(core: number): Promise<void> {
    for (let job; (job = queue.shift());) {
      const [name, { system, input: asGiven }] = job;
      const input = keepScans ? withKeptScans(asGiven, keepScans) : asGiven;
      const outcome =
        system === 'sylvester' || system === 'sylvester-imu'
          ? ourTrack(input, system === 'sylvester-imu')
          : peerTrack(system, input, { version: versions[system], core, keep, keptOnly });
      outcomes.set(name, await outcome);
      progress(`${name} is done; ${queue.length} yet to start`);
    }
  }
  await Promise.all(allowedCores().map(work));
  return outcomes;
}

async function selectRows({ rows: names, kitti }: Options): Promise<Row[]> {
  const needsData = names?.find((name) => name in REAL_ROWS);
  if (needsData && !DATA_ROOT) throw new InputError(`the row ${needsData} needs SYLVESTER_DATA`);
  if (!names && !kitti && !DATA_ROOT) progress('SYLVESTER_DATA is not set: simulated rows only');
  const rows = kitti ? await kittiRows(kitti) : [];
  for (const name of names ?? (kitti ? [] : Object.keys(DATA_ROOT ? GROUPS : MADE_ROWS))) {
    rows.push(...(await GROUPS[name]()));
  }
  return rows;
}
