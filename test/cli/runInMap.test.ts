import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { readTrajectory } from '../../src/formats/text/trajectory.js';
import { between } from '../../src/geometry/pose.js';
import { furnishedHall } from '../../src/simulation/scenes/changingScenes.js';
import { drive, lap } from '../localization/support.js';
import { expectPose } from '../ros/support/drive.js';
import { runCliFailing, runCliOk, scratchFolder } from '../support/cli.js';
import { writeSimulatedFolder } from '../support/simulatedFolder.js';

const scratch = scratchFolder();
const hall = furnishedHall(1);
const mapping = drive(hall, lap(0), 8, { beams: 32, elevationDegrees: [-25, 25], rateHz: 4 });
const visit = drive(hall, lap(2.5), 4, { rateHz: 5 }, 2);
const read = (...names) => readFileSync(scratch(...names), 'utf8');
const run = (out, ...args) => ['run', scratch('visit'), '-o', scratch(out), ...args];
const inMap = (...names) => ['-p', `map_file:=${scratch(...names)}`];

beforeAll(async () => {
  writeSimulatedFolder(mapping, scratch('mapping'));
  writeSimulatedFolder(visit, scratch('visit'));
  await runCliOk(['run', scratch('mapping'), '-o', scratch('mapped'), '--map', 'ply']);
  await runCliOk(run('plain'));
});

it('places a run in the map of another, and leaves its odometry as it was', async () => {
  const { stdout } = await runCliOk(run('placed', ...inMap('mapped', 'map.ply')));
  const { poses, stampsNs } = readTrajectory(scratch('placed', 'poses-map.tum'));
  const worldFromMap = mapping.truthAt(readTrajectory(scratch('mapped', 'poses.tum')).stampsNs[0]);
  expect(poses.length).toBeGreaterThan(5);
  poses.forEach((pose, k) =>
    expectPose(pose, between(worldFromMap, visit.truthAt(stampsNs[k])), 0.06),
  );

  expect(stdout).toContain(`In the map     ${poses.length} scans placed`);
  expect(JSON.parse(read('placed', 'summary.json')).localization.placed).toBe(poses.length);
  expect(read('placed', 'report.html')).toContain('Placed in map.ply');
  expect(read('placed', 'poses.tum')).toBe(read('plain', 'poses.tum'));
  expect(existsSync(scratch('plain', 'poses-map.tum'))).toBe(false);
});

it('names the fault of a map, and still writes the odometry', async () => {
  writeFileSync(scratch('cut.ply'), readFileSync(scratch('mapped', 'map.ply')).subarray(0, 5000));
  const { stderr } = await runCliOk(run('cut', ...inMap('cut.ply')));
  expect(stderr).toMatch(/cut\.ply: the file ends after \d+ of the \d+ points/);
  expect(read('cut', 'poses.tum')).toBe(read('plain', 'poses.tum'));
  expect(existsSync(scratch('cut', 'poses-map.tum'))).toBe(false);
});

it('does not overwrite the map that it is given', async () => {
  const line = await runCliFailing(run('mapped', '--overwrite', ...inMap('mapped', 'map.ply')));
  expect(line).toContain('would replace its own map');
  expect(existsSync(scratch('mapped', 'map.ply'))).toBe(true);
});
