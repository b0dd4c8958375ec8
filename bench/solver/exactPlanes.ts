import { Random } from '../../src/geometry/random.js';
import { RADIANS_PER_DEGREE, angleBetween } from '../../src/geometry/rotation.js';
import { solvePose } from '../../src/solver/pose/solvePose.js';
import { makeProblem, randomRotation } from './problems.js';

/** In degrees, over 1,000 noise-free problems of 8 to 40 planes. Every fourth is a half turn. */
export function worstErrorOnExactPlanes(polish: boolean): number {
  const random = new Random(1);
  let worst = 0;
  for (let trial = 0; trial < 1000; trial++) {
    const rotation = randomRotation(random, { halfTurn: trial % 4 === 0 });
    const { correspondences } = makeProblem(random, { planes: 8 + random.integer(33), rotation });
    worst = Math.max(
      worst,
      angleBetween(solvePose(correspondences, { polish }).rotation, rotation),
    );
  }
  return worst / RADIANS_PER_DEGREE;
}
