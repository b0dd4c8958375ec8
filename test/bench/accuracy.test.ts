import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { recorded, someLasers, somePoints, withReadings } from '../../bench/accuracy/inputs.js';
import { withKeptScans } from '../../bench/accuracy/keeping.js';
import { updatePage } from '../../bench/accuracy/page.js';
import { dataPath, describeWithData } from '../support/realData.js';

const PAGE = `## Errors

Some prose.

| Input | Measure | Us  | Them |
| ----- | ------- | --- | ---- |
| Town  | ATE     | 1   | 2    |
|       | drift   | 3   | 4    |

## Notes
`;

it('writes into a page the figures that were measured, and keeps the rest', () => {
  const lines = [
    ['Town', 'drift', 'not run', '0.5'],
    ['Field', 'ATE', '7', '8'],
  ];
  const fresh = { title: 'Errors', heading: ['Input', 'Measure', 'Them', 'Us'], lines };
  expect(updatePage(PAGE, [fresh])).toBe(
    PAGE.replace('| 3   | 4    |', '| 0.5 | 4    |\n| Field | ATE     | 8   | 7    |'),
  );
  expect(() => updatePage(PAGE, [{ ...fresh, title: 'Notes' }])).toThrow(/no table under/);
  expect(() => updatePage(PAGE, [{ ...fresh, heading: ['Who'] }])).toThrow(/no column "Who"/);
});

it('hands over each reading once, up to the first one past the sweep', async () => {
  const readings = [0, 4, 8, 12, 16, 20, 24, 28].map((time) => ({ stampNs: BigInt(time * 1e7) }));
  const scans = () =>
    [0, 1e8].map((ns) => ({ stampNs: BigInt(ns), times: Float32Array.of(0, 0.09) }));
  const given = [];
  for await (const { imu } of withReadings({ scans, imu: { readings } })) given.push(imu);
  expect(given).toEqual([readings.slice(0, 4), readings.slice(4, 6)]);
});

it('reads kept scans back, and makes them anew when the first one changes', async () => {
  const root = mkdtempSync(path.join(tmpdir(), 'kept-scans-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  async function run(...xs) {
    const scans = () => xs.map((x) => ({ stampNs: 0n, points: Float32Array.of(x, 0, 0) }));
    const input = { name: 'input', isSimulated: true, scanCount: 2, reference: [], scans };
    const read = [];
    for await (const { points } of withKeptScans(input, root).scans()) read.push(points[0]);
    return read;
  }
  expect(await run(1, 2)).toEqual([1, 2]);
  expect(await run(1, 9)).toEqual([1, 2]);
  expect(await run(3, 9)).toEqual([3, 9]);
});

describeWithData('thinned KITTI scans', () => {
  const kitti = () => recorded('kitti', dataPath('kitti-odometry'), 'kitti');
  async function firstPoints(input) {
    for await (const { points } of input.scans()) return points;
  }

  it('finds 64 lasers', async () => {
    const countOf = async (laser) =>
      (await firstPoints(someLasers(await kitti(), 1000, laser))).length / 3;
    for (const laser of [0, 30, 63]) {
      expect(await countOf(laser)).toBeGreaterThan(500);
      expect(await countOf(laser)).toBeLessThan(2300);
    }
    expect(await countOf(64)).toBe(0);
  });

  it('draws as many points as asked for', async () => {
    expect(await firstPoints(somePoints(await kitti(), 2000))).toHaveLength(6000);
  });
});
