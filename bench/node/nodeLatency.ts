import { openRecording } from '../../src/formats/openRecording.js';
import type { Recording } from '../../src/formats/recording.js';
import { PRESETS } from '../../src/odometry/parameters.js';
import { driveNode, mean, type Drive } from './driveNode.js';

const SCANS_IN_FIRST_SECOND = 10;
/** The sensor holds them all in memory. */
const MAX_SCANS = 200;

export interface Latency {
  sent: number;
  /** Poses received. */
  received: number;
  /** From cloud published to odometry received, over all scans. */
  meanMs: number;
  /** The same, after the first second. */
  p99Ms: number;
  /** The part of the mean that is decoding and registering. */
  workMs: number;
}

export function latencyOf({ sent, answers }: Drive): Latency {
  const posed = answers.filter(({ latencyMs }) => latencyMs !== undefined);
  const settled = posed.filter(({ index }) => index >= SCANS_IN_FIRST_SECOND);
  const sorted = settled.map(({ latencyMs }) => latencyMs!).sort((a, b) => a - b);
  return {
    sent,
    received: posed.length,
    meanMs: mean(posed.map(({ latencyMs }) => latencyMs!)),
    p99Ms: sorted[Math.ceil(0.99 * sorted.length) - 1] ?? NaN,
    workMs: mean(posed.map(({ workMs }) => workMs)),
  };
}

async function* firstClouds(recording: Recording) {
  let count = 0;
  for await (const { cloud } of recording.clouds()) {
    if (cloud) yield cloud;
    if (++count === MAX_SCANS) return;
  }
}

/** Plays the start of a recording into the node at 10 Hz, reliably, with its preset. */
export async function nodeLatency(input: string, profile = true): Promise<Latency> {
  const recording = await openRecording(input);
  try {
    const parameters = recording.preset && PRESETS[recording.preset];
    return latencyOf(await driveNode(firstClouds(recording), { parameters, profile }));
  } finally {
    await recording.close();
  }
}
