// The thread that gathers the whole run's map and writes it, so that the odometry never waits.
import { parentPort, workerData } from 'node:worker_threads';

import { WholeMap } from '../../evaluation/run/wholeMap.js';
import { saveMapFile } from '../../formats/maps/saveMapFile.js';
import { norm } from '../../geometry/vector.js';
import { movePoints } from '../node/outputs/displayOutputs.js';
import type { KeeperRequest, KeeperSettings, SaveAnswer } from './mapProtocol.js';

/** Further from the origin than this, in metres, float32 would lose millimetres. */
const FAR = 10_000;

const port = parentPort!;
const { folder, voxelSize } = workerData as KeeperSettings;
let map = WholeMap.beside(voxelSize);

async function save(request: KeeperRequest & { kind: 'save' }): Promise<SaveAnswer> {
  const { name, overwrite, odomFromKept } = request;
  const count = map.points.length / 3;
  if (count === 0) return { success: false, message: 'the map is empty: no scan was tracked yet' };
  // A copy, since scans keep coming while it is written.
  const copy =
    norm(odomFromKept.translation) > FAR ? Float64Array.from(map.points) : map.points.slice();
  try {
    const file = await saveMapFile(folder, name, movePoints(odomFromKept, copy), overwrite);
    return { success: true, message: `wrote ${count} points to ${file}` };
  } catch (error) {
    return { success: false, message: (error as Error).message };
  }
}

port.on('message', (request: KeeperRequest) => {
  if (request.kind === 'add') map.add(request.keptFromSensor, request.points);
  else if (request.kind === 'clear') map = WholeMap.beside(voxelSize);
  else void save(request).then((answer) => port.postMessage(answer));
});
