import { between } from '../../geometry/pose.js';
import { add, dot, norm, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import { dot6, vectorOfStep } from '../../geometry/vector6.js';
import { scalesOf } from '../parameters.js';
import type { Fit } from './fit.js';
import { match, register, type Problem, type Schedule } from './registration.js';

/** Among traffic, points lose their say within a multiple of the mean range, up to some metres. */
const NEAR_RANGE = { multiple: 1.2, most: 20 };
const ONE_SOLVE: Schedule = { widening: 3, points: 1000, solves: 1, tolerance: 0 };
/** Near and far things disagree when their poses lie this share of Tukey's cut-off apart… */
const DISAGREEMENT = 0.3;
/** …and by this χ², so that the far things know enough to object. */
const SIGNIFICANT = 2;
/** The share of each scan in the running mean of that offset. Noise cancels in it; traffic stays. */
const LEARNING_RATE = 0.5;
/** With fewer points, or fewer near a plane, the far planes are guesses. At less range, none is far. */
const BACKGROUND = { points: 1500, nearPlanes: 0.72, meanRange: 6 };
/** A rate of turn that changes by this many rad/s from scan to scan blurs the far things most. */
const SHAKEN = 0.3;
/** This share of the points must lie on far planes that face the disagreement. */
const FEWEST_WITNESSES = 0.011;
/** Traffic is assumed for this many seconds after a disagreement: it may only be keeping pace. */
const CAUTION_SECONDS = 3;

/**
 * A truck's flank is a perfect plane with very many points, and outvotes a whole street. So each
 * fit is put to the far things. While the two disagree, the far ones decide.
 */
export class TrafficWatch {
  private caution = { seconds: 0, nearRange: 0 };
  /** From the pose that all points give to the one that the far ones give. */
  private offset: Vector3 = [0, 0, 0];

  /** Points nearer than this have lost their say; 0 where there is no traffic. */
  get nearRange(): number {
    return this.caution.seconds > 0 ? this.caution.nearRange : 0;
  }

  /** Finds the pose with `find`, again if the far things object. */
  findPose<Found extends { fit: Fit }>(
    problem: Problem,
    find: (problem: Problem) => Found | undefined,
  ): Found | undefined {
    const cautious = this.caution.seconds > 0;
    const found = find({ ...problem, nearRange: this.nearRange });
    this.caution.seconds -= problem.prediction.interval;
    if (!found || !(cautious || hasBackground(problem, found.fit))) return found;

    const { fit } = found;
    const nearRange = Math.min(NEAR_RANGE.multiple * problem.sweep.meanRange, NEAR_RANGE.most);
    const reweighted = { ...problem, nearRange: cautious ? 0 : nearRange };
    const other = register(reweighted, fit.pose, ONE_SOLVE, fit.path);
    if (!other) return found;
    const [byAll, byFar] = cautious ? [other, fit] : [fit, other];
    if (!this.disagree(byAll, byFar, scalesOf(problem.parameters).cutoff)) return found;
    if (!cautious && !isCredible(problem, byFar, this.offset, nearRange)) return found;
    this.caution = { seconds: CAUTION_SECONDS, nearRange };
    return cautious ? found : find({ ...problem, nearRange });
  }

  private disagree(byAll: Fit, { pose, information }: Fit, cutoff: number): boolean {
    const apart = between(byAll.pose, pose);
    this.offset = add(this.offset, scale(subtract(apart.translation, this.offset), LEARNING_RATE));
    const step = vectorOfStep(apart);
    const pull = step.map((_, row) => dot6(information.slice(6 * row), step));
    return norm(this.offset) > DISAGREEMENT * cutoff && dot6(step, pull) > SIGNIFICANT;
  }
}

function hasBackground({ sweep, prediction }: Problem, { coverage, agreement }: Fit): boolean {
  if (prediction.processNoise.angular > SHAKEN) return false;
  if (sweep.thinned.points.count < BACKGROUND.points) return false;
  // Traffic itself lowers the coverage, but not the share of the points that are near planes.
  return coverage / agreement >= BACKGROUND.nearPlanes && sweep.meanRange >= BACKGROUND.meanRange;
}

/** Far down a corridor there is nothing that could object. */
function isCredible(
  problem: Problem,
  { pose, path }: Fit,
  offset: Vector3,
  nearRange: number,
): boolean {
  const points = problem.sweep.deskewSample(path);
  const cutoff = 2 * scalesOf(problem.parameters).cutoff;
  // Traffic moves on the ground, and the floor would face an offset that leans.
  const { up } = problem.prediction;
  const level = subtract(offset, scale(up, dot(up, offset)));
  const witnesses = match(problem, points, pose, { cutoff }).facing([...level, 0, 0, 0], nearRange);
  return witnesses.points > FEWEST_WITNESSES * points.count;
}
