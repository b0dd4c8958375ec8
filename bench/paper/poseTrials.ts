import { transformPoint, type Pose } from '../../src/geometry/pose.js';
import type { Random } from '../../src/geometry/random.js';
import { multiply, rotationExp } from '../../src/geometry/rotation.js';
import { add, cross, normalize, scale, type Vector3 } from '../../src/geometry/vector.js';
import { CONSTRAINTS, type Correspondence } from '../../src/solver/pose/correspondence.js';
import { jitter } from './pnpTrials.js';

const KINDS = ['point', 'line', 'plane'] as const;

/** Sources on a sphere of 10 m, in a random mix of kinds with 3·points + 2·lines + planes = count. */
export function simulatePose(random: Random, count: number, noise: number) {
  const unit = () => normalize(jitter([0, 0, 0], 1, random));
  const [phi, theta, psi] = [2, 1, 2].map((turns) => random.uniform(0, turns * Math.PI));
  const turns = [rotationExp([0, 0, phi]), rotationExp([0, theta, 0]), rotationExp([0, 0, psi])];
  const truth: Pose = {
    rotation: turns.reduce(multiply),
    translation: [0, 1, 2].map(() => random.uniform(-10, 10)) as Vector3,
  };
  const correspondences: Correspondence[] = [];
  for (let left = count; left > 0;) {
    const kind = KINDS[random.integer(KINDS.length)];
    if (CONSTRAINTS[kind] > left) continue;
    left -= CONSTRAINTS[kind];
    const [source, axis] = [scale(unit(), 10), unit()];
    const target = jitter(transformPoint(truth, source), noise, random);
    // Any point of a line or plane may stand for it.
    const slid = add(target, kind === 'line' ? axis : cross(axis, unit()));
    if (kind === 'point') correspondences.push({ kind, source, target });
    if (kind === 'line') correspondences.push({ kind, source, target: slid, direction: axis });
    if (kind === 'plane') correspondences.push({ kind, source, target: slid, normal: axis });
  }
  return { correspondences, truth };
}
