import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { MAX_MAP_POINTS, readMapFile } from '../../../src/formats/maps/readMapFile.js';
import { prepareMapFolder, saveMapFile } from '../../../src/formats/maps/saveMapFile.js';
import { scratchFolder } from '../../support/cli.js';
import { dataPath, describeWithData } from '../../support/realData.js';
import { ENCODINGS } from '../../support/savedAs.js';
import { pcdOf, readCloudFile } from '../../support/simulatedFolder.js';
import { CLOUD_FILES, pcdHeader, plyHeader, POINTS } from '../support/cloudFiles.js';

const scratch = scratchFolder();
const read = (file, warn = undefined) =>
  Array.from(readMapFile(file, warn), (chunk) => [...chunk]).flat();

function written(name, bytes) {
  writeFileSync(scratch(name), bytes);
  return scratch(name);
}

describe('reading a map', () => {
  it.each(Object.entries(CLOUD_FILES))('gives the points of %s', (name, bytes) => {
    expect(read(written(name, bytes))).toEqual(POINTS.flat());
  });

  it.each(Object.entries(ENCODINGS))('takes text saved with %s', (_, save) => {
    const text = save(CLOUD_FILES['ascii.pcd'].toString());
    expect(read(written('saved.PCD', text))).toEqual(POINTS.flat());
  });

  it('loses no point between the pieces of a long file', () => {
    const xyz = Array.from({ length: 3 * 100_000 }, (_, at) => at / 4);
    const rows = xyz.map((value, at) => `${value}${at % 3 === 2 ? '\r\n' : ' '}`).join('');
    for (const bytes of [pcdHeader('ascii', 100_000) + rows, pcdOf({ points: xyz })]) {
      expect(read(written('long.pcd', bytes)).join()).toBe(xyz.join());
    }
  });

  it.each(Object.entries(CLOUD_FILES))('names %s when it is cut short', (name, bytes) => {
    const file = written(`cut-${name}`, bytes.subarray(0, -14));
    expect(() => read(file)).toThrow(new RegExp(`cut-${name}.*(the file ends|expected)`));
  });

  it.each([
    ['huge.pcd', pcdHeader('binary', MAX_MAP_POINTS + 1), 'over the limit of 200000000'],
    ['huge.ply', plyHeader('ascii', { count: MAX_MAP_POINTS + 1 }), 'over the limit of 200000000'],
    ['none.pcd', pcdHeader('binary', 0), 'the map is empty'],
    ['blank.ply', '', 'the file is empty'],
    ['grid.yaml', 'image: map.pgm', 'a map is a .pcd or a .ply file'],
    ['flat.pcd', pcdHeader('ascii').replace('x y z', 'x y i'), 'no field "z"'],
  ])('refuses %s', (name, text, cause) => {
    expect(() => read(written(name, text))).toThrow(new RegExp(`${name}: .*${cause}`));
  });

  it('keeps the millimetres of UTM coordinates, and warns where float32 has lost them', async () => {
    const utm = [691_234.567, 5_334_567.891, 512.345];
    const warnings = [];
    const warn = (warning) => warnings.push(warning);
    for (const name of ['utm.pcd', 'utm.ply']) {
      const file = await saveMapFile(scratch(), name, Float64Array.from(utm), false);
      expect(read(file, warn)).toEqual(utm);
    }
    expect(warnings).toEqual([]);
    read(written('coarse.pcd', pcdOf({ points: utm })), warn);
    expect(warnings).toEqual([expect.stringContaining('save them as doubles')]);
  });
});

describeWithData('reading the files of PCL as maps', () => {
  it('gives the points that the scan reader gives', async () => {
    const folder = dataPath('formats/clouds/pcl');
    const names = readdirSync(folder).filter((name) => /\.(pcd|ply)$/.test(name));
    expect(names.length).toBeGreaterThan(3);
    const usable = (xyz) => Float32Array.from(xyz).filter((value) => Math.abs(value) > 0);
    for (const name of names) {
      const file = `${folder}/${name}`;
      expect(usable(read(file)).join(), name).toBe(usable(await readCloudFile(file)).join());
    }
  });
});

describe('saving a map', () => {
  const xyz = Float32Array.from(POINTS.flat());

  it.each(['../up.pcd', '/map.pcd', 'a/b.pcd', 'a\\b.pcd', '..', '.hidden.pcd', 'a\0.pcd', 'a.sh'])(
    'refuses the name %j',
    async (name) => {
      const folder = scratch('names', 'maps');
      await expect(saveMapFile(folder, name, xyz, true)).rejects.toThrow(/plain file name|\.pcd/);
      mkdirSync(folder, { recursive: true });
      expect(readdirSync(scratch('names'), { recursive: true })).toEqual(['maps']);
    },
  );

  it('takes ~ for the home folder', async () => {
    vi.stubEnv('HOME', scratch('home'));
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await saveMapFile('~/maps', 'a', xyz, false)).toBe(scratch('home', 'maps', 'a.pcd'));
    expect(read('~/maps/a.pcd')).toEqual(POINTS.flat());
  });

  it('names a folder that cannot be made', async () => {
    const folder = `${written('file', '')}/maps`;
    await expect(prepareMapFolder(folder)).rejects.toThrow(`saved in map_folder ${folder}: `);
  });

  it('replaces a file only when asked, and never writes through a link', async () => {
    const [folder, outside] = [scratch('links'), written('outside.pcd', 'kept')];
    mkdirSync(folder);
    symlinkSync(outside, `${folder}/map.pcd`);
    await expect(saveMapFile(folder, '', xyz, false)).rejects.toThrow('exists already');
    expect(read(await saveMapFile(folder, '', xyz, true))).toEqual(POINTS.flat());
    expect(readFileSync(outside, 'utf8')).toBe('kept');
    expect(readdirSync(folder)).toEqual(['map.pcd']);
  });
});
