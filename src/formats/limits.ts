import { InputError } from './inputError.js';

const MIB = 2 ** 20;

/** The most bytes held at once for a scan file, a message or a chunk, compressed or not. */
export const MAX_BLOCK_BYTES = 512 * MIB;

/** The longest header of a PCD or PLY file, or of a ROS 1 bag's record. */
export const MAX_HEADER_BYTES = MIB;

/** Called with a declared size before anything is allocated for it. */
export function checkSize(what: string, bytes: number, limit = MAX_BLOCK_BYTES): void {
  if (bytes <= limit) return;
  throw new InputError(`${what} takes ${bytes} bytes, over the limit of ${limit / MIB} MiB`);
}
