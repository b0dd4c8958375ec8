// Runs us and the peers on the same scans, and prints their errors as Markdown.
import { Option, program } from 'commander';
import { InputError } from '../src/formats/inputError.js';
import { kittiRows, realRows } from './accuracy/realRows.js';
import type { Row } from './accuracy/row.js';
import { SIMULATED_ROWS } from './accuracy/simulatedRows.js';
import { ourTrack, peerTrack, type Track } from './accuracy/tracks.js';
import { DATA_ROOT, progress, reportFailure, userPath } from './command.js';
import { allowedCores } from './machine.js';
import { table } from './markdown.js';
import { peerVersions } from './peers/runPeer.js';
import { describePeers, PEERS, TITLES } from './peers/settings.js';

type System = keyof typeof TITLES;

interface Options {
  rows?: string[];
  systems: System[];
  kitti?: string;
  keep?: string;
}

const SYSTEMS: System[] = ['sylvester', ...PEERS];
const REAL_ROWS = realRows(DATA_ROOT ?? '');
const GROUPS = { ...REAL_ROWS, ...SIMULATED_ROWS };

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
  .action(main)
  .parseAsync()
  .catch(reportFailure);

async function main(options: Options): Promise<void> {
  const { systems } = options;
  const rows = await selectRows(options);
  const peers = PEERS.filter((peer) => systems.includes(peer));
  const versions = peers.length > 0 ? await peerVersions() : undefined;
  const takesPart = (system: System, row: Row) => system === 'sylvester' || !row.oursOnly;

  const wanted = rows.flatMap((row) =>
    systems
      .filter((system) => takesPart(system, row))
      .flatMap((system) =>
        row.inputs.map((input) => [`${system} on ${input.name}`, { system, input }] as const),
      ),
  );
  // The longest first, so that no core is left alone with it at the end.
  const queue = [...new Map(wanted)].sort(([, a], [, b]) => b.input.scanCount - a.input.scanCount);
  const tracks = new Map<string, Track>();
  async function work(core: number): Promise<void> {
    for (let job; (job = queue.shift());) {
      const [name, { system, input }] = job;
      const track =
        system === 'sylvester'
          ? ourTrack(input)
          : peerTrack(system, input, { version: versions![system], core, keep: options.keep });
      tracks.set(name, await track);
      progress(`${name} is done; ${queue.length} yet to start`);
    }
  }
  await Promise.all(allowedCores().map(work));

  const cell = (row: Row, system: System) =>
    takesPart(system, row)
      ? row.cell(row.inputs.map(({ name }) => tracks.get(`${system} on ${name}`)!))
      : '';
  const lines = rows.map((row, k) => [
    row.input === rows[k - 1]?.input ? '' : row.input,
    row.measure,
    ...systems.map((system) => cell(row, system)),
  ]);
  console.log(table(['Input', 'Measure', ...systems.map((system) => TITLES[system])], lines));
  console.log(
    '\nWe run with the default parameters, and on KITTI’s scans with the `kitti` preset.',
  );
  const places = new Set(rows.flatMap(({ inputs }) => inputs.map(({ place }) => place)));
  if (versions) console.log(`\n${describePeers(peers, versions, [...places])}`);
}

async function selectRows({ rows: names, kitti }: Options): Promise<Row[]> {
  const needsData = names?.find((name) => name in REAL_ROWS);
  if (needsData && !DATA_ROOT) throw new InputError(`the row ${needsData} needs SYLVESTER_DATA`);
  if (!names && !kitti && !DATA_ROOT) progress('SYLVESTER_DATA is not set: simulated rows only');
  const rows = kitti ? await kittiRows(kitti) : [];
  for (const name of names ?? (kitti ? [] : Object.keys(DATA_ROOT ? GROUPS : SIMULATED_ROWS))) {
    rows.push(...(await GROUPS[name]()));
  }
  return rows;
}
