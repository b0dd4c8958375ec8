import type { Command } from 'commander';
import { holdsClouds, TopicError } from '../formats/bags/cloudTopic.js';
import { describeFields, describePointTimes } from '../formats/clouds/describeCloud.js';
import { describeFault, InputError } from '../formats/inputError.js';
import { openRecording } from '../formats/openRecording.js';
import { readEntries, robotTopics, type BagTopic, type Recording } from '../formats/recording.js';
import { nsFromStamp } from '../formats/clouds/stamp.js';
import { formatSeconds } from '../formats/text/textRows.js';
import { RobotSurvey } from './info/robotSurvey.js';
import { oneLine } from './shared/describeFailure.js';

type Row = [label: string, text: string];

/** Enough for the rate, and quick on a bag of any length. */
const SAMPLED_SCANS = 50;

export function define(command: Command): void {
  command
    .argument('<input>', 'a bag, a KITTI sequence or drive, a folder of clouds, or one cloud')
    .option('--topic <name>', 'describe only this cloud topic')
    .action(info);
}

async function info(input: string, { topic }: { topic?: string }): Promise<void> {
  try {
    await describe(input, topic, true);
  } catch (error) {
    if (!(error instanceof TopicError) || topic) throw error;
    print(topicRows(error.topics));
    const clouds = error.topics.filter(holdsClouds);
    if (clouds.length === 0) print([['Clouds', 'none: no sensor_msgs/PointCloud2 messages']]);
    for (const { name } of clouds) {
      console.log();
      await describe(input, name, false);
    }
  }
}

async function describe(input: string, topic: string | undefined, listTopics: boolean) {
  const recording = await openRecording(input, { topic });
  try {
    const scanRows = await describeScans(input, recording);
    const rows: Row[] = [['Format', recording.format]];
    if (recording.topics && listTopics) rows.push(...topicRows(recording.topics));
    if (recording.topic) rows.push(['Clouds', recording.topic]);
    rows.push(['Scans', String(recording.scanCount ?? 'not counted')], ...scanRows);
    if (recording.reference) rows.push(['Reference', `${recording.reference.length} poses`]);
    if (recording.preset) rows.push(['Preset', recording.preset]);
    print(rows);
    for (const warning of recording.warnings) console.error(`warning: ${oneLine(warning)}`);
  } finally {
    await recording.close();
  }
}

async function describeScans(input: string, recording: Recording): Promise<Row[]> {
  const [stamps, recorded, sizes, faults]: [bigint[], bigint[], number[], string[]] = [
    [],
    [],
    [],
    [],
  ];
  let fullest: Row[] = [];
  const others = robotTopics(recording);
  const survey = new RobotSurvey(others);
  for await (const entry of readEntries(
    recording,
    others.map(({ name }) => name),
  )) {
    if ('kind' in entry) {
      survey.add(entry);
      continue;
    }
    const { cloud, fault, recordedNs } = entry;
    try {
      if (!cloud) throw new InputError(fault);
      const size = cloud.width * cloud.height;
      // A driver's first cloud is often empty or part of a sweep.
      if (sizes.every((other) => size > other)) {
        fullest = [
          ['Frame', cloud.header.frame_id || '(empty)'],
          ['Fields', describeFields(cloud)],
          ['Point times', describePointTimes(cloud)],
        ];
      }
      sizes.push(size);
      stamps.push(nsFromStamp(cloud.header.stamp));
      recorded.push(recordedNs);
    } catch (error) {
      faults.push(describeFault(input, error));
    }
    if (sizes.length + faults.length === SAMPLED_SCANS) break;
  }
  if (sizes.length === 0) {
    throw new InputError(faults[0] ?? recording.warnings.at(-1) ?? `${input}: holds no scans`);
  }
  recording.warnings.push(...faults);
  const [least, most] = [Math.min(...sizes), Math.max(...sizes)];
  const points = least === most ? `${most} a scan` : `${least} to ${most} a scan`;
  return [...timeRows(stamps, recorded), ['Points', points], ...fullest, ...survey.rows()];
}

function timeRows(stamps: bigint[], recorded: bigint[]): Row[] {
  if (stamps.length === 1) return [['Stamp', `${formatSeconds(stamps[0])} s`]];
  const allZero = stamps.every((stamp) => stamp === 0n);
  const times = allZero ? recorded : stamps;
  const intervals = times.slice(1).map((time, k) => Number(time - times[k]) / 1e9);
  const median = intervals.sort((a, b) => a - b)[intervals.length >> 1];
  const rate = median > 0 ? `${(1 / median).toFixed(2)} Hz` : 'none: the stamps do not rise';
  return [
    ['Stamps', allZero ? 'all zero; record times stand in' : `from ${formatSeconds(stamps[0])} s`],
    ['Rate', `${rate} (median of the first ${times.length} scans)`],
  ];
}

function topicRows(topics: BagTopic[]): Row[] {
  if (topics.length === 0) return [['Topics', 'none']];
  const width = (key: 'name' | 'type') => Math.max(...topics.map((topic) => topic[key].length));
  const [nameWidth, typeWidth] = [width('name'), width('type')];
  return topics.map(({ name, type, count }, k) => [
    k === 0 ? 'Topics' : '',
    `${name.padEnd(nameWidth)}  ${type.padEnd(typeWidth)}  ${count ?? ''}`.trimEnd(),
  ]);
}

function print(rows: Row[]): void {
  console.log(rows.map(([label, text]) => label.padEnd(13) + oneLine(text)).join('\n'));
}
