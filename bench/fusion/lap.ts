import { writeBag } from '../../src/formats/bags/writeBag.js';
import { readEntries, type RecordedEntry } from '../../src/formats/recording.js';
import { hallTour } from '../../src/simulation/hardScenarios.js';
import { attitude, type Path } from '../../src/simulation/paths/path.js';
import type { Lidar } from '../../src/simulation/sensors/lidar.js';
import { simulatedRecording } from '../../src/simulation/simulatedRecording.js';
import { Simulation } from '../../src/simulation/simulation.js';

export const LAP_SECONDS = 10;
const RADIUS = 2;

/** Ends as it began, so that it can be played round and round. */
const circling: Path = (seconds) => {
  const angle = (2 * Math.PI * seconds) / LAP_SECONDS;
  return {
    rotation: attitude(0, 0, (360 * seconds) / LAP_SECONDS),
    translation: [RADIUS * Math.sin(angle), -RADIUS * Math.cos(angle), 0],
  };
};

/** A robot that circles a hall. Calm motion is the scans' cheapest, so the readings cost most there. */
export function lapEntries(lidar: Partial<Lidar>, imuHz: number, seconds = LAP_SECONDS) {
  const simulation = new Simulation({ ...hallTour({ lidar, seconds }).setup, path: circling });
  const imu = { rateHz: imuHz, mounting: { x: 0.05, z: -0.1, roll: 180 } };
  const recording = simulatedRecording(simulation, 'velodyne', { imu, wheels: {} });
  const entries = readEntries(recording, ['/tf_static', '/imu', '/wheel_odom']);
  return { entries, startNs: simulation.stampAt(0) };
}

export async function writeLaps(
  file: string,
  entries: AsyncIterable<RecordedEntry>,
): Promise<void> {
  async function* whole() {
    for await (const entry of entries) if ('kind' in entry || entry.cloud) yield entry;
  }
  await writeBag(file, { topic: '/points', entries: whole() });
}
