import { expect, it } from 'vitest';
import { freeNow } from '../../../src/ros/worker/cloudMemory.js';

it('frees arrays at once, two views of one buffer among them', () => {
  const [data, times] = [new Uint8Array(64), new Float32Array(4)];
  freeNow(data, new Float32Array(data.buffer, 16), times, undefined);
  expect([data.buffer.byteLength, times.buffer.byteLength]).toEqual([0, 0]);
});
