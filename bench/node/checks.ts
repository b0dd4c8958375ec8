import { mean } from './driveNode.js';

/** From the second tenth of a long run to its last. */
const ALLOWED_GROWTH = 1.1;

/** Prints a finding. One that missed its target makes the benchmark exit with 1. */
export function check(passed: boolean, finding: string): void {
  console.log(`  ${passed ? 'ok    ' : 'MISSED'} ${finding}`);
  if (!passed) process.exitCode = 1;
}

export function checkGrowth(residentMB: number[]): void {
  const size = residentMB.length / 10;
  const tenths = Array.from({ length: 10 }, (_, k) =>
    mean(residentMB.slice(Math.floor(k * size), Math.ceil((k + 1) * size))),
  );
  const shown = tenths.map((megabytes) => megabytes.toFixed(0)).join(' ');
  check(tenths[9] <= ALLOWED_GROWTH * tenths[1], `memory in each tenth of the run: ${shown} MB`);
}
