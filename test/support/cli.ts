import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect } from 'vitest';

export const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Starts the built command line. `done` gives { status, signal, stdout, stderr }. */
export function startCli(args, { env = {}, cwd = undefined } = {}) {
  const child = spawn(process.execPath, [CLI, ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  }
  const done = new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status, signal) => resolve({ status, signal, ...output }));
  });
  return { child, done };
}

export const runCli = (args, options) => startCli(args, options).done;

/** Runs a command that must succeed. */
export async function runCliOk(args, options) {
  const result = await runCli(args, options);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

/** Runs a command that must fail with one line and no stack trace, and returns that line. */
export async function runCliFailing(args, options) {
  const { status, stderr } = await runCli(args, options);
  expect(stderr).toMatch(/^error: .+\n$/);
  expect(stderr).not.toContain('SYLVESTER_DEBUG');
  expect(status).toBe(1);
  return stderr.trimEnd();
}

/** Call it at the top of a test file. It gives paths in a folder that is removed after the file. */
export function scratchFolder() {
  const folder = mkdtempSync(path.join(tmpdir(), 'sylvester-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (...parts) => path.join(folder, ...parts);
}
