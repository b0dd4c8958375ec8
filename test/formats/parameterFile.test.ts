import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatParameters } from '../../src/formats/parameters/formatParameters.js';
import {
  overridesFromRosArguments,
  parseParameterFile,
} from '../../src/formats/parameters/parameterFile.js';
import { readParameterFile } from '../../src/formats/parameters/parameterFile.js';
import {
  overridesForNode,
  parseParameterRule,
} from '../../src/formats/parameters/parameterOverrides.js';
import { ODOMETRY_PARAMETERS, resolveParameters } from '../../src/odometry/parameters.js';
import { scratchFolder } from '../support/cli.js';
import { damaged, resultOrRefusal } from '../support/damagedText.js';
import { ENCODINGS } from '../support/savedAs.js';

const scratch = scratchFolder();
const NODE = '/fleet/robot/odo';

const valuesOf = (overrides, node = NODE) =>
  Object.fromEntries(overridesForNode(overrides, node).map(({ name, value }) => [name, value]));
const valuesIn = (text, node = NODE) => valuesOf(parseParameterFile(text, 'f.yaml'), node);
const section = (key, body = 'a: 1') => `${key}:\n  ros__parameters:\n    ${body}\n`;

describe('keys', () => {
  it.each([
    '/**',
    '**',
    'odo',
    NODE,
    'fleet/robot/odo',
    '/**/odo',
    '/fleet/**',
    '/*/*/odo',
    '/fleet/robot/*',
    '/**/robot/**',
  ])(`%s reaches ${NODE}`, (key) => expect(valuesIn(section(`"${key}"`))).toEqual({ a: 1 }));

  it.each([
    '/odo',
    '/*',
    '/*/odo',
    'od',
    'robot',
    '/fleet/robot',
    '/other/**',
    '/**/other',
    `${NODE}/*`,
  ])(`%s does not reach ${NODE}`, (key) => expect(valuesIn(section(key))).toEqual({}));

  it.each(['/**', '/*', 'odo', '/odo', '/**/odo'])('%s reaches /odo', (key) => {
    expect(valuesIn(section(key), '/odo')).toEqual({ a: 1 });
  });

  it('joins nested namespaces with slashes and nested names with dots', () => {
    const text = '/fleet:\n  robot:\n    odo:\n      ros__parameters: {a: {b: {c: 1}}, d.e: 2}\n';
    expect(valuesIn(text)).toEqual({ 'a.b.c': 1, 'd.e': 2 });
    expect(valuesIn(text, '/fleet/odo')).toEqual({});
  });

  it('lets the later section win', () => {
    expect(valuesIn(section('/**', 'a: 1\n    b: 1') + section(NODE, 'a: 2'))).toEqual({
      a: 2,
      b: 1,
    });
    expect(valuesIn(section(NODE, 'a: 2') + section('/**'))).toEqual({ a: 1 });
  });

  it('never lets a bare name undo what its file gives a node by full name', () => {
    const text = section(NODE, 'a: 2') + section('odo', 'a: 1\n    b: 1');
    expect(valuesIn(text)).toEqual({ a: 2, b: 1 });
    expect(valuesIn(text, '/odo')).toEqual({ a: 1, b: 1 });
  });
});

it.each([
  ['50', 50],
  ['-1.5e-3', -0.0015],
  ['.inf', Infinity],
  ['True', true],
  ['off', false],
  ['"true"', 'true'],
  ["'50'", '50'],
  ['base_link', 'base_link'],
  ['""', ''],
])('types %s alike in a file and after -p', (text, value) => {
  expect(valuesIn(section('/**', `a: ${text}`))).toEqual({ a: value });
  expect(valuesOf([parseParameterRule(`a:=${text}`)])).toEqual({ a: value });
});

it('takes the arguments for ROS in order, and no others', () => {
  writeFileSync(scratch('p.yaml'), section('odo', 'a: 2\n    b: 2'));
  const ros = ['-p', 'a:=1', '--params-file', scratch('p.yaml'), '--param', 'b:=3', '-r', 'x:=y'];
  const more = ['-p', 'odo:c:=4', '-p', 'other:c:=5'];
  const argv = ['-p', 'd:=0', '--ros-args', ...ros, '--', '-p', 'd:=0', '--ros-args', ...more];
  expect(valuesOf(overridesFromRosArguments(argv))).toEqual({ a: 2, b: 3, c: 4 });
  expect(() => overridesFromRosArguments(['--ros-args', '-p', 'a=1'])).toThrow('name:=value');
  expect(() => overridesFromRosArguments(['--ros-args', '-p'])).toThrow('give it a value');
});

describe('a whole file', () => {
  const parameters = resolveParameters({ max_range: 50, min_range: 1e-7, time_field: 'on: "x"' });
  const clean = formatParameters(ODOMETRY_PARAMETERS, parameters);

  it('spells a whole float as ROS needs it', () => {
    expect(clean).toContain('max_range: 50.0\n');
    expect(clean).toContain('solver_degree: 7\n');
  });

  it.each(Object.entries({ clean: (text) => text, ...ENCODINGS }))('reads back: %s', (_, save) => {
    writeFileSync(scratch('saved.yaml'), save(clean));
    expect(valuesOf(readParameterFile(scratch('saved.yaml')))).toEqual(parameters);
  });

  it('gives values or a clear refusal, however it is damaged', () => {
    const holds = fc.property(damaged(clean), (text) => {
      const overrides = resultOrRefusal('f', () => parseParameterFile(text, 'f')) ?? [];
      return overrides.every(({ source }) => /^f, line \d+$/.test(source));
    });
    fc.assert(holds, { seed: 7, numRuns: 1000 });
  });
});

it.each([
  ['max_range: 50\n', 'line 1: "max_range" is outside the parameters'],
  ['/**:\n  ros_parameters:\n    a: 1\n', 'line 3: "a" is outside the parameters'],
  ['/**:\n\tros__parameters:\n\t\ta: 1\n', 'line 2: not valid YAML'],
  [section('/**', 'a: &x 1\n    b: *x'), 'line 4: ROS reads only plain keys and values'],
  ['just words\n', 'not a ROS 2 parameter file'],
  [section('/**', `a: ${'['.repeat(20_000)}`), 'f.yaml'],
])('refuses a faulty file (%#)', (text, message) => {
  expect(() => valuesIn(text)).toThrow(message);
});

it('accepts a file with everything commented out', () => {
  expect(valuesIn(section('/**', '# a: 1'))).toEqual({});
  expect(valuesIn('# nothing\n')).toEqual({});
});

it('warns of a file that sets nothing', () => {
  const warnings = [];
  const read = (text) => {
    writeFileSync(scratch('w.yaml'), text);
    overridesFromRosArguments(['--ros-args', '--params-file', scratch('w.yaml')], (warning) =>
      warnings.push(warning),
    );
  };
  ['', section('/**', '# a: 1'), section('other')].forEach(read);
  expect(warnings).toEqual(Array(2).fill(expect.stringContaining('w.yaml: sets no parameters')));
});

// rcl reads each of these, though the YAML standard forbids them.
it.each([
  ['a: [1,\n    2]', [1, 2]],
  ['a: [1,\n2\n]', [1, 2]],
  ['a: [1,\n\t2]', [1, 2]],
  ['a: [1,#one "]\n      2]#two', [1, 2]],
  ["a: [\"x]\",\n  'y''#']", ['x]', "y'#"]],
  ['a: "[[1, 2],\n    [3, 4]]"', '[[1, 2], [3, 4]]'],
  ["a: 'x\ny'#z", 'x y'],
  ['a:\n    - "x\n    y"', ['x y']],
  ['c: it\'s [a#b\n    d: |\n      "[\n\n      {\n    a: [1,\n    2]', [1, 2]],
])('reads what libyaml lets pass: %j', (body, a) => {
  const overrides = parseParameterFile(section('/**', `${body}\n    b: 3`), 'f');
  expect(valuesOf(overrides)).toMatchObject({ a, b: 3 });
  expect(overrides.at(-1).source).toBe(`f, line ${3 + body.split('\n').length}`);
});

it('names the true fault of a file that also takes those liberties', () => {
  const text = section('/**', 'a: [1,\n    2]\n    b: c: d');
  expect(() => valuesIn(text)).toThrow('line 5: not valid YAML');
});

it.each([
  ['max_range: "50.0"', /not "50.0"; the quotes make it text, so remove them$/],
  ["deskew: 'False'", /the quotes make it text/],
  ['max_range: far', /not "far"$/],
  ['max_range: ""', /not ""$/],
  ['time_field: 5', /not 5; put it in quotes$/],
])('names the quotes where they are the fault: %s', (line, message) => {
  expect(() => resolveParameters(valuesIn(section('/**', line)))).toThrow(message);
});
