import { createRequire } from 'node:module';
import { InputError } from '../../inputError.js';
import { checkSize } from '../../limits.js';
import { excerpt } from '../../text/textFile.js';
import { decompressZstdBlocks, readZstdHeader } from './zstd.js';

type Codec = (bytes: Uint8Array, size: number) => Uint8Array;

const require = createRequire(import.meta.url);

const LOADERS: Record<string, () => Promise<Codec>> = {
  async zstd() {
    const { default: zstd } = await import('@foxglove/wasm-zstd');
    await zstd.isLoaded;
    return zstd.decompress;
  },
  async lz4() {
    // The module keeps one decoder, which a damaged frame spoils; this loads a fresh one.
    delete require.cache[require.resolve('@foxglove/wasm-lz4')];
    const lz4 = require('@foxglove/wasm-lz4') as Codec & { isLoaded: Promise<void> };
    await lz4.isLoaded;
    return lz4;
  },
  async bz2() {
    const { default: Bzip2 } = await import('@foxglove/wasm-bz2');
    const bzip2 = await Bzip2.init();
    return (bytes, size) => bzip2.decompress(bytes, size);
  },
};

const loaded = new Map<string, Promise<Codec>>();

/** A chunk that declares its decompressed size. */
export async function decompress(name: string, bytes: Uint8Array, size: number) {
  if (!Object.hasOwn(LOADERS, name)) {
    throw new InputError(`the compression ${excerpt(name)} is unknown; use zstd, lz4 or bz2`);
  }
  checkSize('the decompressed data', size);
  if (!loaded.has(name)) loaded.set(name, LOADERS[name]());
  const codec = await loaded.get(name)!;
  try {
    const output = codec(bytes, size);
    if (output.length === size) return output;
  } catch {
    // The codecs' own messages say no more than the one below.
  }
  if (name === 'lz4') loaded.delete(name);
  throw new InputError(`the ${name} data is damaged`);
}

/** A message that rosbag2 compressed on its own. */
export function decompressMessage(frame: Uint8Array): Promise<Uint8Array> {
  const { size } = readZstdHeader(frame);
  return size === undefined ? decompressZstdBlocks(frame) : decompress('zstd', frame, size);
}
