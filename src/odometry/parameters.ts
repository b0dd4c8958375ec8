import {
  defaultsOf,
  ParameterError,
  withChanges,
  type ParameterTable,
  type ValuesOf,
} from './parameterTable.js';

export const ODOMETRY_PARAMETERS = {
  min_range: {
    type: 'double',
    default: 0.5,
    range: [0, 100],
    unit: 'm',
    description: 'Nearer points are ignored. Set it past the robot’s own body.',
  },
  max_range: {
    type: 'double',
    default: 100,
    range: [1, 1000],
    unit: 'm',
    description: 'Farther points are ignored, and the map forgets what lies well beyond.',
  },
  body_box: {
    type: 'string',
    default: '',
    description:
      'Points in this box are ignored: "x_min y_min z_min x_max y_max z_max", in metres in the cloud’s frame.',
  },
  voxel_size: {
    type: 'double',
    default: 0.5,
    range: [0.05, 5],
    unit: 'm',
    description:
      'Edge of the map’s voxels; the other lengths follow it. A change starts a new map.',
  },
  registration_points: {
    type: 'integer',
    default: 3000,
    range: [200, 50000],
    description: 'About how many points of a scan are matched. More are steadier, and slower.',
  },
  lost_timeout: {
    type: 'double',
    default: 1,
    range: [0, 3600],
    unit: 's',
    description: 'How long to follow the prediction when lost, before starting a new map.',
  },
  elevation_correction: {
    type: 'double',
    default: 0,
    range: [-5, 5],
    unit: 'deg',
    description: 'Raises every point by this angle. KITTI’s HDL-64E needs 0.205.',
  },
  deskew: {
    type: 'bool',
    default: true,
    description: 'Undo the motion during a sweep, when the points carry times.',
  },
  time_field: {
    type: 'string',
    default: '',
    description: 'The cloud field that holds each point’s time. Empty: detect it.',
  },
  time_unit: {
    type: 'string',
    default: 'auto',
    choices: ['auto', 's', 'ms', 'us', 'ns'],
    description: 'The unit of that field.',
  },
  time_origin: {
    type: 'string',
    default: 'auto',
    choices: ['auto', 'stamp', 'epoch'],
    description: 'What that field counts from: the header stamp, or the clock’s epoch.',
  },
  mode: {
    type: 'string',
    default: 'scan_to_map',
    choices: ['scan_to_map', 'scan_to_scan'],
    readOnly: true,
    description: 'Match against a local map, or against the previous scan as the paper does.',
  },
  solver_degree: {
    type: 'integer',
    default: 7,
    range: [7, 9],
    description: 'Degree of the closed-form solver. 8 and 9 give the same poses far more slowly.',
  },
} as const satisfies ParameterTable;

export type OdometryParameters = ValuesOf<typeof ODOMETRY_PARAMETERS>;

/** Facts about a sensor and where it is used; never tuning for a data set. */
export const PRESETS = {
  kitti: { min_range: 3, elevation_correction: 0.205 },
  indoor: { min_range: 0.3, max_range: 50 },
} as const satisfies Record<string, Partial<OdometryParameters>>;

export type PresetName = keyof typeof PRESETS;

/** Checks each change, and the rules between parameters. Throws a ParameterError. */
export function resolveParameters(
  changes: Readonly<Record<string, unknown>> = {},
  current: OdometryParameters = defaultsOf(ODOMETRY_PARAMETERS),
): OdometryParameters {
  const parameters = withChanges(ODOMETRY_PARAMETERS, current, changes);
  const { min_range, max_range } = parameters;
  if (min_range >= max_range) {
    throw new ParameterError(`min_range (${min_range}) must be less than max_range (${max_range})`);
  }
  bodyBoxOf(parameters);
  return parameters;
}

/** The least x, y and z of `body_box`, then the greatest. Throws a ParameterError. */
export function bodyBoxOf({ body_box: text }: OdometryParameters): number[] | undefined {
  if (!text.trim()) return undefined;
  const box = text
    .split(/[\s,[\]]+/)
    .filter(Boolean)
    .map(Number);
  if (box.length !== 6 || !box.every(Number.isFinite)) {
    throw new ParameterError(
      `body_box must be six numbers, "x_min y_min z_min x_max y_max z_max", not ${JSON.stringify(text)}`,
    );
  }
  const axis = ['x', 'y', 'z'].find((_, k) => box[k] >= box[k + 3]);
  if (axis) throw new ParameterError(`in body_box, ${axis}_min must be less than ${axis}_max`);
  return box;
}

/** Every length that the odometry works with follows from `voxel_size`. All are in metres. */
export function scalesOf({ voxel_size }: Pick<OdometryParameters, 'voxel_size'>) {
  return {
    /** The cells that thin a scan, and the map's voxels near the sensor. */
    fine: voxel_size / 2,
    /** Within this range the rays are dense enough for cells and voxels of half the size. */
    closeRange: 12 * voxel_size,
    /** Tukey's last cut-off. */
    cutoff: 0.3 * voxel_size,
    /** How far a corridor's walls may be from straight. */
    straightness: 0.2 * voxel_size,
  };
}
