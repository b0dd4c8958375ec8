import { invert, transformPoint, type Pose } from '../../src/geometry/pose.js';
import type { Random } from '../../src/geometry/random.js';
import { rotationFromQuaternion, type Matrix3 } from '../../src/geometry/rotation.js';
import type { Vector3 } from '../../src/geometry/vector.js';
import type { Intrinsics, Pixel } from '../../src/solver/pnp/pnpProblem.js';

export interface PnPTrial {
  points: Vector3[];
  pixels: Pixel[];
  intrinsics: Intrinsics;
  /** The deviation of the noise added, in pixels. */
  noise: number;
  /** cameraFromWorld */
  truth: Pose;
}

export interface SimulationOptions {
  count?: number;
  noise?: number;
  /** Put the points on one tilted plane. */
  planar?: boolean;
  rotation?: Matrix3;
  intrinsics?: Intrinsics;
}

export function project({ fx, fy, cx, cy }: Intrinsics, [x, y, z]: Vector3): Pixel {
  return [(fx * x) / z + cx, (fy * y) / z + cy];
}

/**
 * The customary PnP simulation, since the paper does not describe its own: a focal length of
 * 800 px, points in [−2, 2]×[−2, 2]×[4, 8] m, a uniform rotation, the world's origin among them.
 */
export function simulatePnP(random: Random, options: SimulationOptions = {}): PnPTrial {
  const { count = 10, noise = 0, intrinsics = { fx: 800, fy: 800, cx: 320, cy: 240 } } = options;
  const [w, x, y, z, ...tilt] = Array.from({ length: 6 }, () => random.gaussian());
  const seen = Array.from({ length: count }, (): Vector3 => {
    const [right, down] = [random.uniform(-2, 2), random.uniform(-2, 2)];
    const onPlane = 6 + Math.tanh(tilt[0]) * right + Math.tanh(tilt[1]) * down;
    return [right, down, options.planar ? onPlane : random.uniform(4, 8)];
  });
  const truth: Pose = {
    rotation: options.rotation ?? rotationFromQuaternion({ w, x, y, z }),
    translation: [0, 1, 2].map((k) => seen.reduce((sum, p) => sum + p[k], 0) / count) as Vector3,
  };
  const worldFromCamera = invert(truth);
  return {
    points: seen.map((point) => transformPoint(worldFromCamera, point)),
    pixels: seen.map((point) => jitter(project(intrinsics, point), noise, random)),
    intrinsics,
    noise,
    truth,
  };
}

export function jitter<Vector extends number[]>(vector: Vector, noise: number, random: Random) {
  return vector.map((value) => value + random.gaussian(noise)) as Vector;
}
