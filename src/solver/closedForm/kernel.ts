import type { Pose } from '../../geometry/pose.js';
import { compileModule } from './generated/wasm.js';

/** The exports of assembly/index.ts, where each is described. Its booleans are 0 and 1. */
interface Exports {
  memory: WebAssembly.Memory;
  costAddress: WebAssembly.Global;
  quarticAddress: WebAssembly.Global;
  eigenvaluesAddress: WebAssembly.Global;
  identityAddress: WebAssembly.Global;
  rootAddress: WebAssembly.Global;
  poseAddress: WebAssembly.Global;
  reduceCost(): number;
  translationRank(): number;
  costResolution(): number;
  prepare(size: number, favoured: number): void;
  quarticExponent(monomial: number, variable: number): number;
  buildPencil(): number;
  lowestEigenvalue(): number;
  findRealEigenvalues(shift: number): number;
  findRoot(shift: number): number;
  descendRoot(): void;
  settleRoot(): number;
  curvesBy(least: number): number;
  turnRoot(cosine: number, sine: number): void;
  slideRoot(): void;
  writePose(): number;
}

export interface ScoredPose {
  pose: Pose;
  cost: number;
}

/** The WebAssembly module, and views of its memory. It holds one cost at a time. */
export class Kernel {
  private static instance: Kernel | undefined;

  readonly run = new WebAssembly.Instance(compileModule()).exports as unknown as Exports;
  readonly cost = this.view(this.run.costAddress, 13 * 13);
  readonly quartic = this.view(this.run.quarticAddress, 35);
  readonly eigenvalues = this.view(this.run.eigenvaluesAddress, 40);
  /** The root that stands for no rotation. */
  readonly identity = this.view(this.run.identityAddress, 4);
  readonly root = this.view(this.run.rootAddress, 4);
  private readonly pose = this.view(this.run.poseAddress, 13);

  /** Compiled on first use. */
  static shared(): Kernel {
    return (Kernel.instance ??= new Kernel());
  }

  /** The pose of the current root. */
  readPose(): ScoredPose {
    const cost = this.run.writePose();
    const v = this.pose;
    const rotation = [v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8]];
    return { pose: { rotation, translation: [v[10], v[11], v[12]] }, cost };
  }

  private view(address: WebAssembly.Global, length: number): Float64Array {
    return new Float64Array(this.run.memory.buffer, address.value as number, length);
  }
}
