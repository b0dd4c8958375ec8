import { decodeCloud } from '../../src/formats/clouds/decodeCloud.js';
import { openRecording } from '../../src/formats/openRecording.js';
import type { Recording } from '../../src/formats/recording.js';
import type { Pose, StampedPose } from '../../src/geometry/pose.js';
import { Random } from '../../src/geometry/random.js';
import type { Scan } from '../../src/odometry/scan/scan.js';
import { selectPoints, withGaps } from '../../src/simulation/scanStreams.js';
import type { SimulatedImuReading } from '../../src/simulation/sensors/imu.js';
import type { DriverName } from '../../src/simulation/sensors/drivers.js';
import { simulatedRecording } from '../../src/simulation/simulatedRecording.js';
import type { Simulation } from '../../src/simulation/simulation.js';
import { instantOf, type FedScan } from '../peers/runPeer.js';
import type { Place } from '../peers/settings.js';

/** Scans that every system is given alike. */
export interface Input {
  /** Unique, and fit for a file's name. */
  name: string;
  place: Place;
  /** Before any gaps are cut. */
  scanCount: number;
  /** Empty where there is none. */
  reference: StampedPose[];
  isSimulated?: boolean;
  imu?: { lidarFromImu: Pose; readings: SimulatedImuReading[] };
  /** A scan is valid until the next one is asked for. */
  scans(): AsyncIterable<Scan>;
}

export async function recorded(name: string, path: string, place: Place): Promise<Input> {
  const recording = await openRecording(path);
  await recording.close();
  return inputOf(name, place, recording, () => openRecording(path));
}

export function simulated(
  name: string,
  simulation: Simulation,
  place: Place,
  driver: DriverName = 'velodyne',
): Input {
  const recording = simulatedRecording(simulation, driver);
  return { ...inputOf(name, place, recording, async () => recording), isSimulated: true };
}

export function everyNth(input: Input, step: number): Input {
  async function* scans() {
    let index = 0;
    for await (const scan of input.scans()) if (index++ % step === 0) yield scan;
  }
  const scanCount = Math.ceil(input.scanCount / step);
  return { ...input, name: `${input.name}-every-${step}`, scanCount, scans };
}

/** The last scan first, on a clock that still runs forwards. For scans without point times. */
export function backwards(input: Input): Input {
  async function* scans() {
    const all = await loaded(input);
    const sumOfEnds = all[0].stampNs + all[all.length - 1].stampNs;
    yield* all.reverse().map((scan) => ({ ...scan, stampNs: sumOfEnds - scan.stampNs }));
  }
  return { ...input, name: `${input.name}-backwards`, reference: [], scans };
}

/** The first `scanCount` scans, of which `seconds` go missing after every `kept`. */
export function gapped(
  input: Input,
  seconds: number,
  kept: number,
  scanCount = input.scanCount,
): Input {
  async function* scans() {
    yield* withGaps(await loaded(input, scanCount), seconds, kept);
  }
  return { ...input, name: `${input.name}-gaps-${seconds}`, scanCount, scans };
}

/** Every `step`th of KITTI's 64 lasers from `first` on. The scans must be in their files' order. */
export function someLasers(input: Input, step: number, first: number): Input {
  async function* scans() {
    for await (const scan of input.scans()) {
      let [laser, wasRight] = [0, false];
      yield selectPoints(scan, (x, y) => {
        // Each laser's turn begins straight ahead, and runs anticlockwise.
        if (wasRight && y >= 0 && x > 0) laser++;
        wasRight = y < 0;
        return laser % step === first;
      });
    }
  }
  return { ...input, name: `${input.name}-lasers-${step}-${first}`, scans };
}

/** `count` points of each scan, drawn at random. */
export function somePoints(input: Input, count: number): Input {
  async function* scans() {
    const random = new Random(1);
    for await (const scan of input.scans()) {
      const total = scan.points.length / (scan.stride ?? 3);
      let wanted = count;
      yield selectPoints(
        scan,
        (_x, _y, _z, k) => random.uniform(0, total - k) < wanted && wanted-- > 0,
      );
    }
  }
  return { ...input, name: `${input.name}-points-${count}`, scans };
}

/** Each scan with the readings that the input's IMU has made since the scan before. */
export async function* withReadings(input: Input): AsyncGenerator<FedScan> {
  const readings = input.imu?.readings ?? [];
  let given = 0;
  for await (const scan of input.scans()) {
    const endNs = instantOf(scan, 'end');
    const from = given;
    while (given < readings.length && (given === 0 || readings[given - 1].stampNs <= endNs))
      given++;
    yield { ...scan, imu: readings.slice(from, given) };
  }
}

export async function loaded(input: Input, most = Infinity): Promise<Scan[]> {
  const all: Scan[] = [];
  for await (const scan of input.scans()) {
    if (all.push({ ...scan, points: scan.points.slice() }) === most) break;
  }
  return all;
}

function inputOf(
  name: string,
  place: Place,
  { scanCount = 0, reference = [] }: Recording,
  open: () => Promise<Recording>,
): Input {
  async function* scans() {
    const recording = await open();
    try {
      for await (const { cloud, fault } of recording.clouds()) {
        if (!cloud) throw new Error(fault);
        yield decodeCloud(cloud);
      }
    } finally {
      await recording.close();
    }
  }
  return { name, place, scanCount, reference, scans };
}
