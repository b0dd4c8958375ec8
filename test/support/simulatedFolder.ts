import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { decodeCloud } from '../../src/formats/clouds/decodeCloud.js';
import { openRecording } from '../../src/formats/openRecording.js';
import { formatSeconds } from '../../src/formats/text/textRows.js';
import { formatTumLine } from '../../src/formats/text/trajectory.js';
import { simulatedRecording } from '../../src/simulation/simulatedRecording.js';

/** A binary PCD file of a scan, with the points' times if it has them. */
export function pcdOf({ points, times = undefined }) {
  const names = times ? ['x', 'y', 'z', 'time'] : ['x', 'y', 'z'];
  const count = points.length / 3;
  const rows = new Float32Array(count * names.length).map((_, at) => {
    const [point, column] = [Math.floor(at / names.length), at % names.length];
    return column === 3 ? times[point] : points[3 * point + column];
  });
  const each = (word) => names.map(() => word).join(' ');
  const header = `VERSION 0.7\nFIELDS ${names.join(' ')}\nSIZE ${each(4)}\nTYPE ${each('F')}
COUNT ${each(1)}\nWIDTH ${count}\nHEIGHT 1\nPOINTS ${count}\nDATA binary\n`;
  return Buffer.concat([Buffer.from(header), Buffer.from(rows.buffer)]);
}

/** The x, y, z of a PCD or PLY file. */
export async function readCloudFile(file) {
  const recording = await openRecording(file);
  const { value } = await recording.clouds()[Symbol.asyncIterator]().next();
  await recording.close();
  const { points, stride = 3 } = decodeCloud(value.cloud);
  return points.filter((_, at) => at % stride < 3);
}

/** Writes 0.pcd, 1.pcd… with times.txt and the truth as reference.tum. Returns the folder. */
export function writeSimulatedFolder(simulation, folder) {
  mkdirSync(folder, { recursive: true });
  const stamps = [];
  for (const scan of simulation.scans()) {
    writeFileSync(path.join(folder, `${stamps.length}.pcd`), pcdOf(scan));
    stamps.push(`${formatSeconds(scan.stampNs)}\n`);
  }
  writeFileSync(path.join(folder, 'times.txt'), stamps.join(''));
  const truth = simulatedRecording(simulation).reference.map(formatTumLine);
  writeFileSync(path.join(folder, 'reference.tum'), truth.join(''));
  return folder;
}
