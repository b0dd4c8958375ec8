import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { formatSeconds } from '../../src/formats/text/textRows.js';
import { selectPoints } from '../../src/simulation/scanStreams.js';
import { street } from '../../src/simulation/scenarios.js';
import { FULL_SIZE_LIDAR } from '../../src/simulation/sensors/lidar.js';
import { pcdOf, writeSimulatedFolder } from '../../test/support/simulatedFolder.js';
import { kittiCity, kittiImu } from '../accuracy/imuRows.js';
import { recorded, type Input } from '../accuracy/inputs.js';
import { DATA_ROOT } from '../command.js';
import type { Place } from '../peers/settings.js';

/** The same scans twice: as a folder for `run`, and as an input for the peers. */
export interface Scene {
  title: string;
  folder: string;
  input: Input;
}

/** The scene of every section: a KITTI sequence if there is one, else scans of the same size. */
export async function fullSizeScene(kitti: string | undefined, scratch: string): Promise<Scene> {
  if (kitti) {
    const input = await recorded('kitti', kitti, 'kitti');
    return { title: `KITTI ${path.basename(kitti)}`, folder: kitti, input };
  }
  if (DATA_ROOT) {
    const folder = path.join(DATA_ROOT, 'kitti-odometry');
    const imu = kittiImu(DATA_ROOT, 'kitti-odometry-01.csv');
    return {
      title: 'KITTI 01',
      folder,
      input: { ...(await recorded('kitti', folder, 'kitti')), imu },
    };
  }
  const simulation = street({ seconds: 8, lidar: FULL_SIZE_LIDAR });
  const folder = writeSimulatedFolder(simulation, path.join(scratch, 'street'));
  return { title: 'Simulated street', folder, input: await recorded('street', folder, 'outdoors') };
}

/** The other real sets in `root`. The long ones are cut short, since the peers take their time. */
export async function otherScenes(root: string, scratch: string): Promise<Scene[]> {
  const open = (name: string, place: Place) => recorded(name, path.join(root, name), place);
  return [
    await copied('KITTI city', await kittiCity(root), 154, scratch),
    await copied('Handheld at 2 Hz', await open('handheld-2hz', 'indoors'), 40, scratch),
    await copied('Campus', await open('campus-loops', 'campus'), 200, scratch),
    await copied('Solid-state LiDAR', await open('solid-state', 'room'), 240, scratch),
    await copied('Livox slices', await open('livox-slices', 'indoors'), 600, scratch),
  ];
}

/** The same without `count` scans of its middle, so that the next one needs the widest search. */
export function withGap({ title, input }: Scene, count: number, scratch: string): Promise<Scene> {
  const first = (input.scanCount - count) >> 1;
  async function* scans() {
    let index = 0;
    for await (const scan of input.scans()) {
      if (index < first || index >= first + count) yield scan;
      index++;
    }
  }
  const gapped = { ...input, name: `${input.name}-gap`, scans };
  return copied(`${title}, with a gap of ${count} scans`, gapped, Infinity, scratch);
}

async function copied(title: string, whole: Input, count: number, scratch: string): Promise<Scene> {
  const folder = path.join(scratch, whole.name);
  mkdirSync(folder);
  const stamps: string[] = [];
  for await (const scan of whole.scans()) {
    writeFileSync(path.join(folder, `${stamps.length}.pcd`), pcdOf(selectPoints(scan, () => true)));
    if (stamps.push(`${formatSeconds(scan.stampNs)}\n`) === count) break;
  }
  writeFileSync(path.join(folder, 'times.txt'), stamps.join(''));
  const { name, place, reference, imu } = whole;
  return { title, folder, input: { ...(await recorded(name, folder, place)), reference, imu } };
}

/** Its size in words. Reading the files also brings them into the page cache, for all alike. */
export async function describeScene({ title, input }: Scene): Promise<string> {
  let total = 0;
  for await (const { points, stride = 3 } of input.scans()) total += points.length / stride;
  const points = Math.round(total / input.scanCount).toLocaleString('en');
  return `${title}: ${input.scanCount} scans of ${points} points`;
}

/** What `run` is told besides the folder. */
export function optionsFor({ input }: Scene): string[] {
  return input.place === 'kitti' ? ['--preset', 'kitti'] : [];
}
