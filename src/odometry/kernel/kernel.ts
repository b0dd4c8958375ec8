import { compileModule } from './generated/wasm.js';

interface Exported {
  readonly value: number;
}

/** The exports of ./assembly, which documents them. Buffers are byte addresses. */
interface Exports extends Record<BufferName | NumberName, Exported> {
  memory: WebAssembly.Memory;
  clearGrid(): void;
  addChunk(
    count: number,
    stride: number,
    size: number,
    near: number,
    far: number,
    close: number,
  ): number;
  takeCentroids(sine: number, cosine: number, midTime: number): number;
  takeSample(count: number, size: number): number;
  deskew(points: number, count: number, step: number): number;
  copyPoints(points: number, count: number, step: number): number;
  dropTimes(count: number): void;
  clearMap(finestSize: number): void;
  insert(points: number, count: number, close: number): void;
  evict(firstBucket: number, bucketCount: number, range: number): void;
  listCentroids(): number;
  matchMap(count: number, width: number): void;
  overlap(count: number): number;
  clearMatches(): void;
  addMatch(point: number, ...planeWeightAndWidth: number[]): void;
  sumNormals(): void;
  sumFacing(...motion: number[]): void;
  weighByPull(): void;
  accumulate(withVelocity: boolean, interval: number): void;
}

export type BufferName =
  | 'chunk'
  | 'chunkTimes'
  | 'thinned'
  | 'sample'
  | 'deskewed'
  | 'sweep'
  | 'placement'
  | 'centroids'
  | 'normalSpread'
  | 'gram';

type NumberName =
  | 'CHUNK_FLOATS'
  | 'MAX_POINTS'
  | 'MAX_VOXELS'
  | 'BUCKETS'
  | 'GRAZING'
  | 'RANGE_NOISE'
  | 'earliest'
  | 'latest'
  | 'voxelCount'
  | 'facingPoints'
  | 'facingWeight'
  | 'matchCount'
  | 'candidateCount';

let compiled: WebAssembly.Module | undefined;

/** The loops over points, in WebAssembly, with a memory of fixed size that holds scan and map. */
export class Kernel {
  readonly wasm: Exports;

  constructor() {
    compiled ??= compileModule();
    this.wasm = new WebAssembly.Instance(compiled).exports as unknown as Exports;
  }

  floats(name: BufferName, length: number): Float32Array {
    return new Float32Array(this.wasm.memory.buffer, this.wasm[name].value, length);
  }
}
