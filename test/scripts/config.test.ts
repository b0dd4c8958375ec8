import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { readParameterFile } from '../../src/formats/parameters/parameterFile.js';
import { overridesForNode } from '../../src/formats/parameters/parameterOverrides.js';
import { PRESETS } from '../../src/odometry/parameters.js';
import { defaultsOf } from '../../src/odometry/parameterTable.js';
import { NODE_PARAMETERS, resolveNodeParameters } from '../../src/ros/node/nodeParameters.js';

const inRoot = (file) => path.join(import.meta.dirname, '..', '..', file);
const read = (file) => readFileSync(inRoot(file), 'utf8');

function valuesIn(name, node = '/robot/sylvester_odometry') {
  const overrides = overridesForNode(readParameterFile(inRoot(`config/${name}.yaml`)), node);
  return Object.fromEntries(overrides.map(({ name, value }) => [name, value]));
}

describe('config/ (`npm run docs` rewrites the parameter files)', () => {
  it('has every parameter at its default in default.yaml', () => {
    expect(valuesIn('default')).toEqual(defaultsOf(NODE_PARAMETERS));
  });

  it.each(Object.entries(PRESETS))('has the %s preset', (name, values) => {
    expect(valuesIn(name)).toEqual(values);
  });

  it('leaves the transform to the filter in the robot_localization example', () => {
    const odometry = resolveNodeParameters(valuesIn('robot_localization'));
    const filter = valuesIn('robot_localization', '/ekf_filter_node');
    expect([odometry.publish_tf, filter.publish_tf]).toEqual([false, true]);
    // The two drift apart, so each has its own frame, and the filter takes the twist alone.
    expect(odometry.odom_frame).not.toBe(filter.odom_frame);
    expect(filter.odom0_config.slice(0, 6)).toEqual(Array(6).fill(false));
    expect(odometry.base_frame).toBe(filter.base_link_frame);
    expect([filter.odom0_config.length, filter.imu0_config.length]).toEqual([15, 15]);
  });
});

it('has a Fast DDS profile that fits Docker’s /dev/shm, and leaves the network to ROS', () => {
  const profile = read('config/fastdds.xml');
  const megabytes = Number(/<segment_size>(\d+)/.exec(profile)[1]) / 2 ** 20;
  // Two clouds of a 128 × 1024 Ouster; four processes, each with a megabyte for its other files.
  expect(megabytes).toBeGreaterThanOrEqual(12);
  expect(4 * (megabytes + 1)).toBeLessThan(64);
  expect(profile).not.toMatch(/UDP|TCP|useBuiltinTransports/);
});

describe('the manifests', () => {
  it('give npm and ROS the same version', () => {
    const { version } = JSON.parse(read('package.json'));
    expect(read('package.xml')).toContain(`<version>${version}</version>`);
  });

  it.each(['package-lock.json', 'scripts/ros/rclnodejs/package-lock.json'])(
    'tie %s to no registry',
    (file) => expect(read(file)).not.toContain('"resolved"'),
  );
});
