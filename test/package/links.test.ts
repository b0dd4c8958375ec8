import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';

const root = path.resolve(import.meta.dirname, '../..');
const docs = readdirSync(path.join(root, 'docs')).filter((name) => name.endsWith('.md'));
const pages = ['README.md', ...docs.map((name) => `docs/${name}`)];

const proseOf = (file) => readFileSync(file, 'utf8').replace(/^```[^]*?^```/gm, '');
const linksOf = (page) =>
  Array.from(proseOf(path.join(root, page)).matchAll(/\]\((?!https?:)(\S+?)\)/g), ([, to]) => to);

/** As GitHub makes them of the headings. */
const anchorsOf = (file) =>
  Array.from(proseOf(file).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function leadsSomewhere(page, link) {
  const [name, anchor] = link.split('#');
  const file = name ? path.join(root, path.dirname(page), name) : path.join(root, page);
  return existsSync(file) && (!anchor || anchorsOf(file).includes(anchor));
}

it.each(pages)('every link in %s leads to a file and a heading that exist', (page) => {
  expect(linksOf(page).filter((link) => !leadsSomewhere(page, link))).toEqual([]);
});

it('the README leads to every page', () => {
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(pages.slice(1)));
});
