import { InputError } from '../inputError.js';

/** The longest back reference turns 3 bytes into 264. */
const LONGEST_RUN = 264;
const MAX_EXPANSION = LONGEST_RUN / 3;

/** LibLZF's format, which PCD's binary_compressed uses: runs of literals, and back references. */
export function decompressLzf(input: Uint8Array, size: number): Uint8Array {
  return unpack(input, size, Infinity);
}

/** The first `size` bytes of a longer block. */
export function decompressLzfStart(input: Uint8Array, size: number): Uint8Array {
  return unpack(input, size + LONGEST_RUN, size).subarray(0, size);
}

/** The most input that `size` bytes take: LibLZF adds one byte to every 32 that it cannot shorten. */
export function lzfBytesFor(size: number): number {
  return Math.ceil(1.05 * size) + LONGEST_RUN;
}

function unpack(input: Uint8Array, size: number, stopAt: number): Uint8Array {
  const damaged = () => new InputError('the compressed points are damaged');
  const wanted = Math.min(size, stopAt);
  if (wanted > MAX_EXPANSION * input.length) throw damaged();
  const output = new Uint8Array(size);
  let [from, to] = [0, 0];
  while (from < input.length && to < stopAt) {
    const control = input[from++];
    if (control < 32) {
      const end = to + control + 1;
      if (end > size || from + control >= input.length) throw damaged();
      while (to < end) output[to++] = input[from++];
    } else {
      const short = control >> 5;
      const end = to + 2 + (short === 7 ? short + input[from++] : short);
      let source = to - 1 - (((control & 31) << 8) | input[from++]);
      if (from > input.length || source < 0 || end > size) throw damaged();
      while (to < end) output[to++] = output[source++];
    }
  }
  if (to < wanted) throw damaged();
  return output;
}
