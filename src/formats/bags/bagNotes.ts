import { PRESETS, type PresetName } from '../../odometry/parameters.js';
import { formatTumLine, parseTrajectory } from '../text/trajectory.js';
import type { BagNotes } from './bagFile.js';

/**
 * The MCAP metadata record that `convert` writes. It repeats the reference poses, so that finding
 * them takes no pass over the bag, and no other tool's pose topic is mistaken for the LiDAR's.
 */
export const NOTES_NAME = 'sylvester_odometry';
const VERSION = '1';

export function formatNotes({ preset, reference }: BagNotes): Map<string, string> {
  const entries = new Map([['version', VERSION]]);
  if (preset) entries.set('preset', preset);
  if (reference?.length) entries.set('reference_tum', reference.map(formatTumLine).join(''));
  return entries;
}

export function parseNotes(entries: Map<string, string>): BagNotes {
  if (entries.get('version') !== VERSION) return {};
  const preset = entries.get('preset') ?? '';
  const text = entries.get('reference_tum');
  const { poses, stampsNs } = text ? parseTrajectory(text, NOTES_NAME) : {};
  return {
    preset: Object.hasOwn(PRESETS, preset) ? (preset as PresetName) : undefined,
    reference: stampsNs?.map((stampNs, k) => ({ stampNs, pose: poses![k] })),
  };
}
