import { instantiate, POINT_BYTES } from './generated/wasm.js';

export { GRAZING, RANGE_NOISE } from './generated/wasm.js';

/** A point is x, y, z and its time. */
export const POINT_FLOATS = POINT_BYTES / Float32Array.BYTES_PER_ELEMENT;

/** Of the point whose x is at `at`. */
export function rangeAt(points: Float32Array, at: number): number {
  return Math.sqrt(points[at] ** 2 + points[at + 1] ** 2 + points[at + 2] ** 2);
}

/** Points in the kernel's memory. They last until the step that made them runs again. */
export interface Points {
  address: number;
  count: number;
  /** They are every `step`th of the points that they were made from. */
  step: number;
}

/** The loops over points, in WebAssembly, with a memory of fixed size that holds scan and map. */
export class Kernel {
  /** For the bindings in this folder alone. */
  readonly wasm = instantiate();

  floats(address: number, length: number): Float32Array {
    return new Float32Array(this.wasm.memory.buffer, address, length);
  }

  /** The points in place, `POINT_FLOATS` numbers each. */
  view({ address, count }: Points): Float32Array {
    return this.floats(address, count * POINT_FLOATS);
  }

  /** A copy of the points as x, y, z. */
  positions(points: Points): Float32Array {
    const source = this.view(points);
    const positions = new Float32Array(3 * points.count);
    for (let from = 0, to = 0; to < positions.length; from += POINT_FLOATS, to += 3) {
      positions[to] = source[from];
      positions[to + 1] = source[from + 1];
      positions[to + 2] = source[from + 2];
    }
    return positions;
  }
}
