import { openRecording } from '../../formats/openRecording.js';
import type { RecordedCloud, Recording } from '../../formats/recording.js';
import { nsFromStamp, stampFromNs } from '../../formats/clouds/stamp.js';

/** What the demo plays. It crosses to the player's process as JSON. */
export interface DemoInput {
  /** Without one, the simulated street. */
  path?: string;
  topic?: string;
}

const SIMULATED_SECONDS = 20;

export async function openDemoInput({ path, topic }: DemoInput): Promise<Recording> {
  if (path !== undefined) return openRecording(path, { topic });
  const { street } = await import('../../simulation/scenarios.js');
  const { simulatedRecording } = await import('../../simulation/simulatedRecording.js');
  return simulatedRecording(street({ seconds: SIMULATED_SECONDS }));
}

function stampedAsRecorded(entry: RecordedCloud): RecordedCloud {
  if (!entry.cloud || nsFromStamp(entry.cloud.header.stamp) !== 0n) return entry;
  const header = { ...entry.cloud.header, stamp: stampFromNs(entry.recordedNs) };
  return { ...entry, cloud: { ...entry.cloud, header } };
}

/**
 * Stamps the clouds of an unstamped recording with their record times. The node would take their
 * times of arrival, which the demo's pace distorts. One zero may be a true start, as in KITTI, so
 * it takes two in a row.
 */
export async function* withStamps(
  entries: AsyncIterable<RecordedCloud>,
): AsyncGenerator<RecordedCloud> {
  const held: RecordedCloud[] = [];
  let isUnstamped: boolean | undefined;
  for await (const entry of entries) {
    if (entry.cloud && nsFromStamp(entry.cloud.header.stamp) !== 0n) isUnstamped ??= false;
    else if (entry.cloud && held.some(({ cloud }) => cloud)) isUnstamped ??= true;
    // The reader reuses a cloud's bytes for the next one.
    if (isUnstamped === undefined) held.push(structuredClone(entry));
    else
      yield* [...held.splice(0), entry].map((each) =>
        isUnstamped ? stampedAsRecorded(each) : each,
      );
  }
  yield* held;
}
