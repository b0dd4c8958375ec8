import { InputError } from '../inputError.js';

/** The bytes of `count` points. Spare bytes after them are common: PCL pads files to a page. */
export function takeBinaryPoints(body: Uint8Array, count: number, pointStep: number): Uint8Array {
  if (body.length >= count * pointStep) return body.subarray(0, count * pointStep);
  const whole = Math.floor(body.length / pointStep);
  throw new InputError(`the file ends after ${whole} of the ${count} points that it declares`);
}
