import { writeCloudFile } from '../../src/formats/files/writeCloudFile.js';
import { street } from '../../src/simulation/scenarios.js';
import { simulatedMap, SURVEYOR } from './trials.js';

export const POINTS_PER_TOWN = 2_000_000;
/** In metres along y, which keeps the towns apart. */
const SPACING = 500;
/** Enough beams for every town to yield its points. */
const DENSE = { ...SURVEYOR, beams: 80 };

/** Writes the map of the first town, and that of all: the same street plan with other houses. */
export async function writeTowns(one: string, all: string, count: number): Promise<void> {
  const size = 3 * POINTS_PER_TOWN;
  const xyz = new Float32Array(count * size);
  for (let town = 0; town < count; town++) {
    const map = simulatedMap(street({ seed: town + 1, lidar: DENSE }));
    if (map.length < size) throw new Error(`town ${town} has only ${map.length / 3} points`);
    for (let at = 0; at < size; at++) {
      xyz[town * size + at] = map[at] + (at % 3 === 1 ? town * SPACING : 0);
    }
  }
  await writeCloudFile(one, xyz.subarray(0, size));
  await writeCloudFile(all, xyz);
}
