import path from 'node:path';
import { threeDigits } from '../../src/evaluation/describeErrors.js';
import type { TrajectoryErrors } from '../../src/evaluation/metrics.js';
import { readTrajectory } from '../../src/formats/text/trajectory.js';
import type { StampedPose } from '../../src/geometry/pose.js';
import { withReadings } from '../accuracy/inputs.js';
import { errorsOf } from '../accuracy/measures.js';
import { matrixOf } from '../accuracy/tracks.js';
import { progress } from '../command.js';
import { table } from '../markdown.js';
import { plot } from '../paper/plot.js';
import { PeerStopped, runPeer } from '../peers/runPeer.js';
import { PEERS, settingsOf, TITLES, tunedForSpeed } from '../peers/settings.js';
import type { PeerName, PeerSettings } from '../peers/settings.js';
import { optionsFor, type Scene } from './scenes.js';
import { slowestOverMean, timeRun, typicalRun } from './timeRun.js';

export interface Entrant {
  peer: PeerName;
  variant: 'usual' | 'tuned' | 'scan to scan';
  settings: PeerSettings;
}

interface Result {
  system: keyof typeof TITLES;
  variant: string;
  /** A scan. These three are absent for a peer that gave up. */
  milliseconds?: number;
  peakMegabytes?: number;
  errors?: TrajectoryErrors;
}

export interface Race {
  scene: Scene;
  /** Ours comes first. */
  results: Result[];
  ourSeconds: number[];
  slowestOverMean: number;
}

/** RKO-LIO runs only where there is an IMU. */
export function peersFor({ input }: Scene): PeerName[] {
  return input.imu ? [...PEERS, 'rko-lio'] : [...PEERS];
}

/** Each peer with its usual settings for the place, and tuned for speed. */
export function entrantsFor(scene: Scene): Entrant[] {
  const { place, imu } = scene.input;
  return peersFor(scene).flatMap((peer) => {
    const usual = { ...settingsOf(peer, place), lidar_from_imu: imu && matrixOf(imu.lidarFromImu) };
    const entrants: Entrant[] = [
      { peer, variant: 'usual', settings: usual },
      { peer, variant: 'tuned', settings: tunedForSpeed(peer, usual) },
    ];
    if (peer === 'small_gicp' && place === 'kitti') {
      entrants.push({ peer, variant: 'scan to scan', settings: { ...usual, scan_to_scan: true } });
    }
    return entrants;
  });
}

/** We run before and after each peer, so that a machine whose speed wanders favours nobody. */
export async function race(
  scene: Scene,
  entrants: Entrant[],
  out: string,
  cores: number[],
): Promise<Race> {
  const { input, folder } = scene;
  const resultOf = (run: { seconds: number; peakMegabytes: number }, poses: StampedPose[]) => ({
    milliseconds: (1000 * run.seconds) / input.scanCount,
    peakMegabytes: run.peakMegabytes,
    errors: input.reference.length > 0 ? errorsOf(poses, input.reference) : undefined,
  });
  const runOurs = () => timeRun(folder, out, cores, [], optionsFor(scene));
  const ourRuns = [await runOurs()];
  const results: Result[] = [];
  for (const [k, { peer, variant, settings }] of entrants.entries()) {
    progress(`${scene.title}: ${peer}, ${variant}`);
    const run = await runPeer(peer, settings, withReadings(input), cores).catch((error) => {
      if (!(error instanceof PeerStopped)) throw error;
    });
    results.push({ system: peer, variant, ...(run && resultOf(run, run.poses)) });
    if (entrants[k + 1]?.peer !== peer) ourRuns.push(await runOurs());
  }
  const { poses, stampsNs } = readTrajectory(path.join(out, 'poses.tum'));
  const ourPoses = poses.map((pose, k) => ({ stampNs: stampsNs![k], pose }));
  results.unshift({ system: 'sylvester', variant: '', ...resultOf(typicalRun(ourRuns), ourPoses) });
  const ourSeconds = ourRuns.map(({ seconds }) => seconds);
  return { scene, results, ourSeconds, slowestOverMean: slowestOverMean(ourRuns) };
}

export function describeRace({ results, ourSeconds, slowestOverMean }: Race): string {
  const figure = (value?: number) => (value === undefined ? '' : threeDigits(value));
  const rows = results.map(({ system, variant, milliseconds, peakMegabytes, errors }) => [
    [TITLES[system], variant].filter(Boolean).join(', '),
    figure(milliseconds) || 'gave up',
    figure(milliseconds && milliseconds / results[0].milliseconds!),
    figure(errors?.ate),
    figure(errors?.frame.metres),
    figure(errors?.frame.degrees),
    peakMegabytes?.toFixed(0) ?? '',
  ]);
  const heading = ['System', 'ms a scan', 'Times ours', 'ATE, m', 'm a frame', '° a frame', 'MB'];
  return `${table(heading, rows)}

Our runs took ${ourSeconds.map(threeDigits).join(', ')} s. Our slowest scan after the first second took ${threeDigits(slowestOverMean)} times the mean.`;
}

/** Error against time, as SVG: a panel for each scene, in which a line joins a peer's settings. */
export function plotRaces(races: Race[]): string {
  const panels = races.map(({ scene, results }) => {
    const finished = results.filter(({ errors }) => errors);
    const series = [...new Set(results.map(({ system }) => system))].map((system) => {
      const own = finished
        .filter((result) => result.system === system)
        .sort((a, b) => a.milliseconds! - b.milliseconds!);
      const x = own.map(({ milliseconds }) => milliseconds!);
      return { name: TITLES[system], x, values: own.map(({ errors }) => errors!.ate) };
    });
    const title = `${scene.title}: ATE, m`;
    return { title, xLabel: 'ms a scan, on one core', x: [], series, logX: true, logY: true };
  });
  return plot(panels);
}
