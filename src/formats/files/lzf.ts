import { InputError } from '../inputError.js';

/** The longest back reference turns 3 bytes into 264. */
const MAX_EXPANSION = 88;

/** LibLZF's format, which PCD's binary_compressed uses: runs of literals, and back references. */
export function decompressLzf(input: Uint8Array, size: number): Uint8Array {
  const damaged = () => new InputError('the compressed points are damaged');
  if (size > MAX_EXPANSION * input.length) throw damaged();
  const output = new Uint8Array(size);
  let [from, to] = [0, 0];
  while (from < input.length) {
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
  if (to !== size) throw damaged();
  return output;
}
