import type { PointField } from '../clouds/pointCloud.js';
import { InputError } from '../inputError.js';
import { MAX_HEADER_BYTES } from '../limits.js';
import { decodeText, excerpt, lineError } from '../text/textFile.js';

export interface HeaderLine {
  file: string;
  /** Counted from 1. */
  line: number;
  words: string[];
}

/** A PCD or PLY file, split where its text header ends. */
export interface CloudHeader {
  /** Without blank lines and comments. */
  lines: HeaderLine[];
  /** The line that ends the header. */
  last: HeaderLine;
  body: Uint8Array;
}

/** Where and how a file holds its points, for reading them piece by piece. */
export interface CloudLayout {
  count: number;
  fields: PointField[];
  pointStep: number;
  encoding: 'text' | 'little' | 'big' | 'lzf';
  /** Binary points start at this byte. */
  start: number;
  /** Text starts after the header's lines and these rows of something else. */
  headerLines: number;
  skippedRows: number;
  /** See `VertexLayout`. */
  spoilt?: string[];
}

const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];

/** Reads up to the line that starts with `lastKeyword`. */
export function readCloudHeader(saved: Uint8Array, file: string, lastKeyword: string): CloudHeader {
  const bytes = isUtf16(saved) ? Buffer.from(decodeText(saved)) : saved;
  const headLength = Math.min(bytes.length, MAX_HEADER_BYTES);
  const head = Buffer.from(bytes.buffer, bytes.byteOffset, headLength);
  // Binary points may start with either byte, so the first line decides how lines end.
  const firstEnd = head.findIndex((byte) => byte === LINE_FEED || byte === CARRIAGE_RETURN);
  const feeds = head.subarray(firstEnd, firstEnd + 3).includes(LINE_FEED);

  const lines: HeaderLine[] = [];
  for (let start = 0, line = 1; start < head.length; line++) {
    const found = head.indexOf(feeds ? LINE_FEED : CARRIAGE_RETURN, start);
    const end = found < 0 ? head.length : found;
    const [content] = head.toString('utf8', start, end).split('#', 1);
    const words = content.match(/[^\s,;]+/g);
    start = end + 1;
    if (!words) continue;
    const last = { file, line, words };
    lines.push(last);
    if (words[0].toLowerCase() === lastKeyword.toLowerCase()) {
      return { lines, last, body: bytes.subarray(start) };
    }
  }
  const limit = bytes.length > head.length ? ` within the limit of ${MAX_HEADER_BYTES} bytes` : '';
  throw new InputError(`the header has no ${lastKeyword} line${limit}`);
}

function isUtf16([first, second]: Uint8Array): boolean {
  return first === 0 || second === 0 || (first >= 0xfe && second >= 0xfe);
}

export function headerError({ file, line, words }: HeaderLine, expected: string): InputError {
  return lineError(file, line, `expected ${expected}, found ${excerpt(words.join(' '))}`);
}

/** Word `position` of the line as a count. */
export function wholeNumber(line: HeaderLine, position: number): number {
  const value = Number(line.words[position]);
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw headerError(line, 'a whole number');
}
