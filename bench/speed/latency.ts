import { threeDigits } from '../../src/evaluation/describeErrors.js';
import { table } from '../markdown.js';
import { nodeLatency } from '../node/nodeLatency.js';

/** The node's delay over ROS, against the time that the odometry itself takes in it. */
export async function latency(folder: string): Promise<string> {
  const rows: string[][] = [];
  for (const profile of [true, false]) {
    const { sent, received, meanMs, p99Ms, workMs } = await nodeLatency(folder, profile);
    const figures = [workMs, meanMs, meanMs / workMs, p99Ms].map(threeDigits);
    rows.push([profile ? 'With the profile' : 'Without', `${received} of ${sent}`, ...figures]);
  }
  return table(
    [
      '',
      'Answered',
      'Odometry, ms',
      'Mean latency, ms',
      'Times the odometry',
      '99th percentile, ms',
    ],
    rows,
  );
}
