import { threeDigits } from '../../src/evaluation/describeErrors.js';
import { table } from '../markdown.js';
import { nodeLatency } from '../node/nodeLatency.js';

/** The node's delay over ROS, against the time that KISS-ICP needs for a scan of the same input. */
export async function latency(
  folder: string,
  kissMillisecondsByCores: Map<number, number>,
): Promise<string> {
  const { sent, received, meanMs, p99Ms, workMs } = await nodeLatency(folder);
  const beside = (milliseconds: number) => [
    threeDigits(milliseconds),
    threeDigits(milliseconds / meanMs),
  ];
  const rows = [
    ['Cloud published to odometry received, mean', ...beside(meanMs)],
    ['Of that, the odometry itself', ...beside(workMs)],
    ['99th percentile, after the first second', ...beside(p99Ms)],
    ...[...kissMillisecondsByCores].map(([cores, milliseconds]) => [
      `KISS-ICP’s registration alone, ${cores === 1 ? 'one core' : 'two cores'}`,
      ...beside(milliseconds),
    ]),
  ];
  return `${table(['', 'ms', 'Times our mean'], rows)}\n\n${received} of ${sent} clouds were answered.`;
}
