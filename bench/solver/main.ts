// Does the closed form always end at the global minimum? Checks it against a multi-start search.
//   node --no-warnings --loader ts-node/esm bench/solver/main.ts [--problems N] [--degrees 7 8 9]
import { Command, InvalidArgumentError, Option } from 'commander';
import type { Degree } from '../../src/solver/solution.js';
import { table } from '../markdown.js';
import { worstErrorOnExactPlanes } from './exactPlanes.js';
import { TOLERANCE, excessOverSearch } from './globalMinimum.js';

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

const options = new Command()
  .description('Compares the solver with a multi-start search on seeded problems.')
  .option('--problems <count>', 'how many', wholeNumber, 10_000)
  .option('--first <seed>', 'the first seed', wholeNumber, 0)
  .addOption(new Option('--degrees <degree...>').choices(['7', '8', '9']).default(['7', '8', '9']))
  .parse()
  .opts<{ problems: number; first: number; degrees: string[] }>();

const degrees = options.degrees.map(Number) as Degree[];
const tallies = degrees.map((degree) => ({ degree, above: 0, below: 0, worst: -Infinity }));
for (let done = 0; done < options.problems; done++) {
  const seed = options.first + done;
  excessOverSearch(seed, degrees).forEach((excess, k) => {
    const tally = tallies[k];
    tally.worst = Math.max(tally.worst, excess);
    if (excess < -TOLERANCE) tally.below++;
    if (excess <= TOLERANCE) return;
    tally.above++;
    process.exitCode = 1;
    console.error(`Seed ${seed}: degree ${tally.degree} ends above the search by ${excess}`);
  });
  if ((done + 1) % 250 === 0) console.error(`${done + 1} of ${options.problems}`);
}

console.log(
  table(
    ['Degree', 'Problems', 'Above the search', 'Below the search', 'Largest excess'],
    tallies.map(({ degree, above, below, worst }) =>
      [degree, options.problems, above, below, worst.toExponential(1)].map(String),
    ),
  ),
);
const [rough, polished] = [false, true].map((on) => worstErrorOnExactPlanes(on).toExponential(1));
console.log(
  `\nWorst error on 1,000 exact plane problems: ${rough}°, and ${polished}° with the polish`,
);
