import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { threeDigits } from '../../src/evaluation/describeErrors.js';
import { Random } from '../../src/geometry/random.js';
import { solvePose } from '../../src/solver/pose/solvePose.js';
import { pythonWith } from '../../test/support/python.js';
import { table } from '../markdown.js';
import { makeProblem } from './problems.js';

const PROBLEMS = 200;
const TURNS = 21;
/** Turns that are not counted, while V8 compiles and the caches fill. */
const WARM_UP = 15;

interface Contest {
  rival: string;
  /** Microseconds a call: each side's median turn. */
  ours: number;
  theirs: number;
}

/** Times solvePose against LAPACK, and gives the result as Markdown. */
export async function againstLapack(): Promise<string> {
  const random = new Random(1);
  const problems = Array.from(
    { length: PROBLEMS },
    () => makeProblem(random, { planes: 20, noise: 0.02 }).correspondences,
  );
  const { rival, ours, theirs } = await takeTurns(() =>
    problems.forEach((each) => solvePose(each)),
  );
  const verdict =
    ours < theirs
      ? `${(theirs / ours).toFixed(1)}× faster`
      : `${(ours / theirs).toFixed(1)}× slower`;
  const work = 'pivoted QR of 120×120 and eigenvectors of 40×40';
  return table(
    ['Ours', 'µs a call', 'Rival, on one thread', 'µs a call', 'Ours is'],
    [
      [
        '`solvePose`, 20 planes',
        threeDigits(ours),
        `${rival}, ${work}`,
        threeDigits(theirs),
        verdict,
      ],
    ],
  );
}

async function takeTurns(solveAll: () => void): Promise<Contest> {
  const python = await pythonWith('vision');
  const env: NodeJS.ProcessEnv = { ...python.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' };

  // Where these are set, they hold OpenBLAS to slower kernels than it would choose.
  delete env.OPENBLAS_CORETYPE;
  delete env.OPENBLAS_L2_SIZE;
  const script = path.join(import.meta.dirname, 'rivals.py');
  const child = spawn(python.bin('python'), [script], {
    env,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  await once(child, 'spawn');
  child.stdin.on('error', () => {}); // A rival that has died is reported by its missing answer.
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  const ask = async (line: string) => {
    child.stdin.write(`${line}\n`);
    const { value, done } = await answers.next();
    if (done) throw new Error('SciPy stopped');
    return JSON.parse(value);
  };

  try {
    const rival: string = await ask(String(PROBLEMS));
    const ours: number[] = [];
    const theirs: number[] = [];
    for (let turn = 0; turn < WARM_UP + TURNS; turn++) {
      const start = performance.now();
      solveAll();
      ours.push((1000 * (performance.now() - start)) / PROBLEMS);
      theirs.push(await ask(''));
    }
    const median = (times: number[]) => times.slice(WARM_UP).sort((a, b) => a - b)[TURNS >> 1];
    return { rival, ours: median(ours), theirs: median(theirs) };
  } finally {
    child.stdin.end();
  }
}
