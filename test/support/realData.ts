import path from 'node:path';
import { describe } from 'vitest';

const root = process.env.SYLVESTER_DATA;

/** A suite that needs the public data sets; skipped unless SYLVESTER_DATA names their folder. */
export const describeWithData = describe.skipIf(!root);

export const dataPath = (...parts) => path.resolve(root ?? '', ...parts);
