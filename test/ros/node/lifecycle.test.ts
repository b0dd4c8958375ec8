import { beforeAll, describe, expect, it } from 'vitest';
import { identityPose } from '../../../src/geometry/pose.js';
import { expectPose, play, poseOf, TRACKING, trueMotion } from '../support/drive.js';
import { CLOUD, rosWorld } from '../support/nodeUnderTest.js';
import { until } from '../support/robot.js';

const world = rosWorld();

describe('under a lifecycle manager', () => {
  let node;
  const state = async () => (await node.call('get_state')).current_state.label;
  const change = async (transition) => (await node.call('change_state', { transition })).success;
  const subscribed = async () => (await world.robot.ask('reliabilities', node.input)).length;

  beforeAll(async () => {
    const args = ['-p', 'autostart:=false', '-p', 'input_reliability:=reliable'];
    node = await world.launch({ args }).attach({ best_effort: true });
  });

  it('waits unconfigured, and survives a transition that it cannot make', async () => {
    expect(await state()).toBe('unconfigured');
    const ACTIVATE = 3;
    expect(await change({ id: ACTIVATE })).toBe(false);
    expect(await change({ label: 'activate' })).toBe(false);
    expect(await node.call('reset')).toMatchObject({ success: false });
    expect(await state()).toBe('unconfigured');
  });

  it('lists its transitions, from here and in all', async () => {
    const list = async (service) =>
      (await node.call(service)).available_transitions.map(
        ({ start_state, transition, goal_state }) =>
          [start_state, transition, goal_state].map(({ label }) => label).join(' '),
      );
    expect(await list('get_available_transitions')).toEqual([
      'unconfigured configure configuring',
      'unconfigured shutdown shuttingdown',
    ]);
    expect(await list('get_transition_graph')).toContain('active deactivate deactivating');
  });

  it('subscribes only once active', async () => {
    expect(await change({ label: 'configure' })).toBe(true);
    await node.diagnostics(({ message }) => message === 'inactive');
    expect(await subscribed()).toBe(0);
    expect(await change({ label: 'activate' })).toBe(true);
    await until(subscribed);
  });

  it('keeps to the reliability that it is given, and says why no clouds come', async () => {
    const cause = 'its publisher is best effort, but input_reliability is reliable';
    await node.diagnostics(({ message }) => message === `no clouds yet on /points; ${cause}`);
    expect(await world.robot.ask('reliabilities', node.input)).toEqual(['RELIABLE']);
  });

  it('keeps its map while inactive, and loses it on cleanup', async () => {
    await world.robot.ask('advertise', CLOUD, node.input, {});
    const [{ odometry: first }] = await play(await node.handshake(), 0, 10);
    expect(await change({ label: 'deactivate' })).toBe(true);
    await until(async () => !(await subscribed()));
    expect(await change({ label: 'activate' })).toBe(true);
    const [{ status, odometry }] = await play(await node.handshake(), 10, 11);
    expect(status.state).toBe('tracking');
    expectPose(poseOf(odometry), trueMotion(first, odometry), TRACKING);

    for (const label of ['deactivate', 'cleanup', 'configure', 'activate']) {
      expect(await change({ label }), label).toBe(true);
    }
    const [fresh] = await play(await node.handshake(), 11, 12);
    expect(fresh.status.state).toBe('initializing');
    expectPose(poseOf(fresh.odometry), identityPose());
  });

  it('shuts down, and exits 0 on SIGINT', async () => {
    expect(await change({ label: 'shutdown' })).toBe(true);
    expect(await state()).toBe('finalized');
    expect(await node.stop('SIGINT')).toEqual({ status: 0, signal: null });
  });
});
