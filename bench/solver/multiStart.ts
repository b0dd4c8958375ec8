// A search for the least cost that shares nothing with the solver: Levenberg-Marquardt on the
// residuals themselves, from many random rotations.
import type { Pose } from '../../src/geometry/pose.js';
import { Random } from '../../src/geometry/random.js';
import { multiply, rotationExp } from '../../src/geometry/rotation.js';
import { add, cross, dot, normalize, scale, type Vector3 } from '../../src/geometry/vector.js';
import type { Correspondence } from '../../src/solver/pose/correspondence.js';
import { randomRotation } from './problems.js';

/** The residual axisᵀ·(R·source + t) − offset, with the weight in `axis` and `offset`. */
interface Residual {
  source: Vector3;
  axis: Vector3;
  offset: number;
}

const UNIT_VECTORS = [0, 1, 2].map((k) => [0, 0, 0].with(k, 1) as Vector3);

function residualsOf(correspondences: Correspondence[]): Residual[] {
  return correspondences.flatMap((entry) => {
    let axes = UNIT_VECTORS;
    if (entry.kind === 'plane') axes = [normalize(entry.normal)];
    if (entry.kind === 'line') axes = axes.map((unit) => cross(normalize(entry.direction), unit));
    return axes.map((unit) => {
      const axis = scale(unit, entry.weight ?? 1);
      return { source: scale(entry.source, 1), axis, offset: dot(axis, entry.target) };
    });
  });
}

export function costAt(correspondences: Correspondence[], pose: Pose): number {
  return evaluate(residualsOf(correspondences), pose);
}

export function leastCostByMultiStart(correspondences: Correspondence[], starts = 40): number {
  const random = new Random(1);
  const residuals = residualsOf(correspondences);
  const costs = Array.from({ length: starts }, () =>
    descend(residuals, { rotation: randomRotation(random), translation: [0, 0, 0] }),
  );
  return Math.min(...costs);
}

/** Returns the cost, and adds JᵀJ and Jᵀr to the 6×7 `system`, if there is one. */
function evaluate(residuals: Residual[], pose: Pose, system?: Float64Array): number {
  const { rotation: r, translation: t } = pose;
  let cost = 0;
  for (const { source: s, axis: a, offset } of residuals) {
    const x = r[0] * s[0] + r[1] * s[1] + r[2] * s[2];
    const y = r[3] * s[0] + r[4] * s[1] + r[5] * s[2];
    const z = r[6] * s[0] + r[7] * s[1] + r[8] * s[2];
    const value = a[0] * (x + t[0]) + a[1] * (y + t[1]) + a[2] * (z + t[2]) - offset;
    cost += value * value;
    if (!system) continue;
    // prettier-ignore
    const row = [y * a[2] - z * a[1], z * a[0] - x * a[2], x * a[1] - y * a[0], a[0], a[1], a[2], value];
    for (let i = 0; i < 6; i++) for (let j = i; j < 7; j++) system[7 * i + j] += row[i] * row[j];
  }
  return cost;
}

function descend(residuals: Residual[], start: Pose): number {
  const system = new Float64Array(6 * 7);
  let pose = start;
  let cost = Infinity;
  let damping = 1e-3;
  for (let round = 0; round < 150 && damping < 1e3; round++) {
    cost = evaluate(residuals, pose, system.fill(0));
    const step = dampedStep(system, damping);
    const trial = {
      rotation: multiply(rotationExp(step), pose.rotation),
      translation: add(pose.translation, step.slice(3)),
    };
    const gain = cost - evaluate(residuals, trial);
    if (gain > 0) pose = trial;
    if (Math.abs(gain) < 1e-13 * cost) break;
    damping = gain > 0 ? Math.max(damping / 8, 1e-14) : damping * 8;
  }
  return cost;
}

/** Solves (JᵀJ + damping·trace·I)·step = −Jᵀr from the upper triangle, in place. */
function dampedStep(system: Float64Array, damping: number): number[] {
  let trace = 0;
  for (let k = 0; k < 6; k++) trace += system[8 * k];
  for (let k = 0; k < 6; k++) {
    system[8 * k] += damping * trace;
    for (let i = k + 1; i < 6; i++) {
      const factor = system[7 * k + i] / system[8 * k];
      for (let j = i; j < 7; j++) system[7 * i + j] -= factor * system[7 * k + j];
    }
  }
  const step = [0, 0, 0, 0, 0, 0];
  for (let k = 5; k >= 0; k--) {
    let sum = system[7 * k + 6];
    for (let j = k + 1; j < 6; j++) sum += system[7 * k + j] * step[j];
    step[k] = -sum / system[8 * k];
  }
  return step;
}
