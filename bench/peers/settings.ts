import { PRESETS } from '../../src/odometry/parameters.js';
import { table } from '../markdown.js';

/** The peers of the speed benchmark. */
export const PEERS = ['kiss-icp', 'genz-icp', 'small_gicp'] as const;
export const LIDAR_PEERS = [...PEERS, 'ct-icp'] as const;
export const INERTIAL_PEERS = ['rko-lio', 'dlio'] as const;
export const ALL_PEERS = [...LIDAR_PEERS, ...INERTIAL_PEERS] as const;
export type PeerName = (typeof ALL_PEERS)[number];

/** On PyPI. */
export const PACKAGE_OF: Record<PeerName, string> = {
  'kiss-icp': 'kiss-icp',
  'genz-icp': 'genz-icp',
  small_gicp: 'small_gicp',
  'ct-icp': 'evalio',
  'rko-lio': 'rko-lio',
  dlio: 'evalio',
};

export const TITLES = {
  sylvester: 'sylvester-odometry',
  'sylvester-imu': 'Ours, with the IMU',
  'kiss-icp': 'KISS-ICP',
  'genz-icp': 'GenZ-ICP',
  small_gicp: 'small_gicp',
  'ct-icp': 'CT-ICP',
  'rko-lio': 'RKO-LIO',
  dlio: 'DLIO',
};

/** The peers are tuned for each kind of place. We run on defaults, and on KITTI with its preset. */
export const PLACES = ['kitti', 'outdoors', 'campus', 'indoors', 'room', 'corridor'] as const;
export type Place = (typeof PLACES)[number];

export interface PeerSettings {
  deskew?: boolean;
  voxel_size?: number;
  downsampling?: number;
  /** KISS-ICP and GenZ-ICP stop at a step smaller than this. */
  convergence_criterion?: number;
  /** How many points GenZ-ICP thins a scan to. */
  points?: number;
  /** For small_gicp: no map but the scan before. */
  scan_to_scan?: boolean;
  /** One of the configurations that GenZ-ICP ships. */
  config?: string;
  /** Handed to CT-ICP, RKO-LIO or DLIO under their own names. */
  options?: Record<string, number | boolean>;
  /** 4×4, by rows. */
  lidar_from_imu?: number[][];
  elevation_correction: number;
}

/** As in the configuration that CT-ICP ships for NCLT. evalio's own take over twice as long. */
const CT_ICP_CONVERGENCE = { threshold_orientation_norm: 0.1, threshold_translation_norm: 0.01 };
const CT_ICP_INDOORS = {
  voxel_size: 0.15,
  init_voxel_size: 0.1,
  sample_voxel_size: 0.6,
  init_sample_voxel_size: 0.4,
  size_voxel_map: 0.5,
  min_distance_points: 0.05,
  min_number_neighbors: 10,
};

const TUNING: Record<PeerName, Partial<Record<Place, Partial<PeerSettings>>>> = {
  'kiss-icp': {
    kitti: { voxel_size: 1, deskew: false },
    outdoors: { voxel_size: 1, deskew: true },
    campus: { voxel_size: 0.5, deskew: false },
    room: { voxel_size: 0.15, deskew: false },
    indoors: { voxel_size: 0.3, deskew: true },
    corridor: { voxel_size: 0.3, deskew: true },
  },
  'genz-icp': {
    kitti: { config: 'kitti', deskew: false },
    outdoors: { config: 'outdoor', deskew: true },
    campus: { config: 'indoor', deskew: false },
    room: { config: 'indoor', deskew: false },
    indoors: { config: 'indoor', deskew: true },
    corridor: { config: 'long_corridor', deskew: true },
  },
  small_gicp: {
    kitti: { downsampling: 0.25, voxel_size: 1 },
    outdoors: { downsampling: 0.25, voxel_size: 1 },
    room: { downsampling: 0.1, voxel_size: 0.5 },
    campus: { downsampling: 0.25, voxel_size: 1 },
    indoors: { downsampling: 0.1, voxel_size: 0.5 },
    corridor: { downsampling: 0.1, voxel_size: 0.5 },
  },
  'ct-icp': {
    kitti: { options: { min_number_neighbors: 10 } },
    outdoors: {},
    campus: { options: { min_number_neighbors: 10, voxel_size: 0.3, sample_voxel_size: 0.8 } },
    indoors: { options: CT_ICP_INDOORS },
    room: { options: CT_ICP_INDOORS },
    corridor: { options: CT_ICP_INDOORS },
  },
  // KITTI's drive starts in motion, so neither can calibrate at rest there.
  'rko-lio': {
    kitti: { options: { deskew: false } },
    indoors: { options: { voxel_size: 0.3, min_range: 0.3, initialization_phase: true } },
  },
  dlio: {
    kitti: { options: { deskew: false, imu_calibrate: false, gravity_align: false } },
    indoors: { options: { vf_res: 0.1, crop_size: 0.3 } },
  },
};

export function settingsOf(peer: PeerName, place: Place): PeerSettings {
  const elevation_correction = place === 'kitti' ? PRESETS.kitti.elevation_correction : 0;
  const settings = { ...TUNING[peer][place], elevation_correction };
  if (peer === 'ct-icp') settings.options = { ...CT_ICP_CONVERGENCE, ...settings.options };
  return settings;
}

/** The same with voxels of twice the size, or about a third of the points, and an earlier stop. */
export function tunedForSpeed(peer: PeerName, usual: PeerSettings): PeerSettings {
  const convergence_criterion = 1e-3;
  const { voxel_size = 1, downsampling = 0.25, options } = usual;
  switch (peer) {
    case 'kiss-icp':
      return { ...usual, voxel_size: 2 * voxel_size, convergence_criterion };
    case 'genz-icp':
      return { ...usual, points: usual.config === 'kitti' ? 1000 : 700, convergence_criterion };
    case 'small_gicp':
      return { ...usual, voxel_size: 2 * voxel_size, downsampling: 2 * downsampling };
    case 'rko-lio': {
      const doubled = 2 * Number(options?.voxel_size ?? 1);
      return { ...usual, options: { ...options, voxel_size: doubled, convergence_criterion } };
    }
    default:
      throw new Error(`${peer} has no settings for speed`);
  }
}

/** Versions and settings, as Markdown. */
export function describePeers(
  peers: readonly PeerName[],
  versions: Record<PeerName, string>,
  places: readonly Place[],
): string {
  const lines = peers.flatMap((peer) =>
    places
      .filter((place) => TUNING[peer][place])
      .map((place, k) => {
        const { options, ...others } = TUNING[peer][place]!;
        const settings = Object.entries({ ...others, ...options }).map((pair) => pair.join(' '));
        const title = `${TITLES[peer]} (${PACKAGE_OF[peer]} ${versions[peer]})`;
        return [k === 0 ? title : '', place, settings.join(', ') || 'defaults'];
      }),
  );
  const settings = table(['Peer', 'Place', 'Settings'], lines);
  const correction = `KITTI’s points are raised by ${PRESETS.kitti.elevation_correction}° for every system.`;
  return `${settings}\n\nThe peers are their PyPI builds, with all other settings at their defaults. Each pose is
judged at the instant that it describes. ${places.includes('kitti') ? correction : ''}`.trim();
}
