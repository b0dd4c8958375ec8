import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { PAGE, parameterDocs } from '../../../scripts/write-parameter-docs.js';

it('has a page in the docs that is current; if not, run `npm run docs`', async () => {
  expect(readFileSync(PAGE, 'utf8')).toBe(await parameterDocs());
});
