import { nsFromStamp } from '../../formats/clouds/stamp.js';
import type { RecordedMessage, RobotTopic } from '../../formats/recording.js';

type Row = [label: string, text: string];

/** Enough readings for a steady rate and the size of gravity. */
const SAMPLED_READINGS = 500;
/** A robot's description has dozens of links; more would bury the rest of the page. */
const MOST_LINKS = 40;

interface Stream {
  frame: string;
  stampsNs: bigint[];
  accelerations: number[];
}

/** What `info` says of the transforms, IMUs and odometry at the start of a recording. */
export class RobotSurvey {
  private readonly streams = new Map<string, Stream>();
  private readonly links = new Set<string>();

  constructor(private readonly topics: RobotTopic[]) {}

  add(entry: RecordedMessage): void {
    if (entry.kind !== 'imu' && entry.kind !== 'odometry') {
      for (const { header, child_frame_id } of entry.message.transforms) {
        const how = entry.kind === 'tf_static' ? 'static' : 'moving';
        this.links.add(`${header.frame_id} → ${child_frame_id} (${how})`);
      }
      return;
    }
    const { header } = entry.message;
    const frame = entry.kind === 'imu' ? header.frame_id : entry.message.child_frame_id;
    const stream = this.streams.get(entry.topic) ?? { frame, stampsNs: [], accelerations: [] };
    this.streams.set(entry.topic, stream);
    if (stream.stampsNs.length === SAMPLED_READINGS) return;
    stream.stampsNs.push(nsFromStamp(header.stamp));
    if (entry.kind !== 'imu') return;
    const { x, y, z } = entry.message.linear_acceleration;
    stream.accelerations.push(Math.hypot(x, y, z));
  }

  rows(): Row[] {
    const streamsOf = (wanted: string) =>
      this.topics
        .filter(({ kind }) => kind === wanted)
        .map(({ name }) => `${name}: ${describeStream(this.streams.get(name))}`);
    const links = [...this.links].sort();
    const rest = links.length > MOST_LINKS ? [`and ${links.length - MOST_LINKS} more`] : [];
    return [
      ...labelled('IMU', streamsOf('imu')),
      ...labelled('Odometry', streamsOf('odometry')),
      ...labelled('Transforms', [...links.slice(0, MOST_LINKS), ...rest]),
    ];
  }
}

function labelled(label: string, lines: string[]): Row[] {
  return lines.map((line, k) => [k === 0 ? label : '', line]);
}

function describeStream(stream?: Stream): string {
  if (!stream) return 'no message among the first scans';
  const { frame, stampsNs, accelerations } = stream;
  const interval = median(stampsNs.slice(1).map((ns, k) => Number(ns - stampsNs[k]) / 1e9));
  const parts = [`frame ${frame || '(empty)'}`];
  if (interval > 0) parts.push(`${(1 / interval).toFixed(1)} Hz`);
  // About 9.8 in m/s², and about 1 in g.
  if (accelerations.length > 0)
    parts.push(`median acceleration ${median(accelerations).toFixed(2)}`);
  return parts.join(', ');
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
