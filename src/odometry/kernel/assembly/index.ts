export { accumulate, gram } from './accumulate';
export { copyPoints, deskew, deskewed, dropTimes, sweep } from './deskew';
export {
  addMatch,
  candidateCount,
  clearMatches,
  sumFacing,
  facingPoints,
  facingWeight,
  weighByPull,
  matchCount,
  normalSpread,
  sumNormals,
} from './matches';
export { insert } from './insert';
export { GRAZING, matchMap, overlap } from './matchMap';
export {
  addChunk,
  chunk,
  CHUNK_FLOATS,
  chunkTimes,
  clearGrid,
  earliest,
  latest,
  MAX_POINTS,
  sample,
  takeCentroids,
  takeSample,
  thinned,
} from './thin';
export { RANGE_NOISE } from './voxel';
export {
  BUCKETS,
  centroids,
  clearMap,
  evict,
  listCentroids,
  MAX_VOXELS,
  placement,
  voxelCount,
} from './voxelMap';
