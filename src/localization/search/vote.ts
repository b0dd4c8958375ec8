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
/** Floors make most of the pairs and say the least, so few of them vote, each for up to four. */
const FLOOR_VOTERS = 16;
const MAX_FLOOR_WEIGHT = 4;

export interface Place {
  mapFromView: Pose;
  votes: number;
}

interface Voter extends Surfel {
  weight: number;
}

/** The view in one orientation: its voters' cells, and which of them fit each bin of normals. */
interface Stencil {
  levelFromView: Matrix3;
  voters: Voter[];
  cells: Vector3[];
  membersByBin: number[][];
}

interface Peak {
  stencil: Stencil;
  cell: Vector3;
  votes: number;
}

/**
 * A generalised Hough transform. For each candidate vertical and each heading, every pair of a
 * view's surfel and a map's cell that face alike votes for the shift that brings them together.
 * The view has at most 250 surfels, so that a byte holds their votes. All lie within
 * VIEW_REACH cells of `middle`.
 */
export function vote(
  lattice: Lattice,
  surfels: Surfel[],
  middle: Vector3,
  ups: Vector3[],
): Place[] {
  const stencils = ups.flatMap((up) => {
    const voters = votersOf(surfels, up);
    return Array.from({ length: HEADINGS }, (_, heading) => {
      const turn = rotationExp([0, 0, (2 * Math.PI * heading) / HEADINGS]);
      return stencilOf(voters, middle, multiply(turn, levelling(up)), lattice.size);
    });
  });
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

function votersOf(surfels: Surfel[], up: Vector3): Voter[] {
  const isFloor = ({ normal }: Surfel) => Math.abs(dot(normal, up)) > ALIKE;
  const [floors, others] = [surfels.filter(isFloor), surfels.filter((each) => !isFloor(each))];
  const weight = Math.min(MAX_FLOOR_WEIGHT, Math.ceil(floors.length / FLOOR_VOTERS));
  return [
    ...others.map((surfel) => ({ ...surfel, weight: 1 })),
    ...floors.filter((_, n) => n % weight === 0).map((surfel) => ({ ...surfel, weight })),
  ];
}

function stencilOf(voters: Voter[], middle: Vector3, levelFromView: Matrix3, size: number) {
  const cells = voters.map(({ center }): Vector3 => {
    const [x, y, z] = rotate(levelFromView, subtract(center, middle));
    return [Math.round(x / size), Math.round(y / size), Math.round(z / size)];
  });
  const normals = voters.map(({ normal }) => rotate(levelFromView, normal));
  const membersByBin = NORMAL_BINS.centers.map(([x, y, z]) => {
    const members: number[] = [];
    for (let n = 0; n < normals.length; n++) {
      const normal = normals[n];
      if (Math.abs(normal[0] * x + normal[1] * y + normal[2] * z) > ALIKE) members.push(n);
    }
    return members;
  });
  return { levelFromView, voters, cells, membersByBin };
}

/** The votes for each position of the view's middle in and around one tile. */
class Ballot {
  private readonly corner: number[] = [];
  private readonly sides: number[] = [];
  private readonly votes: Uint8Array;
  private readonly addressesByBin: Int32Array[];
  private readonly neighbours: number[] = [];

  constructor(
    private readonly tile: Tile,
    reach: number[],
  ) {
    for (let axis = 0; axis < 3; axis++) {
      let [least, most] = [Infinity, -Infinity];
      for (const cells of tile.cellsByBin) {
        for (let at = axis; at < cells.length; at += 3) {
          least = Math.min(least, cells[at]);
          most = Math.max(most, cells[at]);
        }
      }
      this.corner[axis] = least - reach[axis] - 1;
      this.sides[axis] = most - least + 2 * reach[axis] + 3;
    }
    this.votes = new Uint8Array(this.sides[0] * this.sides[1] * this.sides[2]);
    const first = this.addressOf(this.corner[0], this.corner[1], this.corner[2]);
    this.addressesByBin = tile.cellsByBin.map((cells) =>
      new Int32Array(cells.length / 3)
        .map((_, n) => this.addressOf(cells[3 * n], cells[3 * n + 1], cells[3 * n + 2]) - first)
        .sort(),
    );
    for (let n = 0; n < 27; n++) {
      const [i, j, k] = [n % 3, Math.floor(n / 3) % 3, Math.floor(n / 9)];
      if (n !== 13) this.neighbours.push(this.addressOf(i - 1, j - 1, k - 1));
    }
  }

  /** The tile's positions that have `needed` votes, and no neighbour with more. */
  count(stencil: Stencil, needed: number): Peak[] {
    const { votes, corner, sides, tile } = this;
    const shifts = Int32Array.from(stencil.cells, ([i, j, k]) => this.addressOf(i, j, k));
    votes.fill(0);
    const reached: number[] = [];
    stencil.membersByBin.forEach((members, bin) => {
      const addresses = this.addressesByBin[bin];
      for (const n of members) {
        cast(votes, addresses, shifts[n], stencil.voters[n].weight, needed, reached);
      }
    });
    const peaks: Peak[] = [];
    for (const at of reached) {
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

  private addressOf(i: number, j: number, k: number): number {
    return (k * this.sides[1] + j) * this.sides[0] + i;
  }
}

/** Notes the addresses whose votes come to reach `needed`. The search spends most of its time here. */
function cast(
  votes: Uint8Array,
  addresses: Int32Array,
  shift: number,
  weight: number,
  needed: number,
  reached: number[],
): void {
  for (let n = 0; n < addresses.length; n++) {
    const at = addresses[n] - shift;
    const count = votes[at] + weight;
    votes[at] = count;
    if (count >= needed && count - weight < needed) reached.push(at);
  }
}
