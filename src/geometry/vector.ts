export type Vector3 = [x: number, y: number, z: number];

/** Any three numbers, so that plain and typed arrays both serve as input. */
export type Vector3Like = ArrayLike<number>;

export function add(a: Vector3Like, b: Vector3Like): Vector3 {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

export function subtract(a: Vector3Like, b: Vector3Like): Vector3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function scale(a: Vector3Like, factor: number): Vector3 {
  return [a[0] * factor, a[1] * factor, a[2] * factor];
}

/** The point at `share` of the way from `a` to `b`. */
export function mix(a: Vector3Like, b: Vector3Like, share: number): Vector3 {
  return [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])];
}

export function dot(a: Vector3Like, b: Vector3Like): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector3Like, b: Vector3Like): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function norm(a: Vector3Like): number {
  return Math.sqrt(dot(a, a));
}

export function normalize(a: Vector3Like): Vector3 {
  return scale(a, 1 / norm(a));
}
