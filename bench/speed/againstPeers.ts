import { threeDigits } from '../../src/evaluation/describeErrors.js';
import type { Input } from '../accuracy/inputs.js';
import { errorsOf } from '../accuracy/measures.js';
import { progress } from '../command.js';
import { table } from '../markdown.js';
import { runPeer, type PeerRun } from '../peers/runPeer.js';
import { PEERS, settingsOf, TITLES, type PeerName } from '../peers/settings.js';
import { timeRun, typicalRun } from './timeRun.js';

export interface Race {
  markdown: string;
  kissMilliseconds: number;
}

export function timePeer(peer: PeerName, input: Input, cores: number[]): Promise<PeerRun> {
  progress(`${peer} on ${cores.length} of the cores`);
  return runPeer(peer, settingsOf(peer, input.place), input.scans(), cores);
}

/** We run before and after each peer, so that a machine whose speed wanders favours nobody. */
export async function againstPeers(
  input: Input,
  folder: string,
  out: string,
  cores: number[],
): Promise<Race> {
  const ourRuns = [await timeRun(folder, out, cores)];
  const peerRuns = new Map<PeerName, PeerRun>();
  for (const peer of PEERS) {
    peerRuns.set(peer, await timePeer(peer, input, cores));
    ourRuns.push(await timeRun(folder, out, cores));
  }
  const ours = typicalRun(ourRuns);
  const perScan = (seconds: number) => (1000 * seconds) / input.scanCount;
  const line = (title: string, run: { seconds: number; peakMegabytes: number }, ate?: number) => [
    title,
    threeDigits(run.seconds),
    threeDigits(perScan(run.seconds)),
    threeDigits(run.seconds / ours.seconds),
    run.peakMegabytes.toFixed(0),
    ate === undefined ? 'no reference' : threeDigits(ate),
  ];
  const ateOf = ({ poses }: PeerRun) =>
    input.reference.length > 0 ? errorsOf(poses, input.reference).ate : undefined;
  const results = table(
    ['System', 'Time, s', 'ms a scan', 'Times ours', 'Peak memory, MB', 'ATE, m'],
    [
      line(TITLES.sylvester, ours, ours.summary.errors?.ate_m),
      ...[...peerRuns].map(([peer, run]) => line(TITLES[peer], run, ateOf(run))),
    ],
  );
  const times = ourRuns.map(({ seconds }) => threeDigits(seconds)).join(', ');
  return {
    markdown: `${results}\n\nOur time is the second slowest of ${times} s.`,
    kissMilliseconds: perScan(peerRuns.get('kiss-icp')!.seconds),
  };
}
