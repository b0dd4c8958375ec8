// ROS's launch has no wheel, so these read the files for what is known to go wrong in it.
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { NODE_PARAMETERS } from '../../src/ros/node/nodeParameters.js';

const root = path.join(import.meta.dirname, '..', '..');
const read = (...names) => readFileSync(path.join(root, ...names), 'utf8');
const xmlFiles = readdirSync(path.join(root, 'launch')).filter((file) => file.endsWith('.xml'));

it.each(xmlFiles)('%s leaves nothing behind for the launch file that includes it', (file) => {
  const xml = read('launch', file).replace(/<!--[^]*?-->/g, '');
  // A group restores the arguments, but shares the list that <set_parameter> and <set_remap> add to.
  expect(xml).toMatch(/^\s*<launch>\s*<group>[^]*<\/group>\s*<\/launch>\s*$/);
  expect(xml).not.toMatch(/<set_/);
});

it('hands the node every launch argument that names a parameter, and text as text', () => {
  const names = (text, pattern) => Array.from(text.matchAll(pattern), ([, name]) => name);
  const declared = names(read('launch', 'odometry.launch.xml'), /<arg name="(\w+)"/g);
  const parameters = declared.filter((name) => name in NODE_PARAMETERS);
  const listed = (list) =>
    names(new RegExp(`^${list} = \\[[^\\]]*`, 'm').exec(read('launch', 'nodes.py'))[0], /"(\w+)"/g);
  const isText = (name) => NODE_PARAMETERS[name].type === 'string';
  expect(listed('TEXT').sort()).toEqual(parameters.filter(isText).sort());
  expect(listed('TYPED').sort()).toEqual(parameters.filter((name) => !isText(name)).sort());
});
