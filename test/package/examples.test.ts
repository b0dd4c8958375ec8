// Every example in the README and the docs, run and type-checked in a project that installed us.
import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import ts from 'typescript';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { agrees, examplesOf, instrument } from './examples.js';

const root = path.resolve(import.meta.dirname, '../..');
const scratch = scratchFolder();

const pages = ['.', 'docs']
  .flatMap((folder) => readdirSync(path.join(root, folder)).map((name) => path.join(folder, name)))
  .filter((page) => page.endsWith('.md'));
const examples = pages.flatMap((page) =>
  examplesOf(readFileSync(path.join(root, page), 'utf8')).map((example) => ({
    ...example,
    place: `${page}:${example.line}`,
    file: `${path.basename(page, '.md')}-${example.line}.${example.extension}`,
  })),
);

beforeAll(() => {
  // Else a package.json further up could claim the package's name for itself.
  writeFileSync(scratch('package.json'), '{}');
  mkdirSync(scratch('node_modules'));
  symlinkSync(root, scratch('node_modules/sylvester-odometry'));
  // Pages for developers import the simulator from a checkout.
  symlinkSync(path.join(root, 'src'), scratch('src'));
  for (const { file, code } of examples) writeFileSync(scratch(file), code);
});

/** The stated results that the example does not give. */
async function disagreements(code, file) {
  const { stated, program } = instrument(code);
  const outfile = scratch(`${file}.run.mjs`);
  const stdin = { contents: program, loader: 'ts', resolveDir: scratch('.') };
  const external = ['sylvester-odometry'];
  await build({ stdin, outfile, bundle: true, format: 'esm', platform: 'node', external });
  const { stdout } = await promisify(execFile)(process.execPath, [outfile], { cwd: scratch('.') });
  const results = new Map([...stdout.matchAll(/^→(.*)/gm)].map(([, json]) => JSON.parse(json)));

  const faults = stated
    .map((claim, i) => ({ claim, result: results.get(i) ?? '(never reached)' }))
    .filter(({ claim, result }) => !agrees(result, claim))
    .map(({ claim, result }) => `${result} is not ${claim}`);
  if (stated.length === 0) faults.push('it states no result with "// →"');
  if (stated.length < code.split('// →').length - 1) faults.push('a "// →" follows no expression');
  return faults;
}

describe('the examples in the docs', () => {
  it('include the three entry points', () => {
    const code = examples.map((example) => example.code).join();
    for (const use of ['solvePose(', 'solvePnP(', 'new Odometry(']) expect(code).toContain(use);
  });

  it.each(examples)('$place gives the results that it states', async ({ code, file }) => {
    expect(await disagreements(code, file)).toEqual([]);
  });

  it('pass the strict type check', () => {
    const files = examples.filter((each) => each.extension === 'mts').map((e) => scratch(e.file));
    const program = ts.createProgram(files, {
      strict: true,
      noEmit: true,
      target: ts.ScriptTarget.ES2023,
      module: ts.ModuleKind.NodeNext,
      typeRoots: [path.join(root, 'node_modules/@types')],
      types: ['node'],
      paths: { 'sylvester-odometry': [path.join(root, 'src/index.ts')] },
    });
    const host = ts.createCompilerHost({});
    const faults = files.flatMap((file) =>
      program.getSemanticDiagnostics(program.getSourceFile(file)),
    );
    expect(ts.formatDiagnostics(faults, host)).toBe('');
  });

  it('would fail on a wrong, unreached or misplaced result', async () => {
    const code = `
      [0.126, 2]; // → [0.13, 2]
      0.126; // → 0.12
      2.01; // → 2
      console.log('lost'); // → 'tracking'
      JSON.parse('1'); // → throws SyntaxError
      if (Math.PI < 3) 1; // → 1
      const unchecked = 1; // → 2`;
    expect(await disagreements(code, 'wrong')).toEqual([
      '0.126 is not 0.12',
      '2.01 is not 2',
      "'lost' is not 'tracking'",
      '1 is not throws SyntaxError',
      '(never reached) is not 1',
      'a "// →" follows no expression',
    ]);
  });
});
