import { PRESETS } from '../../src/odometry/parameters.js';
import { table } from '../markdown.js';

/** By their names on PyPI. */
export const PEERS = ['kiss-icp', 'genz-icp', 'small_gicp'] as const;
export type PeerName = (typeof PEERS)[number];

export const TITLES = {
  sylvester: 'sylvester-odometry',
  'kiss-icp': 'KISS-ICP',
  'genz-icp': 'GenZ-ICP',
  small_gicp: 'small_gicp',
};

/** The peers are tuned for each kind of place. We run on defaults, and on KITTI with its preset. */
export type Place = 'kitti' | 'outdoors' | 'indoors' | 'corridor';

export interface PeerSettings {
  deskew?: boolean;
  voxel_size?: number;
  downsampling?: number;
  /** One of the configurations that GenZ-ICP ships. */
  config?: string;
  elevation_correction: number;
}

const TUNING: Record<PeerName, Record<Place, Partial<PeerSettings>>> = {
  'kiss-icp': {
    kitti: { voxel_size: 1, deskew: false },
    outdoors: { voxel_size: 1, deskew: true },
    indoors: { voxel_size: 0.3, deskew: true },
    corridor: { voxel_size: 0.3, deskew: true },
  },
  'genz-icp': {
    kitti: { config: 'kitti', deskew: false },
    outdoors: { config: 'outdoor', deskew: true },
    indoors: { config: 'indoor', deskew: true },
    corridor: { config: 'long_corridor', deskew: true },
  },
  small_gicp: {
    kitti: { downsampling: 0.25, voxel_size: 1 },
    outdoors: { downsampling: 0.25, voxel_size: 1 },
    indoors: { downsampling: 0.1, voxel_size: 0.5 },
    corridor: { downsampling: 0.1, voxel_size: 0.5 },
  },
};

export function settingsOf(peer: PeerName, place: Place): PeerSettings {
  const elevation_correction = place === 'kitti' ? PRESETS.kitti.elevation_correction : 0;
  return { ...TUNING[peer][place], elevation_correction };
}

/** Versions and settings, as Markdown. */
export function describePeers(
  peers: readonly PeerName[],
  versions: Record<PeerName, string>,
  places: Place[],
): string {
  const describe = (peer: PeerName, place: Place) =>
    Object.entries(TUNING[peer][place])
      .map((setting) => setting.join(' '))
      .join(', ');
  const settings = table(
    ['Settings', ...peers.map((peer) => `${TITLES[peer]} ${versions[peer]}`)],
    places.map((place) => [place, ...peers.map((peer) => describe(peer, place))]),
  );
  const correction = `KITTI’s points are raised by ${PRESETS.kitti.elevation_correction}° for every system.`;
  return `${settings}\n\nThe peers are their PyPI builds, with all other settings at their defaults. Each pose is
judged at the instant that it describes. ${places.includes('kitti') ? correction : ''}`.trim();
}
