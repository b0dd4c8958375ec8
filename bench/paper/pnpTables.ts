import { table } from '../markdown.js';
import { figure, largest, meanAndDeviation, meanError, median, poseError } from './measure.js';
import { judge, OURS, REFINED, solveWithOurs, type Outcome } from './pnpMethods.js';
import type { PnPTrial } from './pnpTrials.js';

/** The methods that were run, then rows quoted from the paper, from their mean rotation error on. */
export function errorTable(outcomes: Map<string, Outcome>, quoted: string[][]): string {
  const heading = ['Rotation (°)', 'Worst (°)', 'Translation (m)', 'Worst (m)'];
  const run = [...outcomes.values()].map(({ method, errors, flipped, unanswered }) => {
    const cells = (['degrees', 'metres'] as const).flatMap((key) => {
      const values = errors.map((error) => error[key]);
      return [meanAndDeviation(values, 4), figure(largest(values))];
    });
    return [method, 'run', ...cells, String(flipped), String(unanswered)];
  });
  return table(
    ['Method', 'Source', ...heading, 'Flipped', 'No answer'],
    [...run, ...quoted.map(([method, ...cells]) => [method, 'quoted', ...cells, '', ''])],
  );
}

/** Our mean rotation error over SQPnP's: the same cost, so 1 unless one of them misses its minimum. */
export function ratiosToSqpnp(outcomes: Map<string, Outcome>): string[] {
  const meanOf = (method: string) => meanError(outcomes.get(method)!.errors).degrees;
  return [OURS, REFINED].map((method) => (meanOf(method) / meanOf('SQPnP')).toFixed(4));
}

export function verdict(outcomes: Map<string, Outcome>): string {
  const [ours, refined] = ratiosToSqpnp(outcomes);
  const medianOf = (method: string) => median(outcomes.get(method)!.errors.map((e) => e.degrees));
  const medians = [OURS, REFINED].map((each) => (medianOf(each) / medianOf('SQPnP')).toFixed(4));
  return (
    `Mean rotation error as a multiple of SQPnP's: ${ours}, and ${refined} with the refinement. ` +
    `Median: ${medians.join(' and ')}.`
  );
}

/** The three degrees on a few trials, without the polish that would hide any difference. */
export function degreeTable(trials: PnPTrial[]): string {
  const { poses } = solveWithOurs(OURS, trials, {});
  const rows = ([7, 8, 9] as const).map((degree) => {
    const outcome = judge(solveWithOurs('', trials, { degree, polish: false }), trials);
    const gaps = outcome.poses.map((pose, i) =>
      pose && poses[i] ? poseError(pose, poses[i]).degrees : Infinity,
    );
    const { degrees, metres } = meanError(outcome.errors);
    const cells = [figure(degrees, 4), figure(metres, 4), figure(largest(gaps))];
    return [String(degree), String(trials.length), ...cells];
  });
  const heading = ['Rotation (°)', 'Translation (m)', 'Farthest from the default (°)'];
  return table(['Degree, unpolished', 'Trials', ...heading], rows);
}
