import { writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { NODE_PARAMETERS } from '../../../src/ros/node/nodeParameters.js';
import { scratchFolder } from '../../support/cli.js';
import { cloudAt } from '../support/drive.js';
import { parameterMessage, rosWorld } from '../support/nodeUnderTest.js';
import { until } from '../support/robot.js';

const world = rosWorld();
const scratch = scratchFolder();

const FILE = `
/**:
  ros__parameters:
    min_range: 0.7
    max_range: 20.0
    voxel_sise: 0.3
/fleet/one/lio:
  ros__parameters:
    max_range: 50
    odom_frame: one/odom
/**/lio:
  ros__parameters:
    queue_size: 7
/fleet/*/lio:
  ros__parameters:
    path_length: 12
lio:
  ros__parameters:
    deskew: false
fleet:
  one:
    lio:
      ros__parameters:
        use_sim_time: true
        data:
          max_range: 3.0
/fleet/two/lio:
  ros__parameters:
    max_range: 9.0
`;

let node;

beforeAll(async () => {
  const file = scratch('robot one.yaml');
  writeFileSync(file, `\ufeff${FILE.replaceAll('\n', '\r\n')}`);
  const args = ['--params-file', file, '--', '--ros-args', '-p', 'elevation_correction:=1'];
  node = await world.start({ namespace: '/fleet/one', name: 'lio', args });
});

describe('a namespaced node with a parameter file', () => {
  it.each([
    ['/**', 'min_range', 0.7],
    ['its full name, an integer for a float', 'max_range', 50],
    ['a leading wildcard', 'queue_size', 7],
    ['an inner wildcard', 'path_length', 12],
    ['its bare name', 'deskew', false],
    ['nested namespaces', 'use_sim_time', true],
    ['-p, in a second group of arguments', 'elevation_correction', 1],
  ])('takes what is keyed by %s', async (_, name, value) => {
    expect(await node.get(name)).toBe(value);
  });

  it('works with those values', async () => {
    const { odometry } = await node.send(cloudAt(0));
    expect(odometry.header).toEqual({ stamp: cloudAt(0).header.stamp, frame_id: 'one/odom' });
  });

  it('warns of a misspelt name, with the nearest', () => {
    expect(node.log).toContain('line 6: unknown parameter "voxel_sise"; did you mean "voxel_size"');
    expect(node.log).toContain('unknown parameter "data.max_range"; did you mean "max_range"');
  });

  it('lists and describes every parameter, with its range', async () => {
    const { names } = (await node.call('list_parameters')).result;
    expect(names).toEqual(Object.keys(NODE_PARAMETERS));
    const { descriptors } = await node.call('describe_parameters', { names });
    const described = Object.fromEntries(descriptors.map((one) => [one.name, one]));
    expect(described.max_range).toMatchObject({
      type: 3,
      description: NODE_PARAMETERS.max_range.description,
      read_only: false,
      floating_point_range: [{ from_value: 1, to_value: 1000, step: 0 }],
    });
    expect(described.queue_size.integer_range).toEqual([{ from_value: 1, to_value: 100, step: 0 }]);
    expect(described.base_frame).toMatchObject({ type: 4, read_only: true });
    const { types } = await node.call('get_parameter_types', { names: ['deskew', 'toString'] });
    expect([...Buffer.from(types, 'base64')]).toEqual([1, 0]);
  });
});

describe('a live change', () => {
  it('takes effect from the next scan, and is announced', async () => {
    const events = await world.robot.listen(
      'rcl_interfaces/msg/ParameterEvent',
      '/parameter_events',
    );
    const { status: before } = await node.send(cloudAt(1));
    expect(await node.set('max_range', 6n)).toEqual({ successful: true, reason: '' });
    const { status: after } = await node.send(cloudAt(2));
    expect(after.points).toBeLessThan(0.9 * before.points);
    const event = await until(async () => {
      await node.set('max_range', 6n);
      return events.find(({ changed_parameters }) => changed_parameters.length);
    }, 50);
    expect(event).toMatchObject({
      node: node.name,
      changed_parameters: [{ name: 'max_range', value: { type: 3, double_value: 6 } }],
    });
  });

  it.each([
    ['max_range', 5000, 'max_range must be a number from 1 to 1000 m, not 5000'],
    ['max_range', NaN, 'max_range must be a number from 1 to 1000 m, not NaN'],
    ['max_range', 'far', 'max_range must be a number from 1 to 1000 m, not "far"'],
    ['min_range', 80, 'must be less than max_range'],
    ['queue_size', 2.5, 'queue_size must be an integer from 1 to 100, not 2.5'],
    ['odom_frame', 'map', 'odom_frame is read-only'],
    ['max_rang', 30, 'did you mean "max_range"?'],
  ])('of %s to %s is refused with the reason', async (name, value, reason) => {
    const before = await node.get(name);
    expect(await node.set(name, value)).toEqual({
      successful: false,
      reason: expect.stringContaining(reason),
    });
    expect(await node.get(name)).toBe(before);
  });

  it('can choose a solver of higher degree', async () => {
    await node.set('max_range', 50);
    expect((await node.set('solver_degree', 8n)).successful).toBe(true);
    expect((await node.send(cloudAt(3))).status.state).toBe('tracking');
  });

  it('cannot delete a parameter', async () => {
    const { results } = await node.call('set_parameters', { parameters: [{ name: 'deskew' }] });
    expect(results[0].successful).toBe(false);
  });

  it('is all or nothing when atomic', async () => {
    const set = async (values) => {
      const parameters = Object.entries(values).map(parameterMessage);
      return (await node.call('set_parameters_atomically', { parameters })).result.successful;
    };
    expect(await set({ min_range: 2, voxel_size: -1 })).toBe(false);
    expect(await node.get('min_range')).toBe(0.7);
    expect(await set({ min_range: 90, max_range: 95.5, odom_frame: 'one/odom' })).toBe(true);
    expect(await node.get('max_range')).toBe(95.5);
  });
});

describe('a bad start', () => {
  it.each([
    [['-p', 'max_range:=-1'], 'error: -p max_range:=-1: max_range must be a number from 1 to 1000'],
    [['--params-file', 'absent.yaml'], 'error: absent.yaml: no such file'],
    [['--no-such-flag'], '--no-such-flag'],
  ])('with %j ends with the cause', async (args, cause) => {
    const failing = world.launch({ name: 'failing', args });
    expect(await failing.exited).toEqual({ status: 1, signal: null });
    expect(failing.log).toContain(cause);
    expect(failing.log.trim().split('\n')).toHaveLength(1);
  });
});
