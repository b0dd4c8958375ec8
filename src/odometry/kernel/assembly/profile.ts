// Far down a corridor the rays meet the walls and the floor in a few lines, and two lines make a
// perfect plane across the corridor, which travels with the sensor. Seen along the corridor's axis,
// the points of such a plane lie on its profile, where points lie at other distances too. Those of
// a pillar or an end wall lie inside the profile.
import { copyMatch, keepOnly, Match, matchAt, matchCount, varianceOf } from './matches';
import { dot, POINT_BYTES, reserve, times, toIntegers } from './simd';

/** The profile is an image of this many cells each way, centred on the sensor. */
const SIDE: i32 = 256;
/** A station is this many cells long. Each cell has a bit for each of 32, which then repeat. */
const STATION: f32 = 10;
/** A normal that leans along the axis by less than this is that of the wall itself. */
const LEANING: f32 = 0.15;
/**
 * A door frame lies on the profile too. It is known by this many points, seen from the side: along
 * a ray whose cosine with the axis is less than this.
 */
const WELL_SUPPORTED: f32 = 30;
const FAR_DOWN: f32 = 0.75;
/**
 * Seen from another place, the pattern's lines fall elsewhere. So a plane is real if it was seen
 * from this many places, and still faces along the axis with this cosine. Not so far down, where
 * the lines are so few that those of several places make a plane too.
 */
const PROVEN_VIEWS: f32 = 3;
const PROVEN_FACING: f32 = 0.35;
/** A plane with more variance, in m², is a lump, such as a voxel cuts from the foot of a wall. */
const THICK: f32 = 0.0025;
/** A pillar shares its voxel with the wall, so one match off the profile outvotes this many on it. */
const OFF_PROFILE_VOTES: i32 = 5;
/** Within this many metres, a plane that is not proven may be whoever carries the sensor. */
const CARRIER_RANGE: f32 = 1.2;
/** Points at this many other stations are a wall, even where something is seen behind it. */
const WALL_STATIONS: i32 = 8;
/** Something is seen behind a point if it lies this many cells farther out. */
const BEHIND_FROM: i32 = 4;
const BEHIND_TO: i32 = 16;

/** Planes are told apart by a hash of this many bits. */
const BALLOT_BITS: i32 = 15;
const ballots = reserve(1 << BALLOT_BITS);
const image = reserve(SIDE * SIDE * 4);
/** The axis, and two directions across it, in cells for each metre. */
const axes = reserve(48);

export function setProfileAxis(index: i32, x: f32, y: f32, z: f32): void {
  v128.store(axes + index * 16, f32x4(x, y, z, 0));
}

/** 0 outside the image, whose rim is left empty. */
function cellAt(u: f32, v: f32): usize {
  const place = f32x4(u, v, 0, 0);
  const isInside = i32x4.all_true(f32x4.lt(f32x4.abs(place), f32x4.splat(<f32>(SIDE / 2 - 2))));
  const cell = toIntegers(f32x4.floor(f32x4.add(place, f32x4.splat(<f32>(SIDE / 2)))));
  const index = i32x4.extract_lane(cell, 0) * SIDE + i32x4.extract_lane(cell, 1);
  return (image + (index << 2)) & -(<i32>isInside);
}

function stationOf(point: v128): i32 {
  const along = f32x4.splat(dot(point, v128.load(axes)) / STATION);
  return i32x4.extract_lane(toIntegers(f32x4.floor(along)), 0) & 31;
}

export function drawProfile(points: usize, count: i32): void {
  memory.fill(image, 0, SIDE * SIDE * 4);
  for (let i = 0; i < count; i++) {
    const point = v128.load(points + i * POINT_BYTES);
    const cell = cellAt(dot(point, v128.load(axes, 16)), dot(point, v128.load(axes, 32)));
    if (cell) store<i32>(cell, load<i32>(cell) | (1 << stationOf(point)));
  }
}

/** How far the points reach along a direction, from the first to the last. */
export function extentAlong(points: usize, count: i32, x: f32, y: f32, z: f32): f32 {
  let least: f32 = Infinity;
  let most: f32 = -Infinity;
  for (let i = 0; i < count; i++) {
    const along = dot(v128.load(points + i * POINT_BYTES), f32x4(x, y, z, 0));
    least = min(least, along);
    most = max(most, along);
  }
  return most - least;
}

function isOnProfile(point: v128): bool {
  const u = dot(point, v128.load(axes, 16));
  const v = dot(point, v128.load(axes, 32));
  const cell = cellAt(u, v);
  if (!cell) return false;
  const radius = sqrt(u * u + v * v) + 1e-3;
  let stations = 0;
  for (let row = cell - SIDE * 4; row <= cell + SIDE * 4; row += SIDE * 4) {
    stations |= load<i32>(row - 4) | load<i32>(row) | load<i32>(row + 4);
  }
  const others = popcnt(stations & ~rotl(7, stationOf(point) - 1));
  if (others == 0 || others >= WALL_STATIONS) return others > 0;
  for (let out = BEHIND_FROM; out <= BEHIND_TO; out++) {
    const scale: f32 = 1 + <f32>out / radius;
    const behind = cellAt(u * scale, v * scale);
    if (behind && load<i32>(behind)) return false;
  }
  return true;
}

function facesAlong(match: Match, axis: v128): bool {
  return match.trust > 0 && abs(dot(match.plane, axis)) > LEANING;
}

/** Whether a plane that faces along the unit `axis` may travel with the sensor. */
function mayTravel(match: Match, axis: v128): bool {
  const squaredRange = dot(match.point, match.point);
  if (match.views < PROVEN_VIEWS && squaredRange < CARRIER_RANGE * CARRIER_RANGE) return true;
  if (varianceOf(match) > THICK) return isOnProfile(match.point);
  const along = dot(match.point, axis);
  const isFarDown = along * along > FAR_DOWN * FAR_DOWN * squaredRange;
  const isProven = match.views >= PROVEN_VIEWS && abs(dot(match.plane, axis)) > PROVEN_FACING;
  if (isProven && !isFarDown) return false;
  return (isFarDown || match.support < WELL_SUPPORTED) && isOnProfile(match.point);
}

/** The matches of one plane have the same normal, bit for bit. */
function ballotOf(match: Match): usize {
  const bits = i32x4.extract_lane(match.plane, 0) ^ (i32x4.extract_lane(match.plane, 1) * 31);
  return ballots + ((bits * 0x9e3779b1) >>> (32 - BALLOT_BITS));
}

/**
 * Drops the planes that would hold the sensor where it was. Each goes whole, by a vote of its
 * matches: the distances to a thick plane cancel only over all of its points. Gives how many
 * matches went.
 */
export function dropProfileMatches(): i32 {
  const scaled = v128.load(axes);
  const axis = times(scaled, 1 / sqrt(dot(scaled, scaled)));
  memory.fill(ballots, 0, 1 << BALLOT_BITS);
  for (let i = 0; i < matchCount; i++) {
    const match = matchAt(i);
    if (!facesAlong(match, axis)) continue;
    const vote = mayTravel(match, axis) ? 1 : -OFF_PROFILE_VOTES;
    const votes = <i32>load<i8>(ballotOf(match)) + vote;
    store<i8>(ballotOf(match), max<i32>(i8.MIN_VALUE, min<i32>(votes, i8.MAX_VALUE)));
  }
  let kept = 0;
  for (let i = 0; i < matchCount; i++) {
    const match = matchAt(i);
    if (!facesAlong(match, axis) || load<i8>(ballotOf(match)) < 0) copyMatch(kept++, i);
  }
  const dropped = matchCount - kept;
  keepOnly(kept);
  return dropped;
}
