// The paper's 3D to 3D simulation: accuracy, and time.
import { Random } from '../../src/geometry/random.js';
import '../../src/solver/closedForm/allDegrees.js';
import { solvePose } from '../../src/solver/pose/solvePose.js';
import { progress } from '../command.js';
import { table } from '../markdown.js';
import { cpuMilliseconds, DEGREES, figure, meanError, median, poseError } from './measure.js';
import { joinReports, reportSweep, type Report, type Settings } from './part.js';
import { simulatePose } from './poseTrials.js';

const COUNTS = [100, 200, 400, 700, 1000];
const NOISES = [0, 0.05, 0.1, 0.2, 0.3];
const TIMED_COUNTS = [10, 30, 90, 300, 1000, 3000];
const COUNT_LABEL = 'Constraints N';

export function poseAccuracy({ trials = 1000, slowTrials }: Settings): Report {
  const few = Math.min(trials, slowTrials);
  const methods = [
    { name: `default (${trials} trials)`, count: trials, options: {} },
    ...DEGREES.map((degree) => ({
      name: `degree ${degree} (${few})`,
      count: few,
      options: { degree, polish: false },
    })),
  ];
  const errorsAt = (count: number, noise: number) => {
    progress(`3D to 3D: N = ${count}, noise ${noise} m`);
    return new Map(
      methods.map((method) => {
        const random = new Random(count);
        const errors = Array.from({ length: method.count }, () => {
          const { correspondences, truth } = simulatePose(random, count, noise);
          return poseError(solvePose(correspondences, method.options), truth);
        });
        return [method.name, meanError(errors)];
      }),
    );
  };
  const byCount = (noise: number) => ({
    xLabel: COUNT_LABEL,
    x: COUNTS,
    errors: COUNTS.map((count) => errorsAt(count, noise)),
  });
  return joinReports(
    `Means. "default" is degree 7 with its Newton polish. The three degrees run without it, as in the paper, on the first ${few} of the same problems.`,
    reportSweep({ title: 'No noise', ...byCount(0), logY: true }),
    reportSweep({ title: 'Noise of 0.2 m', ...byCount(0.2) }),
    reportSweep({
      title: 'N = 1000',
      xLabel: 'Noise (m)',
      x: NOISES,
      errors: NOISES.map((noise) => errorsAt(1000, noise)),
    }),
  );
}

export function poseTime({ trials = 300, slowTrials }: Settings): Report {
  const random = new Random(1);
  const time = (degree: (typeof DEGREES)[number], count: number) => {
    const { correspondences } = simulatePose(random, count, 0.2);
    const start = cpuMilliseconds();
    solvePose(correspondences, { degree });
    return cpuMilliseconds() - start;
  };
  const rounds = Math.min(trials, slowTrials);
  const fastPerRound = Math.ceil(trials / rounds);
  for (let warmUp = 0; warmUp < trials; warmUp++) time(7, 100);

  const medians = TIMED_COUNTS.map((count) => {
    progress(`time: N = ${count}`);
    const samples: number[][] = [[], [], []];
    // The degrees take turns, so that a change of load meets all three.
    for (let round = 0; round < rounds; round++) {
      for (let k = 0; k < fastPerRound; k++) samples[0].push(time(7, count));
      samples[1].push(time(8, count));
      samples[2].push(time(9, count));
    }
    return samples.map(median);
  });
  const series = DEGREES.map((degree, k) => ({
    name: `degree ${degree}`,
    values: medians.map((row) => row[k]),
  }));
  const rows = medians.map(([seven, eight, nine], i) => [
    String(TIMED_COUNTS[i]),
    ...[seven, eight, nine, eight / seven, nine / seven].map((value) => figure(value)),
  ]);
  const axes = { xLabel: COUNT_LABEL, x: TIMED_COUNTS, logX: true, logY: true };
  return {
    blocks: [
      `Median CPU time of a whole call, at 0.2 m of noise: ${rounds * fastPerRound} calls in degree 7, ${rounds} in degrees 8 and 9.`,
      table([COUNT_LABEL, ...series.map(({ name }) => `${name} (ms)`), '8 ÷ 7', '9 ÷ 7'], rows),
    ],
    panels: [{ title: 'CPU time of solvePose (ms)', ...axes, series }],
  };
}
