import path from 'node:path';
import { InputError } from '../src/formats/inputError.js';

/** npm runs a script in the checkout's root, but a path is meant from where the user stands. */
export function userPath(given: string): string {
  return path.resolve(process.env.INIT_CWD ?? '.', given);
}

/** The folder of the public data sets, if SYLVESTER_DATA names one. */
export const DATA_ROOT = process.env.SYLVESTER_DATA && userPath(process.env.SYLVESTER_DATA);

/** Progress goes to standard error, which leaves standard output as pure Markdown. */
export function progress(message: string): void {
  console.error(`[${Math.round(process.uptime())} s] ${message}`);
}

/** A fault in the input is one line; anything else keeps its stack. */
export function reportFailure(error: unknown): never {
  console.error(error instanceof InputError ? `error: ${error.message}` : error);
  process.exit(1);
}
