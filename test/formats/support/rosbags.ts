// Nothing here needs vitest, so the benchmark of long bags uses it too.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { pythonWith } from '../../support/python.js';

const SCRIPT = fileURLToPath(new URL('write_bags.py', import.meta.url));

/**
 * Writes `entries` ({ cloud, recordedNs }) as one bag for each of `bags`, named by its key, with
 * `rosbags` from PyPI. A bag has a `storage` (mcap, db3 or ros1), and perhaps: `compression`;
 * `scans`, the indices to write; `topics`, which take turns; `mcap`, options of the reference
 * writer; `wal`; `zeroStamps`; `cutScan`; `cameraBytes`; `chunkBytes`.
 */
export async function writeBags(folder, entries, bags) {
  const staging = path.join(folder, '.staging');
  mkdirSync(staging, { recursive: true });
  const scans = [];
  for await (const { cloud, recordedNs } of entries) {
    const data = path.join(staging, String(scans.length));
    writeFileSync(data, cloud.data);
    scans.push({ cloud: { ...cloud, data }, recordedNs: String(recordedNs) });
  }
  const named = Object.entries(bags).map(([name, bag]) => ({
    ...bag,
    path: path.join(folder, name),
  }));
  const plan = path.join(staging, 'plan.json');
  writeFileSync(plan, JSON.stringify({ scans, bags: named }));
  await (await pythonWith('tests')).run('python', [SCRIPT, plan]);
  rmSync(staging, { recursive: true });
}
