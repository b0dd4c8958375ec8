export { accumulate, gram } from './accumulate';
export { deskew, deskewed, sweep } from './deskew';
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
export { matchMap, overlap } from './matchMap';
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
export {
  BUCKETS,
  centroids,
  clearMap,
  evict,
  insert,
  listCentroids,
  MAX_VOXELS,
  placement,
  voxelCount,
} from './voxelMap';
