// A Node that is too old must get one line of advice, and no SyntaxError before it.
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { Linter } from 'eslint';
import { expect, it } from 'vitest';
import { writeTree } from '../formats/support/recordings.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const root = path.join(import.meta.dirname, '..', '..');
const ADVICE = /Node\.js 20\.20 or later is needed, but .*nodejs\.org\/en\/download.*\n/;

writeTree(scratch(), {
  'pretend.cjs': `Object.defineProperty(process.versions, 'node', { value: '20.19.6' });`,
  'old/node': `#!/bin/sh\nexec '${process.execPath}' --require '${scratch('pretend.cjs')}' "$@"\n`,
  'CMakeLists.txt': `cmake_minimum_required(VERSION 3.16)\nproject(p NONE)\ninclude("${root}/scripts/colcon/FindNode.cmake")\n`,
});
chmodSync(scratch('old', 'node'), 0o755);

function run([command, ...args], { old }) {
  const PATH = `${old ? scratch('old') : path.dirname(process.execPath)}:${process.env.PATH}`;
  const env = { ...process.env, PATH, SYLVESTER_NODE: undefined };
  return spawnSync(command, args, { cwd: root, env, encoding: 'utf8' });
}

it.each([
  'node dist/cli/main.js --help',
  'node scripts/bootstrap.js',
  'scripts/with-ros true',
  JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8')).scripts.build,
])('refuses it in one line: %s', (command) => {
  const { status, stderr } = run(['sh', '-c', command], { old: true });
  expect([status, stderr.split('\n').length]).toEqual([1, 2]);
  expect(stderr).toMatch(ADVICE);
});

it.each([
  ['scripts/ros/require-node.cjs', 2017],
  ['scripts/bootstrap.js', 2020],
  ['dist/cli/main.js', 2020],
])('keeps %s to what Node 12 can load', (file, ecmaVersion) => {
  // Of ES2020, Node 12 has import() and import.meta, but not these.
  const lacking = [
    'ChainExpression',
    'LogicalExpression[operator="??"]',
    'ImportDeclaration[source.value!=/^module$|require-node/]',
  ];
  const config = {
    languageOptions: { ecmaVersion },
    rules: { 'no-restricted-syntax': ['error', ...lacking] },
  };
  expect(new Linter().verify(readFileSync(path.join(root, file), 'utf8'), config)).toEqual([]);
});

it('has CMake refuse it, and find the new one in the next build', () => {
  const configure = (old, ...settings) =>
    run(['cmake', '-S', scratch(), '-B', scratch('build'), ...settings], { old });
  const cached = () => readFileSync(scratch('build', 'CMakeCache.txt'), 'utf8');
  const found = `NODE_EXECUTABLE:FILEPATH=${process.execPath}\n`;
  expect(configure(true)).toMatchObject({ status: 1, stderr: expect.stringMatching(ADVICE) });
  expect([configure(false).status, cached()]).toEqual([0, expect.stringContaining(found)]);
  for (const stale of [scratch('old', 'node'), scratch('removed', 'node')]) {
    expect(configure(false, `-DNODE_EXECUTABLE=${stale}`).status).toBe(0);
    expect(cached()).toContain(found);
  }
});
