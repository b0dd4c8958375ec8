import { describe, expect, it } from 'vitest';
import { Health } from '../../../../src/ros/node/outputs/health.js';

const input = { topic: '/points', reliability: 'reliable', explainSilence: () => 'why' };
const header = { stamp: { sec: 0, nanosec: 0 }, frame_id: 'lidar' };

/** One cloud every 100 ms, each answered 4 ms later with the next state. */
function after(...states) {
  const health = new Health();
  states.forEach((state, index) => {
    health.noteArrival(100 * index);
    const message = state === 'tracking' ? '' : 'cause';
    health.noteStatus({ header, state, message }, 100 * index, 100 * index + 4);
  });
  return (now) => health.report('node', { input }, now);
}

describe('Health', () => {
  it('measures rate and latency', () => {
    const { values } = after(...Array(11).fill('tracking'))(1050);
    expect(values).toContainEqual({ key: 'Input rate (Hz)', value: '10.0' });
    expect(values).toContainEqual({ key: 'Mean latency (ms)', value: '4.0' });
  });

  it.each([
    [['tracking'], 200, 0, 'tracking'],
    [['degenerate'], 200, 1, 'degenerate: cause'],
    [['lost'], 200, 2, 'lost: cause'],
    [['dropped', 'tracking'], 200, 1, 'tracking; dropping clouds: cause'],
    [['dropped', ...Array(60).fill('tracking')], 6100, 0, 'tracking'],
    [[], 200, 1, 'no clouds yet on /points; why'],
    [['tracking'], 7000, 2, 'no clouds for 7 s on /points; why'],
  ])('sums up case %#', (states, now, level, message) => {
    expect(after(...states)(now)).toMatchObject({ level, message });
  });
});
