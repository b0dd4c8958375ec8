import path from 'node:path';
import { readColmapModel } from './colmap/colmap.js';
import { InputError } from '../../src/formats/inputError.js';
import { progress } from '../command.js';
import { table } from '../markdown.js';
import { pairTrials, subsetTrials, viewOf, withNoise } from './eth3dTrials.js';
import { meanError } from './measure.js';
import { joinReports, reportSweep, type Report, type Settings, type Sweep } from './part.js';
import { compareMethods, type Outcome } from './pnpMethods.js';
import { degreeTable, errorTable, ratiosToSqpnp, verdict } from './pnpTables.js';
import type { PnPTrial } from './pnpTrials.js';
import { ETH3D_BY_COUNT, ETH3D_METHODS, ETH3D_PAIRS } from './quoted.js';

const COUNTS = [4, 5, 6, 7, 8, 9, 10, 25, 50, 100, 200];
const NOISES = [1, 2, 5, 10, 20];
const POINTS_UNDER_NOISE = 10;

/** PnP on real keypoints: the paper's image pairs, then by number of points, then by noise. */
export async function eth3d({ colmap, trials = 1000, slowTrials }: Settings): Promise<Report> {
  const models = colmap.map((folder) => readColmapModel(folder).map(viewOf));
  const views = models.flat();
  const holds = (count: number) => views.some(({ points }) => points.length >= count);
  if (!holds(POINTS_UNDER_NOISE)) {
    throw new InputError(
      `${colmap.join(', ')}: no image has ${POINTS_UNDER_NOISE} keypoints within 5 px of their 3D points`,
    );
  }
  const tens = subsetTrials(views, POINTS_UNDER_NOISE, trials);
  const names = colmap.map((folder) => path.basename(folder)).join(', ');
  const byCount = { title: 'Real keypoints', xLabel: 'Points', x: COUNTS.filter(holds) };
  return joinReports(
    `Models: ${names}; ${views.length} images. Means over ${trials} trials for each setting.`,
    ...(await imagePairs(pairTrials(models, trials), slowTrials)),
    await sweep({ ...byCount, logX: true, logY: true }, (n) => subsetTrials(views, n, trials)),
    '### Quoted from the paper, over all 25 scenes: mean error (° / m)',
    table(['Points', ...ETH3D_METHODS], ETH3D_BY_COUNT),
    await sweep({ title: '10 points', xLabel: 'Noise (px)', x: NOISES }, (noise) =>
      withNoise(tens, noise),
    ),
  );
}

async function imagePairs(trials: PnPTrial[], slowTrials: number): Promise<string[]> {
  if (trials.length === 0) return ['No two images share four points.'];
  progress(`ETH3D: ${trials.length} pairs of images`);
  const outcomes = await compareMethods(trials);
  return [
    `### Points shared with a reference image: ${trials.length} pairs`,
    errorTable(outcomes, ETH3D_PAIRS),
    verdict(outcomes),
    degreeTable(trials.slice(0, slowTrials)),
  ];
}

async function sweep(axes: Omit<Sweep, 'errors'>, trialsAt: (x: number) => PnPTrial[]) {
  const results: Map<string, Outcome>[] = [];
  for (const x of axes.x) {
    progress(`ETH3D: ${axes.xLabel} = ${x}`);
    results.push(await compareMethods(trialsAt(x)));
  }
  const errors = results.map(
    (outcomes) => new Map([...outcomes].map(([method, { errors }]) => [method, meanError(errors)])),
  );
  const rows = results.map((outcomes, i) => [
    String(axes.x[i]),
    ...ratiosToSqpnp(outcomes),
    ...[...outcomes.values()].map(({ flipped, unanswered }) => `${flipped} + ${unanswered}`),
  ]);
  return joinReports(
    reportSweep({ ...axes, errors }),
    `### ${axes.title}: rotation error ÷ SQPnP's, and trials flipped + unanswered`,
    table([axes.xLabel, '÷ SQPnP', 'Refined ÷ SQPnP', ...results[0].keys()], rows),
  );
}
