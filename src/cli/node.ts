import type { Command } from 'commander';

import { enterRos, STOP_SIGNALS } from '../ros/rcl/loadRos.js';
import { describeFailure } from './shared/describeFailure.js';

const EXAMPLE = `
Example:
  sylvester-odometry node --ros-args -r points:=/ouster/points -p base_frame:=base_link
`;

export function define(command: Command): void {
  command
    .usage('[--ros-args ...]')
    .allowUnknownOption()
    .allowExcessArguments()
    .addHelpText('after', EXAMPLE)
    .action(async () => {
      // Commander swallows the "--" that ends a group of ROS arguments.
      const argv = process.argv.slice(process.argv.indexOf(command.name(), 2) + 1);
      if (argv.length > 0 && argv[0] !== '--ros-args') {
        command.error(`error: unexpected argument '${argv[0]}'; put --ros-args before it`);
      }
      await enterRos();
      for (const signal of STOP_SIGNALS) process.on(signal, () => process.exit(0));
      const { runNode } = await import('../ros/node/runNode.js');
      await runNode(argv).catch((error: unknown) => {
        // The worker and ROS would keep the process alive.
        command.error(`error: ${describeFailure(error)}`);
      });
    });
}
