// What ../ calls. The build turns these into types, and those in capitals into constants.
export {
  accumulate,
  ANGULAR_VELOCITY_AT,
  CONSTANT_AT,
  gram,
  GRAM_STRIDE,
  LINEAR_VELOCITY_AT,
  POSE_ROW_STRIDE,
} from './accumulate';
export { copyPoints, deskew, deskewed, setSweepPath } from './scan/deskew';
export { insert } from './insert';
export {
  addMatch,
  candidateCount,
  clearMatches,
  favourFar,
  matchCount,
  pointMatchCount,
  setWeighting,
} from './matches';
export {
  facingOffset,
  facingPoints,
  facingWeight,
  moments,
  sumFacing,
  sumNormals,
  sumNormalsAcross,
  sumPositions,
} from './matchSums';
export { GRAZING, matchLeftovers, matchMap, overlap } from './matchMap';
export { MAX_POINTS } from './scan/grid';
export { POINT_BYTES } from './simd';
export { KNOT_FLOATS, knots, MAX_KNOTS, straightenAll, useKnots } from './scan/straighten';
export {
  addChunk,
  chunk,
  CHUNK_FLOATS,
  chunkTimes,
  clearGrid,
  closeGrid,
  earliest,
  latest,
  sample,
  setBody,
  takeCentroids,
  takeSample,
  thinned,
  validCount,
} from './scan/thin';
export { RANGE_NOISE, setMinBreadth, setMinIncidence } from './voxel';
export {
  BLOCK_CELLS,
  BUCKETS,
  centroids,
  clearMap,
  evict,
  listCentroids,
  MAX_VOXELS,
  setOrigin,
  setPoseRow,
  voxelCount,
} from './voxelMap';
export { drawProfile, dropProfileMatches, extentAlong, setProfileAxis } from './profile';
