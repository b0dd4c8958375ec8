import type { Random } from '../../geometry/random.js';
import { scale, subtract } from '../../geometry/vector.js';
import { car, lorry, person } from './props.js';
import type { Place, Route } from '../paths/route.js';
import type { Solid } from './solid.js';

const GLANCE_SECONDS = 0.1;

type Prop = (place: Place) => Solid[];

/** A prop that follows `placeAt`, with the velocity that it has at the time asked for. */
export function moving(prop: Prop, placeAt: (seconds: number) => Place, seconds: number): Solid[] {
  const place = placeAt(seconds);
  const step = subtract(placeAt(seconds + GLANCE_SECONDS).foot, place.foot);
  return prop(place).map((solid) => ({ ...solid, velocity: scale(step, 1 / GLANCE_SECONDS) }));
}

/**
 * Vehicles in the lanes on both sides of the route, and people on the pavements. Those to the right
 * go the sensor's way at about its `speed`, which tempts an odometry to hold on to them.
 * Whoever leaves the route at one end, out of range, enters again at the other.
 */
export function traffic(route: Route, speed: number, random: Random): (seconds: number) => Solid[] {
  const vehicle = () => (random.uniform() < 0.25 ? lorry : car);
  const lanes = [
    { left: -3.3, velocity: 1.1 * speed, gap: 55, choose: vehicle },
    { left: 3.5, velocity: -speed, gap: 45, choose: vehicle },
    { left: -9.3, velocity: 1.3, gap: 35, choose: () => person },
    { left: 9.3, velocity: -1.4, gap: 35, choose: () => person },
  ];
  const movers = lanes.flatMap(({ left, velocity, gap, choose }) =>
    Array.from({ length: Math.floor(route.length / gap) }, (_, k) => {
      const start = gap * (k + random.uniform(0, 0.7));
      return { left, velocity, start, prop: choose() };
    }),
  );
  return (seconds) =>
    movers.flatMap(({ left, velocity, start, prop }) => {
      const laps = Math.floor((start + velocity * seconds) / route.length);
      const placeAt = (time: number) => {
        const { foot, yaw } = route.place(start + velocity * time - laps * route.length, left);
        return { foot, yaw: velocity < 0 ? yaw + Math.PI : yaw };
      };
      return moving(prop, placeAt, seconds);
    });
}
