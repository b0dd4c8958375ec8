import { MessageChannel } from 'node:worker_threads';

const { port1: closedPort } = new MessageChannel();
closedPort.close();

/** Just under the most that glibc will learn to keep. */
const LARGEST_KEPT_BYTES = 31 * 2 ** 20;

/**
 * Frees the memory of these arrays now, by transferring it to a closed port. Left to the
 * collector, clouds would pile up to some 64 MB and then cost a pause.
 */
export function freeNow(...arrays: (ArrayBufferView | undefined)[]): void {
  const buffers = new Set(arrays.flatMap((array) => array?.buffer ?? []));
  closedPort.postMessage(null, [...buffers] as ArrayBuffer[]);
}

/**
 * glibc gives free memory back to the kernel once it exceeds twice the largest block yet freed, so
 * every cloud would be written to fresh pages, at a fault for each 4 kB. Freeing one large block,
 * which is never touched, raises that limit for the whole process.
 */
export function keepFreedMemory(): void {
  freeNow(new Uint8Array(LARGEST_KEPT_BYTES));
}
