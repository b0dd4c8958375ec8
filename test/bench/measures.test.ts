import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import * as measures from '../../bench/accuracy/measures.js';
import { instantOf } from '../../bench/peers/runPeer.js';
import { millisecondsByStage, STAGE_PLACES } from '../../bench/speed/stages.js';
import { between, compose, poseExp } from '../../src/geometry/pose.js';

const screw = (speed, turn = 0) => ({ linear: [speed, 0, 0], angular: [0, 0, turn] });
const path = (twist) =>
  Array.from({ length: 11 }, (_, k) => ({ stampNs: BigInt(k * 1e9), pose: poseExp(twist, k) }));

it('gives the end error whatever frame the truth is in', () => {
  const elsewhere = poseExp(screw(7, 1));
  const truth = path(screw(1)).map((entry) => ({ ...entry, pose: compose(elsewhere, entry.pose) }));
  expect(measures.endErrorPercent(path(screw(0.97)), truth)).toBeCloseTo(3, 9);
});

it('refuses to judge poses that the reference does not cover', () => {
  expect(() => measures.errorsOf(path(screw(1)), path(screw(1)).slice(0, 5))).toThrow(/5 of 11/);
});

it('sets each step against the same step taken backwards', () => {
  const there = path(screw(1, 0.1));
  const retraced = there.toReversed().map(({ pose }) => ({ pose: between(there[10].pose, pose) }));
  expect(measures.disagreement(there, retraced).metres).toBeLessThan(1e-9);
  expect(measures.disagreement(path(screw(1)), path(screw(-1.02))).metres).toBeCloseTo(0.02, 9);
});

it('counts as creep the farthest pose, not the last', () => {
  const circle = path(screw(Math.PI / 5, Math.PI / 5));
  expect(measures.creep(circle)).toBeCloseTo(2, 9);
});

it('puts the 95 % bound of a twist at 3.55 standard deviations', () => {
  const simulation = { truthAt: (stampNs) => poseExp(screw(1, 0.1), Number(stampNs) / 1e9) };
  const twistCovariance = Array.from({ length: 36 }, (_, k) => (k % 7 === 0 ? 0.01 : 0));
  const results = [0, 0, 0.35, -0.35, 0.36].map((error, k) => ({
    stampNs: BigInt(k * 1e8),
    twist: screw(1 + error, 0.1),
    twistCovariance,
  }));
  expect(measures.twistsInsidePercent(results, simulation)).toBe(75);
});

it('stamps a peer’s pose with the start, the middle or the end of the sweep', () => {
  const scan = { stampNs: 1_000_000_000n, times: Float32Array.of(-0.0625, -0.125, 0) };
  expect(instantOf(scan, 'middle')).toBe(937_500_000n);
  expect(instantOf(scan, 'start')).toBe(875_000_000n);
  expect(instantOf(scan, 'end')).toBe(1_000_000_000n);
});

it('holds a peer to every pose, and us to those that we call tracking', () => {
  const [frozen, truth] = [path(screw(0)), path(screw(1))];
  const results = frozen.map((_, k) => ({ state: k < 4 ? 'tracking' : 'lost' }));
  expect(measures.silentFaultCount({ poses: frozen }, truth)).toBe(10);
  expect(measures.silentFaultCount({ poses: frozen, results }, truth)).toBe(3);
  expect(measures.flaggedCount(results)).toBe(7);
});

it.each(Object.values(STAGE_PLACES).flat())('profiles %s, which exists', (place) => {
  const [file, name] = place.split(' ');
  const source = new URL(`../../src/${file.replace(/js$/, 'ts')}`, import.meta.url);
  expect(existsSync(source)).toBe(true);
  if (name) expect(readFileSync(source, 'utf8')).toContain(` ${name}(`);
});

it('counts a profile’s sample for the innermost stage on its stack', () => {
  const frames = [
    ['', '(root)'],
    ['file:///dist/odometry/registration/registration.js', 'register'],
    ['file:///dist/solver/closedForm/minimizeCost.js', 'minimizeCost'],
    ['wasm://wasm/1', 'wasm-function[3]'],
  ];
  const nodes = frames.map(([url, functionName], id) => ({
    id,
    callFrame: { url, functionName },
    children: id < 3 ? [id + 1] : [],
  }));
  const spent = millisecondsByStage({
    nodes,
    samples: [0, 1, 2, 3],
    timeDeltas: [1e3, 2e3, 4e3, 8e3],
  });
  expect([...spent].filter(([, milliseconds]) => milliseconds > 0)).toEqual([
    ['Weighting and accumulating', 2],
    ['Closed-form solver', 12],
    ['Everything else', 1],
  ]);
});
