import { attitude, fromRest, wave, type Path } from './path.js';

const STEPS_PER_SECOND = 1.8;

/** In m/s. */
export const WALKING_SPEED = 1.2;

/** Along x at a steady walk, with the surge, sway and bob of the steps, and a wandering gaze. */
export const steadyWalk: Path = (seconds) => {
  const stride = wave(seconds, STEPS_PER_SECOND / 2);
  return {
    rotation: attitude(
      1.2 * stride,
      0.6 * wave(seconds, STEPS_PER_SECOND, 1) + 1.5 * wave(seconds, 0.17),
      wave(seconds, STEPS_PER_SECOND / 2, 2) + 4 * wave(seconds, 0.11),
    ),
    translation: [
      WALKING_SPEED * seconds + 0.005 * wave(seconds, STEPS_PER_SECOND, 2),
      0.025 * stride + 0.12 * wave(seconds, 0.06),
      1.4 + 0.015 * wave(seconds, STEPS_PER_SECOND),
    ],
  };
};

/**
 * Round an ellipse about the origin in 25 s, swinging the sensor from side to side and up and down.
 * With a `vigour` of 1 it turns at up to 120°/s, and reverses within a second and a half.
 */
export function swingingWalk(semiAxes: [x: number, y: number], vigour: number): Path {
  const lapsPerSecond = 1 / 25;
  return fromRest((seconds) => {
    const swing = vigour * wave(seconds, 0.35);
    const nod = vigour * wave(seconds, 0.47, 1);
    const yaw = 360 * lapsPerSecond * seconds + 35 * swing + 5 * vigour * wave(seconds, 0.83, 2);
    return {
      rotation: attitude(8 * vigour * wave(seconds, 0.57, 4), 12 * nod, yaw),
      translation: [
        semiAxes[0] * wave(seconds, lapsPerSecond) + 0.1 * swing,
        -semiAxes[1] * wave(seconds, lapsPerSecond, Math.PI / 2) + 0.15 * swing,
        1.35 - 0.08 * nod + 0.012 * vigour * wave(seconds, STEPS_PER_SECOND),
      ],
    };
  }, 1.5);
}
