import { readFileSync } from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { encodeCloud } from '../../../src/formats/clouds/encodeCloud.js';
import { nsFromStamp } from '../../../src/formats/clouds/stamp.js';
import { withStamps } from '../../../src/ros/demo/demoInput.js';
import { onLocalhostOnly } from '../../../src/ros/demo/demoProcesses.js';
import { atRecordedPace } from '../../../src/ros/player/atRecordedPace.js';
import { preferLargeCloudProfile } from '../../../src/ros/player/largeCloudProfile.js';

const clock = vi.hoisted(() => ({ milliseconds: 0, timerLateness: 0 }));
vi.mock('node:timers/promises', () => ({
  setTimeout: async (milliseconds) =>
    void (clock.milliseconds += milliseconds + clock.timerLateness),
}));
afterEach(() => vi.restoreAllMocks());

describe('atRecordedPace', () => {
  /** When each entry comes out, on a clock that only sleeping and reading advance. */
  async function schedule(
    recordedMs,
    rate,
    readingMs = [],
    { kinds = [], timerLateness = 0 } = {},
  ) {
    Object.assign(clock, { milliseconds: 0, timerLateness });
    vi.spyOn(performance, 'now').mockImplementation(() => clock.milliseconds);
    async function* entries() {
      for (const [index, milliseconds] of recordedMs.entries()) {
        clock.milliseconds += readingMs[index] ?? 0;
        yield {
          recordedNs: BigInt(milliseconds) * 1_000_000n,
          ...(kinds[index] && { kind: kinds[index] }),
        };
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

  it('keeps its pace through a 1 kHz IMU, on timers that are late', async () => {
    const recordedMs = Array.from({ length: 1001 }, (_, k) => k);
    const times = await schedule(recordedMs, 1, [], {
      kinds: recordedMs.map(() => 'imu'),
      timerLateness: 2,
    });
    expect(times.at(-1)).toBeLessThanOrEqual(1002);
  });

  it('does not wait out the years after a /tf_static recorded at zero', async () => {
    expect(await schedule([0, 1e12, 1e12 + 100], 1, [], { kinds: ['tf_static'] })).toEqual([
      0, 0, 100,
    ]);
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

  it.each([
    ['jazzy', 'FASTRTPS_DEFAULT_PROFILES_FILE'],
    ['kilted', 'FASTDDS_DEFAULT_PROFILES_FILE'],
  ])('plays on %s with our profile as %s, unless the user has one', (ROS_DISTRO, variable) => {
    const settingsFor = (env) => (preferLargeCloudProfile(env), env);
    const env = settingsFor({ ROS_DISTRO });
    expect(Object.keys(env)).toEqual(['ROS_DISTRO', variable]);
    expect(readFileSync(env[variable], 'utf8')).toContain('<profiles');
    const own = { ROS_DISTRO, FASTRTPS_DEFAULT_PROFILES_FILE: 'mine.xml' };
    expect(settingsFor({ ...own })).toEqual(own);
  });
});
