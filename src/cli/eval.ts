import type { Command } from 'commander';
import { describeErrors } from '../evaluation/describeErrors.js';
import { FORMAT_VERSION, summarizeErrors } from '../evaluation/run/summary.js';
import { readTrajectory } from '../formats/text/trajectory.js';
import { oneLine } from './shared/describeFailure.js';
import { compareWithReference, readReference } from './shared/reference.js';

interface EvalOptions {
  calib?: string;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .argument('<estimate>', 'a TUM or KITTI pose file')
    .argument('<reference>', 'the true poses of the same sensor, TUM or KITTI')
    .option('--calib <file>', 'KITTI’s calib.txt, for a reference of camera poses')
    .option('--json', 'print the figures as JSON, at full precision')
    .action(evaluate);
}

function evaluate(estimateFile: string, referenceFile: string, options: EvalOptions): void {
  const estimate = { name: estimateFile, ...readTrajectory(estimateFile) };
  const comparison = compareWithReference(estimate, readReference(referenceFile, options.calib));
  const { pairs, pairedBy, errors, warnings } = comparison;
  for (const warning of warnings) console.error(`warning: ${oneLine(warning)}`);
  if (options.json) {
    const summary = {
      format_version: FORMAT_VERSION,
      errors: summarizeErrors(comparison),
      warnings,
    };
    console.log(JSON.stringify(summary, null, 2));
    return;
  }
  const paired = `${pairs.indices.length} of ${estimate.poses.length}, paired by ${pairedBy}`;
  console.log([`Poses          ${paired}`, ...describeErrors(errors)].join('\n'));
}
