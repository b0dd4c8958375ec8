import type { Pose } from '../../geometry/pose.js';
import { COST_SIZE, instantiate, QUARTICS, TRANSLATION_INDEX, WIDTH } from './generated/wasm.js';

/** A cost is vᵀ·C·v for a symmetric matrix C, with v = (r, 1, t) and r the rows of R. */
export { CONSTANT_INDEX, COST_SIZE, TRANSLATION_INDEX } from './generated/wasm.js';

export interface ScoredPose {
  pose: Pose;
  cost: number;
}

/** The WebAssembly module, and views of its memory. It holds one cost at a time. */
export class Kernel {
  private static instance: Kernel | undefined;

  readonly run = instantiate();
  readonly cost = this.view(this.run.costAddress, COST_SIZE * COST_SIZE);
  readonly quartic = this.view(this.run.quarticAddress, QUARTICS);
  readonly eigenvalues = this.view(this.run.eigenvaluesAddress, WIDTH);
  /** The root that stands for no rotation. */
  readonly identity = this.view(this.run.identityAddress, 4);
  readonly root = this.view(this.run.rootAddress, 4);
  private readonly pose = this.view(this.run.poseAddress, COST_SIZE);

  /** Compiled on first use. */
  static shared(): Kernel {
    return (Kernel.instance ??= new Kernel());
  }

  /** The pose of the current root. */
  readPose(): ScoredPose {
    const cost = this.run.writePose();
    const v = this.pose;
    const rotation = [v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8]];
    const t = TRANSLATION_INDEX;
    return { pose: { rotation, translation: [v[t], v[t + 1], v[t + 2]] }, cost };
  }

  private view(address: { value: number }, length: number): Float64Array {
    return new Float64Array(this.run.memory.buffer, address.value, length);
  }
}
