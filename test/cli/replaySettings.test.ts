import { writeFileSync } from 'node:fs';
import { Command } from 'commander';
import { describe, expect, it } from 'vitest';
import { addSettingsOptions, resolveSettings } from '../../src/cli/shared/replaySettings.js';
import { formatParameters } from '../../src/formats/parameters/formatParameters.js';
import { resolveRobotParameters, ROBOT_PARAMETERS } from '../../src/robot/robotParameters.js';
import { NODE_PARAMETERS, resolveNodeParameters } from '../../src/ros/node/nodeParameters.js';
import { runCliOk, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const section = (key, values) => `${key}:\n  ros__parameters: {${values}}\n`;

function settingsOf(args, suggested = undefined) {
  const command = new Command();
  addSettingsOptions(command);
  return resolveSettings(command.parse(args, { from: 'user' }).opts(), suggested);
}

function file(...sections) {
  writeFileSync(scratch('robot.yaml'), sections.join(''));
  return ['--params-file', scratch('robot.yaml')];
}

const maxRangeOf = async (args) => (await settingsOf(args)).parameters.max_range;

describe('presets', () => {
  it('takes the input’s and says so', async () => {
    const { parameters, notices } = await settingsOf(['-p', 'min_range:=2'], 'kitti');
    expect(parameters).toMatchObject({ min_range: 2, elevation_correction: 0.205 });
    expect(notices).toEqual([expect.stringContaining('kitti preset')]);
  });

  it.each(['none', 'indoor'])('gives way to --preset %s', async (preset) => {
    const { parameters, notices } = await settingsOf(['--preset', preset], 'kitti');
    expect([parameters.elevation_correction, notices]).toEqual([0, []]);
  });
});

it('lets the last of -p and --params-file win', async () => {
  const thirty = file(section('sylvester_odometry', 'max_range: 30'));
  expect(await maxRangeOf([...thirty, '-p', 'max_range:=40'])).toBe(40);
  expect(await maxRangeOf(['-p', 'max_range:=40', ...thirty])).toBe(30);
});

it('warns of a file that sets nothing', async () => {
  const { warnings } = await settingsOf(file(''));
  expect(warnings).toEqual([expect.stringContaining('robot.yaml: sets no parameters')]);
});

describe('a file written for a robot', () => {
  it('may hold the node’s own parameters, and those of ROS', async () => {
    const all = formatParameters(NODE_PARAMETERS, resolveNodeParameters({ max_range: 30 }));
    const dumped = section('/sylvester_odometry', 'use_sim_time: true, qos_overrides: {a: 1}');
    const { parameters, warnings } = await settingsOf(file(all, dumped));
    expect([parameters, warnings]).toEqual([resolveRobotParameters({ max_range: 30 }), []]);
  });

  it.each(['/robot/sylvester_odometry', '/robot/lidar_odom', '/robot/*', '/**/lidar_odom'])(
    'may key the node as %s, among other nodes',
    async (key) => {
      const other = section('costmap', 'max_range: 5, width: 3, height: 3');
      expect(await maxRangeOf(file(section(key, 'max_range: 30'), other))).toBe(30);
    },
  );

  it('needs --node for two robots', async () => {
    const keys = ['/a/sylvester_odometry', '/b/sylvester_odometry'];
    const both = file(...keys.map((key, k) => section(key, `max_range: ${30 + k}`)));
    await expect(settingsOf(both)).rejects.toThrow(`${keys.join(' and ')}; choose with --node`);
    expect(await maxRangeOf([...both, '--node', keys[1]])).toBe(31);
  });

  it('is refused when nothing in it is for the odometry, with or without -p', async () => {
    const foreign = file(section('kiss_icp_node', 'data: {max_range: 30}'));
    await expect(settingsOf(foreign)).rejects.toThrow('only for kiss_icp_node');
    await expect(settingsOf([...foreign, '-p', 'deskew:=false'])).rejects.toThrow('only for');
  });

  it('may address other nodes by a wildcard, with a warning', async () => {
    const { warnings } = await settingsOf(file(section('/**', 'wheel_base: 2')));
    expect(warnings).toEqual([expect.stringMatching(/line 2: ignoring .*"wheel_base"/)]);
  });
});

it.each([
  ['voxle_size: 1', 'line 2: unknown parameter "voxle_size"; did you mean "voxel_size"?'],
  ['max_range: 5000', 'line 2: max_range must be a number from 1 to 1000 m, not 5000'],
  ['deskew: maybe', 'line 2: deskew must be true or false'],
  ['min_range: 20, max_range: 10', 'must be less than max_range'],
])('refuses %s', async (values, message) => {
  await expect(settingsOf(file(section('/**', values)))).rejects.toThrow(message);
});

it('lists every parameter in the help', async () => {
  const { stdout } = await runCliOk(['help', 'run']);
  for (const name of Object.keys(ROBOT_PARAMETERS)) expect(stdout).toContain(`\n  ${name} `);
  expect(stdout.replace(/\s+/g, ' ')).toContain('a number from 1 to 1000 m; default 100');
});
