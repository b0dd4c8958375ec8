import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../inputError.js';

/** Room for a million poses, or a few million points. */
export const MAX_TEXT_BYTES = 400_000_000;

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark. Every line then ends in "\n". */
export function decodeText(bytes: Uint8Array): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

export function encodingOf([first, second]: Uint8Array): string {
  // Without a mark, UTF-16 shows in the zero byte of its first character.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

export function readTextFile(file: string, maxBytes = MAX_TEXT_BYTES): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) throw new InputError(`${file}: no such file; check the path`);
  if (stats.isDirectory()) throw new InputError(`${file}: is a folder; name a file in it`);
  if (stats.size > maxBytes) {
    throw new InputError(`${file}: larger than ${maxBytes / 1e6} MB; is it the right file?`);
  }
  const text = decodeText(readFileSync(file));
  if (text.includes('\0')) throw new InputError(`${file}: holds binary data; name a text file`);
  return text;
}

/** A spreadsheet's "#N/A" or "#DIV/0!" is a faulty cell, not the start of a comment. */
const COMMENT = /#(?!N\/A|DIV\/0!|NAME\?|NUM!|REF!|VALUE!)/;

export interface TextLine {
  /** Counted from 1. */
  line: number;
  /** Trimmed, and without any "#" comment. */
  content: string;
}

/** The lines that hold more than blanks and a comment. */
export function* textLines(text: string, firstLine = 1): Generator<TextLine> {
  for (let start = 0, line = firstLine; start < text.length; line++) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    const content = text.slice(start, end).split(COMMENT, 1)[0].trim();
    if (content) yield { line, content };
    start = end + 1;
  }
}

/** An error whose message starts with "FILE, line N: ". */
export function lineError(file: string, line: number, cause: string): InputError {
  return new InputError(`${file}, line ${line}: ${cause}`);
}

/** A user's text, short and on one line, for a message. */
export function excerpt(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}
