import { decodeCloud } from '../../src/formats/clouds/decodeCloud.js';
import { openRecording } from '../../src/formats/openRecording.js';
import type { Recording } from '../../src/formats/recording.js';
import type { StampedPose } from '../../src/geometry/pose.js';
import type { Scan } from '../../src/odometry/scan/scan.js';
import type { DriverName } from '../../src/simulation/sensors/drivers.js';
import { simulatedRecording } from '../../src/simulation/simulatedRecording.js';
import type { Simulation } from '../../src/simulation/simulation.js';
import type { Place } from '../peers/settings.js';

/** Scans that every system is given alike. */
export interface Input {
  /** Unique, and fit for a file's name. */
  name: string;
  place: Place;
  scanCount: number;
  /** Empty where there is none. */
  reference: StampedPose[];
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
  return inputOf(name, place, recording, async () => recording);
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
    const all: Scan[] = [];
    for await (const scan of input.scans()) all.push({ ...scan, points: scan.points.slice() });
    const sumOfEnds = all[0].stampNs + all[all.length - 1].stampNs;
    yield* all.reverse().map((scan) => ({ ...scan, stampNs: sumOfEnds - scan.stampNs }));
  }
  return { ...input, name: `${input.name}-backwards`, reference: [], scans };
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
