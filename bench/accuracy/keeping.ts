import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import v8 from 'node:v8';
import { formatTumLine } from '../../src/formats/text/trajectory.js';
import type { Input } from './inputs.js';

/** Changes with the settings, the first scan, the length, the IMU or the reference, so none goes stale. */
export async function fingerprint(input: Input, setup: unknown): Promise<string> {
  const hash = createHash('sha256').update(JSON.stringify([setup, input.scanCount]));
  for (const pose of input.reference) hash.update(formatTumLine(pose));
  for (const { angularVelocity } of input.imu?.readings ?? []) hash.update(angularVelocity.join());
  for await (const { points, stride = 3 } of input.scans()) {
    hash.update(points.filter((_, k) => k % stride < 3));
    break;
  }
  return hash.digest('hex').slice(0, 8);
}

/** The same input, read from `root` once it has been made. Casting takes longer than tracking. */
export function withKeptScans(input: Input, root: string): Input {
  async function* scans() {
    const folder = path.join(root, `${input.name}.${await fingerprint(input, 'scans')}`);
    fs.mkdirSync(folder, { recursive: true });
    const fileOf = (index: number | 'count') => path.join(folder, String(index));
    if (fs.existsSync(fileOf('count'))) {
      const count = Number(fs.readFileSync(fileOf('count'), 'utf8'));
      for (let k = 0; k < count; k++) yield v8.deserialize(fs.readFileSync(fileOf(k)));
      return;
    }
    let count = 0;
    for await (const scan of input.scans()) {
      fs.writeFileSync(fileOf(count++), v8.serialize(scan));
      yield scan;
    }
    // Written last, so that a run that was cut short leaves nothing that looks whole.
    fs.writeFileSync(fileOf('count'), String(count));
  }
  return input.isSimulated ? { ...input, scans } : input;
}
