import type { PointCloud } from '../../src/formats/clouds/pointCloud.js';
import { Random } from '../../src/geometry/random.js';
import { FULL_SIZE_LIDAR } from '../../src/simulation/sensors/lidar.js';
import { attitude, wave, type Path } from '../../src/simulation/paths/path.js';
import { car, lampPost, tree } from '../../src/simulation/scenes/props.js';
import type { Place } from '../../src/simulation/paths/route.js';
import { simulatedCloud } from '../../src/simulation/simulatedRecording.js';
import { Simulation } from '../../src/simulation/simulation.js';
import { standing, type Solid } from '../../src/simulation/scenes/solid.js';

export const METRES_PER_SCAN = 1;
const BLOCK_METRES = 40;
const BLOCK_SECONDS = 4;

const path: Path = (seconds) => {
  const sway = wave(seconds, 1 / BLOCK_SECONDS);
  return {
    rotation: attitude(0.5 * sway, 0.3 * wave(seconds, 2 / BLOCK_SECONDS), 2 * sway),
    translation: [(BLOCK_METRES * seconds) / BLOCK_SECONDS, 0.3 * sway, 1.8],
  };
};

function block(start: number): Solid[] {
  const random = new Random(1);
  const at = (x: number, y: number): Place => ({ foot: [start + x, y, 0], yaw: 0 });
  return [-1, 1].flatMap((side) =>
    [0, 13, 27].flatMap((x) => [
      standing(
        'box',
        at(x, side * random.uniform(15, 21)).foot,
        [random.uniform(8, 12), 10, random.uniform(5, 14)],
        random.uniform(-0.2, 0.2),
      ),
      ...car(at(x + random.uniform(0, 6), side * 4.5)),
      ...lampPost(at(x + random.uniform(0, 12), side * 6.5)),
      ...tree(at(x + random.uniform(0, 12), side * 8), random),
    ]),
  );
}

/**
 * The full-size clouds of one block of a street whose blocks are all alike. Played round and round
 * they are a drive that never ends, so the map must keep forgetting, and no scan need be simulated
 * while the node is measured.
 */
export function* endlessStreet(): Generator<PointCloud> {
  const blocks = Array.from({ length: 9 }, (_, k) => block(BLOCK_METRES * (k - 4)));
  const scene = { fixed: [standing('box', [0, 0, -1], [1e5, 1e5, 1]), ...blocks.flat()] };
  const lidar = FULL_SIZE_LIDAR;
  const simulation = new Simulation({ scene, path, lidar, seconds: BLOCK_SECONDS, seed: 1 });
  for (let index = 0; index < simulation.scanCount; index++) {
    yield simulatedCloud(simulation, index, 'velodyne');
  }
}
