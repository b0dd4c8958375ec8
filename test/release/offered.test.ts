// Programs written against release 0.1.0 must keep working. Additions pass; offered.txt never changes.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, vi } from 'vitest';
import { rosWorld } from '../ros/support/nodeUnderTest.js';
import { WITH_ROS } from '../support/ros.js';
import { brokenFacts, commandFacts, fileFacts, libraryFacts } from './facts.js';

const here = (...parts) => path.join(import.meta.dirname, ...parts);
const root = here('..', '..');
const OFFERED = readFileSync(here('offered.txt'), 'utf8').split('\n');

function expectStillOffered(kind, today) {
  const released = OFFERED.filter((fact) => kind.test(fact));
  expect(released.length).toBeGreaterThan(10);
  expect(brokenFacts(released, today)).toEqual([]);
}

it('has the library’s exports, with their members and signatures', () =>
  expectStillOffered(/^library /, libraryFacts(root)));

it('has the commands, with their arguments and flags', async () =>
  expectStillOffered(/^command /, await commandFacts(root)));

it('has the launch arguments, the config files and Status.msg', () =>
  expectStillOffered(/^file /, fileFacts(root)));

describe('the running node', () => {
  const world = rosWorld();
  async function factsOf(name, wanted) {
    const command = ['python3', here('describe_node.py'), name, wanted];
    return (await promisify(execFile)(WITH_ROS, command, { env: world.env })).stdout.split('\n');
  }

  it('has the parameters, with their types, defaults and ranges', async () => {
    world.launch({ name: 'plain' });
    expectStillOffered(/^parameter /, await factsOf('plain', 'parameters'));
  });

  it('starts with the release’s params.yaml, and has the topics and services', async () => {
    // It subscribes to TF and to the clock only where it needs them.
    const needs = ['-p', 'base_frame:=base_link', '-p', 'use_sim_time:=true'];
    const args = ['--params-file', here('stored', 'run', 'params.yaml'), ...needs];
    const node = await world.start({ name: 'configured', args });
    expect(await node.get('voxel_size')).toBe(0.4);
    // An observer learns the graph piece by piece, so its first look may miss some.
    await vi.waitFor(
      async () =>
        expectStillOffered(/^(publishes|subscribes|serves) /, await factsOf('configured', 'graph')),
      { timeout: 60_000 },
    );
  });
});

it('counts a removal, a change and a narrower range as broken, and no addition', () => {
  const released = ['a', 'b: int', 'c ranges from 1 to 5', 'd ranges from 1 to 5'];
  const today = ['b: float', 'c ranges from 2 to 9', 'd ranges from 0 to 5', 'e'];
  expect(brokenFacts(released, today)).toEqual(released.slice(0, 3));
});
