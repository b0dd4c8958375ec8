import { describe, expect, it } from 'vitest';
import { nsFromStamp } from '../../src/formats/clouds/stamp.js';
import { associateByTime } from '../../src/evaluation/associate.js';
import { decodeCloud } from '../../src/formats/clouds/decodeCloud.js';
import { trajectoryOf } from '../../src/formats/text/trajectory.js';
import { angleBetween, RADIANS_PER_DEGREE } from '../../src/geometry/rotation.js';
import { norm, subtract } from '../../src/geometry/vector.js';
import { DRIVER_NAMES } from '../../src/simulation/sensors/drivers.js';
import { handheldSwings } from '../../src/simulation/scenarios.js';
import { hallTour } from '../../src/simulation/hardScenarios.js';
import { readEntries, robotTopics } from '../../src/formats/recording.js';
import { simulatedCloud, simulatedRecording } from '../../src/simulation/simulatedRecording.js';
import { hasReturn } from '../../src/simulation/simulation.js';

const simulation = handheldSwings({ seconds: 5, lidar: { beams: 8, columns: 100, dropout: 0.1 } });

/** Each return's coordinates, and when it was fired on the simulation's clock. */
function firingTimes({ stampNs, points, times, stride = 3 }) {
  const xyz = (k) => points.subarray(stride * k, stride * k + 3);
  const returns = [...times.keys()].filter((k) => hasReturn(xyz(k), 0));
  return new Map(returns.map((k) => [xyz(k).join(), simulation.secondsAt(stampNs) + times[k]]));
}

it.each(DRIVER_NAMES)('gives the same points at the same instants as %s', (driver) => {
  const expected = firingTimes(simulation.scan(7));
  const decoded = firingTimes(decodeCloud(simulatedCloud(simulation, 7, driver)));
  expect(decoded.size).toBe(expected.size);
  for (const [point, seconds] of expected) expect(decoded.get(point)).toBeCloseTo(seconds, 6);
});

describe('the drivers’ conventions', () => {
  function inspect(driver, field, read) {
    const cloud = simulatedCloud(simulation, 7, driver);
    const { offset } = cloud.fields.find(({ name }) => name === field);
    const bytes = Buffer.from(cloud.data);
    const last = bytes[read](bytes.length - cloud.point_step + offset);
    return { ...cloud, ...cloud.header.stamp, offset, first: bytes[read](offset), last };
  }

  it('Velodyne counts seconds back from a stamp at the end', () => {
    const cloud = inspect('velodyne', 'time', 'readFloatLE');
    expect(cloud).toMatchObject({ point_step: 22, height: 1, last: 0 });
    expect(cloud.first).toBeCloseTo(-0.099, 6);
    expect(cloud.nanosec / 1e9).toBeCloseTo(0.799, 6);
  });

  it('Ouster counts nanoseconds from the start, in a row for each beam, the highest first', () => {
    const cloud = inspect('ouster', 't', 'readUInt32LE');
    expect(cloud).toMatchObject({ point_step: 48, height: 8, width: 100, nanosec: 7e8, first: 0 });
    expect(cloud.last / 1e9).toBeCloseTo(0.099, 6);
    const heights = new Float32Array(cloud.data.buffer).filter((_, k) => k % 12 === 2);
    expect(Math.min(...heights.subarray(0, 100))).toBe(0);
    expect(Math.max(...heights.subarray(700))).toBe(0);
  });

  it.each([
    ['hesai', 1],
    ['livox', 1e9],
  ])('%s counts from the epoch, unaligned, in %d to the second', (driver, perSecond) => {
    const cloud = inspect(driver, 'timestamp', 'readDoubleLE');
    expect(cloud).toMatchObject({ point_step: 26, offset: 18, nanosec: 7e8 });
    expect(cloud.last / perSecond - cloud.sec).toBeCloseTo(0.799, 5);
  });
});

describe('simulatedRecording', () => {
  const recording = simulatedRecording(simulation, 'ouster');

  it('gives every scan, recorded when its sweep ends', async () => {
    const recorded = [];
    for await (const { recordedNs } of recording.clouds()) recorded.push(recordedNs);
    expect(recorded).toHaveLength(recording.scanCount);
    expect(simulation.secondsAt(recorded[49])).toBe(5);
  });

  it('has a reference that gives the truth at any instant of any sweep', () => {
    const stampsNs = Array.from({ length: 68 }, (_, k) => simulation.stampAt(k * 0.0746));
    const truth = { stampsNs, poses: stampsNs.map((stampNs) => simulation.truthAt(stampNs)) };
    const { estimate, reference } = associateByTime(truth, trajectoryOf(recording.reference));
    expect(estimate).toHaveLength(68);
    estimate.forEach(({ rotation, translation }, k) => {
      expect(norm(subtract(translation, reference[k].translation))).toBeLessThan(1e-4);
      expect(angleBetween(rotation, reference[k].rotation) / RADIANS_PER_DEGREE).toBeLessThan(0.01);
    });
  });
});

it('gives a robot’s topics among the clouds, in the order of their arrival', async () => {
  const simulation = hallTour({ seconds: 1, lidar: { columns: 20 }, mounting: { x: 0.2 } });
  const imu = { rateHz: 100, timeOffset: 0.03, mounting: { z: -0.1 } };
  const recording = simulatedRecording(simulation, 'ouster', { imu, wheels: {} });
  expect(robotTopics(recording).map(({ kind }) => kind)).toEqual(['tf_static', 'imu', 'odometry']);

  const entries = [];
  for await (const entry of readEntries(recording, ['tf_static', '/imu'])) entries.push(entry);
  const arrivals = entries.map(({ recordedNs }) => recordedNs);
  expect(arrivals).toEqual(arrivals.toSorted((a, b) => Number(a - b)));
  expect(entries.filter(({ cloud }) => cloud)).toHaveLength(10);
  expect(entries.filter(({ kind }) => kind === 'odometry')).toEqual([]);
  expect(entries[0].message.transforms).toMatchObject([
    { child_frame_id: 'lidar', transform: { translation: { x: 0.2, z: 0.8 } } },
    { child_frame_id: 'imu', transform: { translation: { z: -0.1 } } },
  ]);
  const readings = entries.filter(({ kind }) => kind === 'imu');
  expect(readings).toHaveLength(recording.topics[1].count);
  const { recordedNs, message } = readings[0];
  expect(nsFromStamp(message.header.stamp) - recordedNs).toBe(30_000_000n);
});
