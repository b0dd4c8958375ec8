// The demo's player process: it plays the input into the node, and hands the answers to its parent.
import { openDemoInput, withStamps, type DemoInput } from './demoInput.js';
import { Lockstep, type Answer } from './demoLockstep.js';
import { STOP_SIGNALS } from '../rcl/loadRos.js';
import { Player } from '../player/player.js';

export type PlayerMessage =
  { kind: 'answer'; answer: Answer } | { kind: 'end'; warnings: string[]; failure?: string };

const stop = new AbortController();
for (const event of [...STOP_SIGNALS, 'disconnect']) process.on(event, () => stop.abort());

function send(message: PlayerMessage): Promise<unknown> {
  return new Promise((resolve) => process.send!(message, undefined, {}, resolve));
}

async function main([input, ...rosArguments]: string[]): Promise<void> {
  const recording = await openDemoInput(JSON.parse(input) as DemoInput);
  let failure: string | undefined;
  try {
    const lockstep = new Lockstep(await Player.start(rosArguments), stop.signal);
    await lockstep.connect();
    for await (const answer of lockstep.play(withStamps(recording.clouds()))) {
      await send({ kind: 'answer', answer });
      stop.signal.throwIfAborted();
    }
  } catch (error) {
    failure = (error as Error).message;
  }
  await recording.close();
  await send({ kind: 'end', warnings: recording.warnings, failure });
}

await main(process.argv.slice(2));
process.exit(0);
