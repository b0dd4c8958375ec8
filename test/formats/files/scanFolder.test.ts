import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../../support/cli.js';
import { pcdHeader } from '../support/cloudFiles.js';
import { pointsOf, readAll, refusalOf, SAVED_AS, writeTree } from '../support/recordings.js';

const scratch = scratchFolder();
let made = 0;

/** Scan k of `names` has its one point at x = k. */
function folderOf(names, others = {}) {
  const scans = names.map((name, k) => [name, `${pcdHeader('ascii', 1)}${k} 1 1\n`]);
  return writeTree(scratch(`my scans ${made++}`), { ...Object.fromEntries(scans), ...others });
}

const orderOf = ({ clouds }) => clouds.map((cloud) => pointsOf(cloud)[0][0]);
const THREE = ['scan1.pcd', 'scan2.pcd', 'scan3.pcd'];

describe('the scans of a folder', () => {
  it('come in natural order, in either case, past strays, from a path with spaces', async () => {
    const strays = { 'notes.txt': '', '._scan9.pcd': '', 'scan5.pcd/x': '', 'Thumbs.db': '' };
    const names = ['scan2.pcd', 'scan9.PCD', 'Scan10.pcd', 'scan100.pcd'];
    const recording = await readAll(folderOf(names, { ...strays, 'times.txt': '1\n2\n3\n4\n' }));
    expect(orderOf(recording)).toEqual([0, 1, 2, 3]);
    expect(recording).toMatchObject({ scanCount: 4, faults: [], warnings: [] });
    expect(recording.preset).toBeUndefined();
  });

  it('do not include a map saved beside them, and a warning says so', async () => {
    const recording = await readAll(folderOf([...THREE, 'map.pcd'], { 'mesh.ply': '' }));
    expect(orderOf(recording)).toEqual([0, 1, 2]);
    expect(recording.warnings[0]).toContain('left out map.pcd, mesh.ply');
  });

  it('go on after one that is damaged', async () => {
    const recording = await readAll(folderOf(THREE, { 'scan2.pcd': 'junk' }));
    expect(orderOf(recording)).toEqual([0, 2]);
    expect(recording.faults).toEqual([expect.stringContaining('scan2.pcd: the header has no')]);
  });

  it('are found one folder down', async () => {
    expect(orderOf(await readAll(folderOf(THREE.map((name) => `lidar/${name}`))))).toEqual([
      0, 1, 2,
    ]);
  });

  it('are refused when it is unclear which are meant, or there are none', async () => {
    const mixed = folderOf(['left1.pcd', 'left2.pcd', 'right1.pcd', 'right2.pcd']);
    expect(await refusalOf(mixed)).toContain('several series of scans (left*.pcd, right*.pcd)');
    const apart = folderOf(['a/1.pcd', 'a/2.pcd', 'b/1.pcd', 'b/2.pcd']);
    expect(await refusalOf(apart)).toContain('holds 2 recordings (a, b); name one of them');
    expect(await refusalOf(folderOf([], { 'a.txt': '' }))).toContain('holds no recording');
    expect(await refusalOf(scratch('absent'))).toContain('absent: no such file or folder');
  });

  it('have no topic, and a warning says so', async () => {
    const { warnings } = await readAll(folderOf(['a.pcd']), { topic: '/points' });
    expect(warnings).toEqual([expect.stringContaining('/points is ignored')]);
  });
});

describe('stamps', () => {
  const STAMPS = [1630577758_050000000n, 1630577758_500000000n, 1630577759_000000000n];
  const stampsWith = async (times) =>
    (await readAll(folderOf(THREE, { 'times.txt': times }))).recordedNs;

  it.each([
    ['1630577758.05', '1630577758.5', '1630577759'],
    ['1630577758050', '1630577758500', '1630577759000'],
    ['1630577758050000', '1630577758500000', '1630577759000000'],
    ['os1_1630577758050000000', 'os1_1630577758500000000', 'os1_1630577759000000000'],
    ['cloud_1630577758_50000000', 'cloud_1630577758_500000000', 'cloud_1630577759_0'],
  ])('come from names like %s', async (...stems) => {
    const recording = await readAll(folderOf(stems.map((stem) => `${stem}.pcd`)));
    expect(recording).toMatchObject({ recordedNs: STAMPS, warnings: [] });
    expect(orderOf(recording)).toEqual([0, 1, 2]);
    expect(recording.clouds[1].header.stamp).toEqual({ sec: 1630577758, nanosec: 5e8 });
  });

  it.each([
    ['ns of GPS time', 'PC_', 315978406019574000n, 1n],
    ['µs of GPS time', '', 315978406019574n, 1000n],
    ['ms of GPS time', 'scan-', 315978406019n, 1_000_000n],
    ['ns since the sensor started', '', 1234567890123n, 1n],
    ['ns padded with zeros', '0000', 98765432109n, 1n],
  ])('come from names in %s', async (_, prefix, first, unit) => {
    const numbers = [0n, 1n, 3n].map((k) => first + (k * 100_000_000n) / unit);
    const recording = await readAll(folderOf(numbers.map((number) => `${prefix}${number}.pcd`)));
    expect(recording).toMatchObject({ recordedNs: numbers.map((n) => n * unit), warnings: [] });
  });

  it.each([
    ['20230131235959800', '20230131235959900', '20230201000000000'],
    ['7000000001', '7000000002', '7000000003'],
    ['0000000010', '0000000020', '0000000030'],
  ])('do not come from names like %s', async (...stems) => {
    const { warnings } = await readAll(folderOf(stems.map((stem) => `${stem}.pcd`)));
    expect(warnings).toEqual([expect.stringContaining('10 Hz is assumed')]);
  });

  it('order decimal names by their value', async () => {
    expect(orderOf(await readAll(folderOf(['0.25.pcd', '0.5.pcd', '1.125.pcd'])))).toEqual([
      0, 1, 2,
    ]);
  });

  it('are assumed at 10 Hz otherwise, with a warning', async () => {
    const { recordedNs, warnings } = await readAll(folderOf(THREE));
    expect(recordedNs).toEqual([0n, 100_000_000n, 200_000_000n]);
    expect(warnings).toEqual([expect.stringMatching(/10 Hz is assumed.*times\.txt/)]);
  });

  const SECONDS = '1630577758.05\n1.6305777585e+09\n1630577759\n';
  const DATES = '2021-09-02 10:15:58.05\n2021-09-02 10:15:58.500000000\n2021-09-02T10:15:59Z\n';

  it.each(Object.keys(SAVED_AS))('come from a times file saved with %s', async (way) => {
    expect(await stampsWith(SAVED_AS[way](SECONDS))).toEqual(STAMPS);
    expect(await stampsWith(SAVED_AS[way](DATES))).toEqual(STAMPS);
  });

  it('come from a times file one folder up, only if it has a row for each scan', async () => {
    const below = THREE.map((name) => `lidar/${name}`);
    expect((await readAll(folderOf(below, { 'times.txt': SECONDS }))).recordedNs).toEqual(STAMPS);
    expect((await readAll(folderOf(below, { 'times.txt': '1\n2\n' }))).warnings[0]).toContain(
      '10 Hz',
    );
  });

  it('come from a times file with a header row, or in nanoseconds', async () => {
    expect(await stampsWith(`time [s]\n${SECONDS}`)).toEqual(STAMPS);
    expect(await stampsWith(`time (UTC+0)\n${DATES}`)).toEqual(STAMPS);
    expect(await stampsWith(STAMPS.join('\n'))).toEqual(STAMPS);
  });

  it.each([
    ['0,0\n0,1\n0,2\n', /times\.txt, line 1: /],
    ['0.0\n\nsoon\n0.2\n', /times\.txt, line 3: "soon"/],
    [DATES.replace('58.500000000', '5x'), /times\.txt, line 2: /],
    [DATES.replace(/2021.*58.500000000/, 'lost'), /times\.txt, line 2: /],
    ['0\n1\n', /times\.txt: has 2 rows for 3 scans/],
    ['0\n1\n2\n3\n', /times\.txt: has 4 rows for 3 scans/],
  ])('are refused from a faulty times file (%#)', async (times, cause) => {
    expect(await refusalOf(folderOf(THREE, { 'times.txt': times }))).toMatch(cause);
  });
});

describe('reference.tum', () => {
  const withReference = (text) =>
    readAll(folderOf(THREE, { 'times.txt': '1\n2\n3\n', 'reference.tum': text }));

  it('is offered as the reference', async () => {
    const { reference } = await withReference('1 0 0 0 0 0 0 1\n3.5 4 5 6 0 0 0 1\n');
    expect(reference[1]).toMatchObject({
      stampNs: 3_500_000_000n,
      pose: { translation: [4, 5, 6] },
    });
  });

  it('costs only a warning that names the line, if it is faulty', async () => {
    const { reference, warnings, clouds } = await withReference('1 0 0 0 0 0 0 1\n2 0 0\n');
    expect([reference, clouds.length]).toEqual([undefined, 3]);
    expect(warnings).toEqual([expect.stringContaining('reference.tum, line 2')]);
  });
});
