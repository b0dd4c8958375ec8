import { afterEach, describe, expect, it, vi } from 'vitest';
import { encodeCloud } from '../../../src/formats/clouds/encodeCloud.js';
import { nsFromStamp } from '../../../src/formats/clouds/stamp.js';
import { withStamps } from '../../../src/ros/demo/demoInput.js';
import { onLocalhostOnly } from '../../../src/ros/demo/demoProcesses.js';
import { atRecordedPace, preferLargeCloudProfile } from '../../../src/ros/player/player.js';

const clock = vi.hoisted(() => ({ milliseconds: 0 }));
vi.mock('node:timers/promises', () => ({
  setTimeout: async (milliseconds) => void (clock.milliseconds += milliseconds),
}));
afterEach(() => vi.restoreAllMocks());

describe('atRecordedPace', () => {
  /** When each entry comes out, on a clock that only sleeping and reading advance. */
  async function schedule(recordedMs, rate, readingMs = []) {
    clock.milliseconds = 0;
    vi.spyOn(performance, 'now').mockImplementation(() => clock.milliseconds);
    async function* entries() {
      for (const [index, milliseconds] of recordedMs.entries()) {
        clock.milliseconds += readingMs[index] ?? 0;
        yield { recordedNs: BigInt(milliseconds) * 1_000_000n };
      }
    }
    const times = [];
    for await (const entry of atRecordedPace(entries(), rate))
      times.push(entry && clock.milliseconds);
    return times;
  }

  it('scales the recorded intervals, whatever the reading costs', async () => {
    expect(await schedule([500, 600, 900], 1)).toEqual([0, 100, 400]);
    expect(await schedule([500, 600, 900], 2, [0, 20, 20])).toEqual([0, 50, 200]);
  });

  it('sends no burst after a stall, and does not wait for a clock that jumped back', async () => {
    expect(await schedule([0, 100, 200, 300], 1, [0, 1000])).toEqual([0, 1000, 1100, 1200]);
    expect(await schedule([900, 0, 100], 1)).toEqual([0, 0, 100]);
  });
});

describe('withStamps', () => {
  /** The stamp and the first coordinate of each cloud, from a reader that reuses its bytes. */
  async function stamped(stamps) {
    const reused = encodeCloud({ stampNs: 0n, points: new Float32Array(3) }, 'lidar');
    async function* entries() {
      for (const [index, nanosec] of stamps.entries()) {
        reused.data[0] = index;
        const cloud = { ...reused, header: { stamp: { sec: 0, nanosec } } };
        yield { cloud, recordedNs: 100n + BigInt(index) };
      }
    }
    const found = [];
    for await (const { cloud } of withStamps(entries())) {
      expect(cloud.data[0]).toBe(found.length);
      found.push(Number(nsFromStamp(cloud.header.stamp)));
    }
    return found;
  }

  it('gives an unstamped recording its record times', async () => {
    expect(await stamped([0, 0, 0])).toEqual([100, 101, 102]);
  });

  it('leaves a start at zero, and a stray zero, as they are', async () => {
    expect(await stamped([0, 5, 0, 0])).toEqual([0, 5, 0, 0]);
    expect(await stamped([0])).toEqual([0]);
  });
});

describe('network settings', () => {
  it('keeps the demo on localhost, whatever the user has set', () => {
    const env = { ROS_AUTOMATIC_DISCOVERY_RANGE: 'SUBNET', ROS_STATIC_PEERS: 'robot', HOME: 'h' };
    expect(onLocalhostOnly(env)).toEqual({ ROS_AUTOMATIC_DISCOVERY_RANGE: 'LOCALHOST', HOME: 'h' });
    expect(onLocalhostOnly({ ROS_DISTRO: 'humble' }).ROS_LOCALHOST_ONLY).toBe('1');
  });

  it('plays with our Fast DDS profile unless the user has chosen transports', () => {
    const profileFor = (env) => (preferLargeCloudProfile(env), env.FASTRTPS_DEFAULT_PROFILES_FILE);
    expect(profileFor({})).toMatch(/config\/fastdds\.xml$/);
    expect(profileFor({ FASTRTPS_DEFAULT_PROFILES_FILE: 'mine.xml' })).toBe('mine.xml');
    expect(profileFor({ ROS_LOCALHOST_ONLY: '1' })).toBeUndefined();
  });
});
