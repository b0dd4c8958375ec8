import type { PoseError } from '../../src/evaluation/metrics.js';
import { table } from '../markdown.js';
import { figure } from './measure.js';
import type { Panel } from './plot.js';

export interface Settings {
  /** Trials for each setting, in place of the paper's counts. */
  trials?: number;
  /** How many of them degrees 8 and 9 solve too. */
  slowTrials: number;
  colmap: string[];
  kitti: string[];
  frames?: number;
  slowFrames: number;
}

/** What one experiment gives: blocks of Markdown, and the panels of its plot. */
export interface Report {
  blocks: string[];
  panels: Panel[];
}

/** The mean error of each method as one quantity varies. */
export interface Sweep {
  title: string;
  xLabel: string;
  x: number[];
  /** For each x, by method. */
  errors: Map<string, PoseError>[];
  logX?: boolean;
  logY?: boolean;
}

/** A table and a panel for rotation, and the same for translation. */
export function reportSweep({ title, errors, ...axes }: Sweep): Report {
  const methods = [...errors[0].keys()];
  const measures = [
    ['degrees', 'rotation error (°)'],
    ['metres', 'translation error (m)'],
  ] as const;
  const panels = measures.map(([key, name]) => ({
    ...axes,
    title: `${title}: ${name}`,
    series: methods.map((method) => ({
      name: method,
      values: errors.map((row) => row.get(method)![key]),
    })),
  }));
  return { blocks: panels.flatMap((panel) => [`### ${panel.title}`, tableOf(panel)]), panels };
}

export function tableOf({ xLabel, x, series }: Panel): string {
  return table(
    [xLabel, ...series.map(({ name }) => name)],
    x.map((value, i) => [String(value), ...series.map(({ values }) => figure(values[i], 4))]),
  );
}

export function joinReports(...reports: (Report | string)[]): Report {
  return {
    blocks: reports.flatMap((each) => (typeof each === 'string' ? each : each.blocks)),
    panels: reports.flatMap((each) => (typeof each === 'string' ? [] : each.panels)),
  };
}
