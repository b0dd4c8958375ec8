import type { Pose } from '../../geometry/pose.js';
import {
  multiply,
  RADIANS_PER_DEGREE,
  rotate,
  rotationExp,
  transpose,
  type Matrix3,
} from '../../geometry/rotation.js';
import { add, dot, scale, subtract, type Vector3 } from '../../geometry/vector.js';
import type { Surfel } from '../map/surfelGrid.js';
import { NORMAL_BINS, type Lattice, type Tile } from './lattice.js';
import { levelling } from './uprightAxes.js';

/** Half a step moves a surfel 12 cells away by about half a cell. */
const HEADINGS = 60;
const ALIKE = Math.cos(20 * RADIANS_PER_DEGREE);
/** A place needs this share of the surfels' votes, and this share of the best place's. */
const MIN_SHARE = 0.15;
const MIN_SHARE_OF_BEST = 0.55;
const MAX_PEAKS = 4000;

export interface Place {
  mapFromView: Pose;
  votes: number;
}

/** The view in one orientation: its surfels' cells, and which of them fit each bin of normals. */
interface Stencil {
  levelFromView: Matrix3;
  cells: Vector3[];
  /** The surfels of bin b are `members[starts[b]]` up to `members[starts[b + 1]]`. */
  starts: Int32Array;
  members: number[];
}

interface Peak {
  stencil: Stencil;
  cell: Vector3;
  votes: number;
}

/**
 * A generalised Hough transform. For each candidate vertical and each heading, every pair of a
 * view's surfel and a map's cell that face alike votes for the shift that brings them together.
 * The view has fewer than 256 surfels, all within VIEW_REACH cells of `middle`.
 */
export function vote(
  lattice: Lattice,
  surfels: Surfel[],
  middle: Vector3,
  ups: Vector3[],
): Place[] {
  const stencils = ups.flatMap((up) =>
    Array.from({ length: HEADINGS }, (_, heading) => {
      const turn = rotationExp([0, 0, (2 * Math.PI * heading) / HEADINGS]);
      return stencilOf(surfels, middle, multiply(turn, levelling(up)), lattice.size);
    }),
  );
  const reach = [0, 1, 2].map((axis) =>
    Math.max(...stencils.map(({ cells }) => Math.max(...cells.map((c) => Math.abs(c[axis]))))),
  );
  let peaks: Peak[] = [];
  let needed = Math.ceil(MIN_SHARE * surfels.length);
  for (const tile of lattice.tiles) {
    const ballot = new Ballot(tile, reach);
    for (const stencil of stencils) {
      for (const peak of ballot.count(stencil, needed)) {
        needed = Math.max(needed, Math.ceil(MIN_SHARE_OF_BEST * peak.votes));
        peaks.push(peak);
      }
      if (peaks.length < 2 * MAX_PEAKS) continue;
      peaks = peaks.sort((a, b) => b.votes - a.votes).slice(0, MAX_PEAKS);
      needed = Math.max(needed, peaks[MAX_PEAKS - 1].votes);
    }
  }
  const mapFromLevel = transpose(lattice.levelFromMap);
  return peaks
    .filter(({ votes }) => votes >= needed)
    .sort((a, b) => b.votes - a.votes)
    .map(({ stencil, cell, votes }) => {
      const rotation = multiply(mapFromLevel, stencil.levelFromView);
      const position = add(lattice.origin, rotate(mapFromLevel, scale(cell, lattice.size)));
      const translation = subtract(position, rotate(rotation, middle));
      return { mapFromView: { rotation, translation }, votes };
    });
}

function stencilOf(surfels: Surfel[], middle: Vector3, levelFromView: Matrix3, size: number) {
  const cells = surfels.map(({ center }): Vector3 => {
    const [x, y, z] = rotate(levelFromView, subtract(center, middle));
    return [Math.round(x / size), Math.round(y / size), Math.round(z / size)];
  });
  const normals = surfels.map(({ normal }) => rotate(levelFromView, normal));
  const starts = new Int32Array(NORMAL_BINS.centers.length + 1);
  const members: number[] = [];
  NORMAL_BINS.centers.forEach((center, bin) => {
    for (let n = 0; n < normals.length; n++) {
      if (Math.abs(dot(normals[n], center)) > ALIKE) members.push(n);
    }
    starts[bin + 1] = members.length;
  });
  return { levelFromView, cells, starts, members };
}

/** The votes for each position of the view's middle in and around one tile. */
class Ballot {
  private readonly corner: number[] = [];
  private readonly sides: number[] = [];
  private readonly votes: Uint8Array;
  private readonly addresses: Int32Array;
  private readonly bins: Uint8Array;
  private readonly neighbours: number[] = [];

  constructor(
    private readonly tile: Tile,
    reach: number[],
  ) {
    const { entries } = tile;
    for (let axis = 0; axis < 3; axis++) {
      let [least, most] = [Infinity, -Infinity];
      for (let at = axis; at < entries.length; at += 4) {
        least = Math.min(least, entries[at]);
        most = Math.max(most, entries[at]);
      }
      this.corner[axis] = least - reach[axis] - 1;
      this.sides[axis] = most - least + 2 * reach[axis] + 3;
    }
    this.votes = new Uint8Array(this.sides[0] * this.sides[1] * this.sides[2]);
    const first = this.addressOf(this.corner[0], this.corner[1], this.corner[2]);
    this.bins = new Uint8Array(entries.length / 4).map((_, n) => entries[4 * n + 3]);
    this.addresses = new Int32Array(entries.length / 4).map(
      (_, n) => this.addressOf(entries[4 * n], entries[4 * n + 1], entries[4 * n + 2]) - first,
    );
    for (let n = 0; n < 27; n++) {
      const [i, j, k] = [n % 3, Math.floor(n / 3) % 3, Math.floor(n / 9)];
      if (n !== 13) this.neighbours.push(this.addressOf(i - 1, j - 1, k - 1));
    }
  }

  /** The tile's positions that have `needed` votes, and no neighbour with more. */
  count(stencil: Stencil, needed: number): Peak[] {
    const { votes, corner, sides, tile } = this;
    const shifts = stencil.cells.map(([i, j, k]) => this.addressOf(i, j, k));
    const offsets = Int32Array.from(stencil.members, (member) => shifts[member]);
    const peaks: Peak[] = [];
    for (const at of this.cast(stencil.starts, offsets, needed)) {
      if (this.neighbours.some((step) => votes[at + step] + (step < 0 ? 1 : 0) > votes[at]))
        continue;
      const cell = add(corner, [
        at % sides[0],
        Math.floor(at / sides[0]) % sides[1],
        Math.floor(at / (sides[0] * sides[1])),
      ]);
      if (cell.every((value, axis) => value >= tile.low[axis] && value <= tile.high[axis])) {
        peaks.push({ stencil, cell, votes: votes[at] });
      }
    }
    return peaks;
  }

  /** Returns the addresses that reach `needed`. The search spends most of its time here. */
  private cast(starts: Int32Array, offsets: Int32Array, needed: number): number[] {
    const { votes, addresses, bins } = this;
    const reached: number[] = [];
    votes.fill(0);
    for (let n = 0; n < addresses.length; n++) {
      const address = addresses[n];
      for (let m = starts[bins[n]], end = starts[bins[n] + 1]; m < end; m++) {
        const at = address - offsets[m];
        if (++votes[at] === needed) reached.push(at);
      }
    }
    return reached;
  }

  private addressOf(i: number, j: number, k: number): number {
    return (k * this.sides[1] + j) * this.sides[0] + i;
  }
}
