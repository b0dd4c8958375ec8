import { fork, type ChildProcess } from 'node:child_process';
import { on, once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';
import type { OdometryParameters } from '../../odometry/parameters.js';
import type { DemoInput } from './demoInput.js';
import type { Answer } from './demoLockstep.js';
import type { PlayerMessage } from './demoPlayer.js';

export interface DemoOptions {
  input: DemoInput;
  parameters: OdometryParameters;
  /** From `rosEnvironment`. */
  env: NodeJS.ProcessEnv;
  stop: AbortSignal;
  /** Gets the processes' log lines and the recording's warnings. */
  log: (line: string) => void;
}

const KILL_AFTER_MS = 5000;
/** Each can make a node reach out to other machines, whatever its discovery range. */
const NETWORK_SETTINGS = [
  'ROS_STATIC_PEERS',
  'ROS_DISCOVERY_SERVER',
  'FASTRTPS_DEFAULT_PROFILES_FILE',
  'FASTDDS_DEFAULT_PROFILES_FILE',
  'CYCLONEDDS_URI',
];

/** `env` with ROS kept to this machine. */
export function onLocalhostOnly(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const settings = Object.entries(env).filter(([name]) => !NETWORK_SETTINGS.includes(name));
  return {
    ...Object.fromEntries(settings),
    ROS_AUTOMATIC_DISCOVERY_RANGE: 'LOCALHOST',
    // Humble knows only this older setting, of which the later distributions complain.
    ROS_LOCALHOST_ONLY: env.ROS_DISTRO === 'humble' ? '1' : undefined,
  };
}

function start(script: string, args: string[], { env, log }: DemoOptions): ChildProcess {
  const child = fork(path.join(import.meta.dirname, script), args, {
    env: {
      ...onLocalhostOnly(env),
      SYLVESTER_PARENT_PID: String(process.pid),
      RCUTILS_CONSOLE_OUTPUT_FORMAT: '{severity} {message}',
      RCUTILS_COLORIZED_OUTPUT: '0',
    },
    serialization: 'advanced',
    silent: true,
    // Ctrl-C goes to us alone, and we end them in order.
    detached: true,
  });
  for (const input of [child.stdout!, child.stderr!]) {
    createInterface({ input }).on('line', (line) => {
      // The node's warnings repeat its answers, of which we get every one.
      if (!line.startsWith('WARN ')) log(line.replace(/^INFO /, 'The node: '));
    });
  }
  return child;
}

const howItEnded = ({ signalCode, exitCode }: ChildProcess) => signalCode ?? exitCode;

async function end(child: ChildProcess): Promise<void> {
  if (howItEnded(child) !== null) return;
  child.kill('SIGTERM');
  const timer = setTimeout(() => child.kill('SIGKILL'), KILL_AFTER_MS);
  await once(child, 'close');
  clearTimeout(timer);
}

/** Starts the node and the player, gives the node's answer to each scan, and ends them both. */
export async function* playIntoNode(options: DemoOptions): AsyncGenerator<Answer> {
  options.stop.throwIfAborted();
  // All in a namespace of our own, TF too: a robot or another demo may share the ROS domain.
  const remaps = [`__ns:=/demo_${process.pid}`, '/tf:=tf', '/diagnostics:=diagnostics'];
  const rosArguments = ['--ros-args', ...remaps.flatMap((rule) => ['-r', rule])];
  const parameters = Object.entries({ ...options.parameters, odom_frame: 'demo_odom' }).flatMap(
    ([name, value]) => ['-p', `${name}:=${JSON.stringify(value)}`],
  );
  const node = start('../../cli/main.js', ['node', ...rosArguments, ...parameters], options);
  const player = start('demoPlayer.js', [JSON.stringify(options.input), ...rosArguments], options);

  const lost = new AbortController();
  for (const [name, child] of Object.entries({ node, player })) {
    child.on('close', () => lost.abort(new Error(`the ${name} ended (${howItEnded(child)})`)));
  }
  const signal = AbortSignal.any([options.stop, lost.signal]);
  try {
    const messages = on(player, 'message', { signal }) as AsyncIterable<[PlayerMessage]>;
    for await (const [message] of messages) {
      if (message.kind === 'answer') {
        yield message.answer;
        continue;
      }
      for (const warning of message.warnings) options.log(`warning: ${warning}`);
      if (message.failure) throw new Error(message.failure);
      return;
    }
  } catch (error) {
    throw signal.aborted && (error as Error).name === 'AbortError' ? signal.reason : error;
  } finally {
    await Promise.all([end(player), end(node)]);
  }
}
