import { Command } from 'commander';
import { describeFailure } from './shared/describeFailure.js';
import { PACKAGE } from './shared/packageInfo.js';

interface CommandModule {
  define(command: Command): void;
}

/** Each is loaded only when named: start-up is part of `run`'s time. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<CommandModule>]> = {
  node: ['start the ROS 2 node', () => import('./node.js')],
  play: ['publish a recording as PointCloud2 messages', () => import('./play.js')],
  demo: ['play a recording, or a simulated drive, into the node', () => import('./demo.js')],
  run: ['turn a recording into a trajectory and a report, without ROS', () => import('./run.js')],
  eval: ['measure a trajectory against a reference', () => import('./eval.js')],
  convert: ['write a recording as a rosbag2 (mcap)', () => import('./convert.js')],
  info: ['show the topics, fields, rate and point times of a recording', () => import('./info.js')],
};

async function main([first, second]: string[]): Promise<void> {
  const program = new Command('sylvester-odometry')
    .description(PACKAGE.description)
    .version(PACKAGE.version)
    .enablePositionalOptions()
    .configureOutput({ outputError: (text, write) => write(text.replace(/\n(?=.)/g, ' ')) });

  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(summary);
    if (name !== (first === 'help' ? second : first)) continue;
    command.description(`${summary[0].toUpperCase()}${summary.slice(1)}.`);
    (await load()).define(command);
  }
  await program.parseAsync();
}

// A reader that has seen enough, as in `| head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(`error: ${describeFailure(error)}`);
  if (process.env.SYLVESTER_DEBUG) console.error(error);
  process.exitCode = 1;
});
