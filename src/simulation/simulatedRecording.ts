import { DATATYPE, type PointCloud, type PointField } from '../formats/clouds/pointCloud.js';
import type { BagTopic, RecordedMessage, Recording } from '../formats/recording.js';
import { ROBOT_TYPES } from '../formats/robotMessages.js';
import { stampFromNs } from '../formats/clouds/stamp.js';
import type { StampedPose } from '../geometry/pose.js';
import { FRAMES, robotMessages, type Robot } from './robotMessages.js';
import { DRIVERS, field, type Driver, type DriverName } from './sensors/drivers.js';
import { columnSeconds } from './sensors/lidar.js';
import { hasReturn, type Simulation } from './simulation.js';

/** Dense enough that interpolation is off by under 0.1 mm and 0.01° in the briskest scenario. */
const REFERENCE_POSES_PER_SWEEP = 10;
const COORDINATES = ['x', 'y', 'z'].map((name, axis) => field(name, 4 * axis, DATATYPE.float32));

/**
 * A simulation as the clouds that a vendor's driver would publish, with the truth as reference.
 * With a `robot`, it has that robot's topics too.
 */
export function simulatedRecording(
  simulation: Simulation,
  driver: DriverName = 'velodyne',
  robot?: Robot,
): Recording {
  const messages = robot ? robotMessages(simulation, robot) : [];
  // eslint-disable-next-line @typescript-eslint/require-await -- the interface is asynchronous
  async function* cloudsAmong<Other extends { recordedNs: bigint }>(others: Other[]) {
    let next = 0;
    for (let index = 0; index < simulation.scanCount; index++) {
      const recordedNs = simulation.stampAt(simulation.startOf(index + 1));
      while (next < others.length && others[next].recordedNs <= recordedNs) yield others[next++];
      yield { cloud: simulatedCloud(simulation, index, driver), recordedNs };
    }
    yield* others.slice(next);
  }
  return {
    format: `simulation (${driver})`,
    scanCount: simulation.scanCount,
    reference: denseTruth(simulation),
    warnings: [],
    clouds: () => cloudsAmong<never>([]),
    ...(robot && {
      topics: topicsOf(messages),
      entries: (topics) => cloudsAmong(messages.filter(({ topic }) => topics.includes(topic))),
    }),
    close: () => Promise.resolve(),
  };
}

function topicsOf(messages: RecordedMessage[]): BagTopic[] {
  const topics = new Map<string, Required<BagTopic>>();
  for (const { topic: name, kind } of messages) {
    topics.set(name, { name, type: ROBOT_TYPES[kind], count: (topics.get(name)?.count ?? 0) + 1 });
  }
  return [...topics.values()];
}

/** One sweep, as the named driver would publish it. */
export function simulatedCloud(
  simulation: Simulation,
  index: number,
  name: DriverName,
): PointCloud {
  const driver: Driver = DRIVERS[name];
  const { pointStep, organized } = driver;
  const { beams, columns } = simulation.lidar;
  const { points, times, stampNs: startNs } = simulation.sweep(index);
  const stampSeconds = driver.stampsAt === 'end' ? times[times.length - 1] : 0;
  const stampNs = startNs + BigInt(Math.round(stampSeconds * 1e9));
  const roundedStampNs = Number(stampNs);
  const view = new DataView(new ArrayBuffer(times.length * pointStep));
  let count = 0;
  for (let ray = 0; ray < times.length; ray++) {
    if (!driver.keepsMisses && !hasReturn(points, ray)) continue;
    const beam = ray % beams;
    const ring = organized ? beams - 1 - beam : beam;
    const at = pointStep * (organized ? ring * columns + (ray - beam) / beams : count);
    for (let axis = 0; axis < 3; axis++)
      view.setFloat32(at + 4 * axis, points[3 * ray + axis], true);
    write(view, at, driver.ring, ring);
    write(view, at, driver.time, driver.timeValue(times[ray] - stampSeconds, roundedStampNs));
    count++;
  }
  const width = organized ? columns : count;
  const fields = [...COORDINATES, ...driver.others, driver.ring, driver.time];
  return {
    header: { stamp: stampFromNs(stampNs), frame_id: FRAMES.lidar },
    height: organized ? beams : 1,
    width,
    fields: fields.sort((a, b) => a.offset - b.offset),
    is_bigendian: false,
    point_step: pointStep,
    row_step: width * pointStep,
    data: new Uint8Array(view.buffer, 0, count * pointStep),
    is_dense: true,
  };
}

function write(view: DataView, point: number, { offset, datatype }: PointField, value: number) {
  if (datatype === DATATYPE.uint8) view.setUint8(point + offset, value);
  else if (datatype === DATATYPE.uint16) view.setUint16(point + offset, value, true);
  else if (datatype === DATATYPE.uint32) view.setUint32(point + offset, value, true);
  else if (datatype === DATATYPE.float32) view.setFloat32(point + offset, value, true);
  else view.setFloat64(point + offset, value, true);
}

/** Evenly spaced true poses that span every sweep, one of them at the middle of each. */
function denseTruth(simulation: Simulation): StampedPose[] {
  const { lidar, scanCount } = simulation;
  const firstMiddle = simulation.startOf(0) + columnSeconds(lidar, lidar.columns - 1) / 2;
  const step = 1 / (lidar.rateHz * REFERENCE_POSES_PER_SWEEP);
  return Array.from({ length: scanCount * REFERENCE_POSES_PER_SWEEP + 1 }, (_, k) => {
    const stampNs = simulation.stampAt(firstMiddle + (k - REFERENCE_POSES_PER_SWEEP / 2) * step);
    return { stampNs, pose: simulation.truthAt(stampNs) };
  });
}
