import { Command } from 'commander';
import { describeFailure } from './shared/describeFailure.js';
import { PACKAGE } from './shared/packageInfo.js';

/** Each has a file of its name here, loaded only when named: start-up is part of `run`'s time. */
const SUMMARIES = {
  node: 'start the ROS 2 node',
  play: 'publish a recording as PointCloud2 messages',
  demo: 'play a recording, or a simulated drive, into the node',
  run: 'turn a recording into a trajectory and a report, without ROS',
  eval: 'measure a trajectory against a reference',
  convert: 'write a recording as a rosbag2 (mcap)',
  info: 'show the topics, fields, rate and point times of a recording',
};

interface CommandModule {
  define(command: Command): void;
}

async function main([first, second]: string[]): Promise<void> {
  const program = new Command('sylvester-odometry')
    .description(PACKAGE.description)
    .version(PACKAGE.version)
    .enablePositionalOptions()
    .configureOutput({ outputError: (text, write) => write(text.replace(/\n(?=.)/g, ' ')) });

  for (const [name, summary] of Object.entries(SUMMARIES)) {
    const command = program.command(name).summary(summary);
    if (name !== (first === 'help' ? second : first)) continue;
    command.description(`${summary[0].toUpperCase()}${summary.slice(1)}.`);
    ((await import(`./${name}.js`)) as CommandModule).define(command);
  }
  await program.parseAsync();
}

// A reader that has seen enough, as in `| head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await main(process.argv.slice(2));
} catch (error) {
  console.error(`error: ${describeFailure(error)}`);
  if (process.env.SYLVESTER_DEBUG) console.error(error);
  process.exitCode = 1;
}
