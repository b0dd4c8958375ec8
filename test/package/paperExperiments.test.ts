// The experiments' figures mean something only if their problems and their scoring are right.
import { describe, expect, it } from 'vitest';
import { pairTrials, subsetTrials, viewOf, withNoise } from '../../bench/paper/eth3dTrials.js';
import { judge } from '../../bench/paper/pnpMethods.js';
import { project, simulatePnP } from '../../bench/paper/pnpTrials.js';
import { simulatePose } from '../../bench/paper/poseTrials.js';
import { transformPoint } from '../../src/geometry/pose.js';
import { Random } from '../../src/geometry/random.js';
import { multiply, RADIANS_PER_DEGREE, rotationExp } from '../../src/geometry/rotation.js';
import { mean } from '../solver/pnp/pnpSupport.js';

const random = new Random(1);

function pixelNoiseOf(trials) {
  const offsets = trials.flatMap(({ points, pixels, intrinsics, truth }) =>
    points.flatMap((point, i) =>
      project(intrinsics, transformPoint(truth, point)).map((value, k) => value - pixels[i][k]),
    ),
  );
  return Math.sqrt(mean(offsets.map((offset) => offset ** 2)));
}

describe('the problems of the experiments', () => {
  it('hold exactly N constraints, of all three kinds', () => {
    const kinds = simulatePose(random, 101, 0).correspondences.map(({ kind }) => kind);
    const [points, lines, planes] = ['point', 'line', 'plane'].map(
      (kind) => kinds.filter((each) => each === kind).length,
    );
    expect(3 * points + 2 * lines + planes).toBe(101);
    expect(Math.min(points, lines, planes)).toBeGreaterThan(5);
  });

  it('carry the noise that they claim', () => {
    const trial = simulatePnP(random, { count: 3000, noise: 1 });
    expect(pixelNoiseOf([trial])).toBeCloseTo(1, 1);
    const [noisy] = withNoise([trial], 2);
    expect(pixelNoiseOf([noisy]) / noisy.noise).toBeCloseTo(1, 1);
  });

  it('take from an image only distinct matches within 5 px', () => {
    const { points, pixels, intrinsics, truth } = simulatePnP(random, { count: 8 });
    pixels[0][0] += 5.1;
    pixels[1][1] += 4.9;
    const image = { points: [...points, [...points[2]]], pixels: [...pixels, pixels[2]] };
    const view = viewOf({ ...image, intrinsics, cameraFromWorld: truth, name: '' });
    expect(view.points).toEqual(points.slice(1));
    for (const trial of subsetTrials([view], 5, 9)) expect(new Set(trial.points).size).toBe(5);
    expect(subsetTrials([view], 8, 9)).toEqual([]);
  });

  it('pair the images that share four points, both ways', () => {
    const whole = simulatePnP(random);
    const part = (from, to) => ({
      ...whole,
      points: whole.points.slice(from, to),
      pixels: whole.pixels.slice(from, to),
    });
    const views = [part(0, 6), part(2, 9), part(6, 10)];
    expect(pairTrials([views], 100)).toEqual([part(2, 6), part(2, 6)]);
  });
});

it('scores a wrong turn or a scene behind the camera as flipped, and no pose as unanswered', () => {
  const trial = simulatePnP(random);
  const turned = (degrees) => ({
    ...trial.truth,
    rotation: multiply(rotationExp([0, 0, degrees * RADIANS_PER_DEGREE]), trial.truth.rotation),
  });
  const poses = [turned(89), turned(91), { ...trial.truth, translation: [0, 0, -6] }, null];
  const outcome = judge({ method: '', milliseconds: 0, poses }, Array(4).fill(trial));
  expect(outcome.errors.map(({ degrees }) => Math.round(degrees))).toEqual([89, 91, 0]);
  expect(outcome).toMatchObject({ flipped: 2, unanswered: 1 });
});
