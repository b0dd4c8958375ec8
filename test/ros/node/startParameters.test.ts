import { describe, expect, it } from 'vitest';
import { parseParameterFile } from '../../../src/formats/parameters/parameterFile.js';
import { startParameters } from '../../../src/ros/node/startParameters.js';

function start(yaml) {
  const warnings = [];
  const overrides = parseParameterFile(yaml, 'robot.yaml');
  const parameters = startParameters(overrides, '/ns/lio', (text) => warnings.push(text));
  return { parameters, warnings };
}

describe('startParameters', () => {
  it('says so when its parameters stand under another name', () => {
    const { parameters, warnings } = start('/lio: {ros__parameters: {max_range: 30}}');
    expect(parameters.max_range).toBe(100);
    expect(warnings).toEqual(['ignoring the parameters for /lio, since this node is /ns/lio']);
  });

  it('is silent about a file that it shares with other nodes', () => {
    const { warnings } = start(`
ekf: {ros__parameters: {odom_frame: odom, frequency: 30}}
/ns/lio: {ros__parameters: {max_range: 30, qos_overrides: {/tf: {publisher: {depth: 5}}}}}`);
    expect(warnings).toEqual([]);
  });

  it.each([
    ['odom_frame: ""', 'odom_frame must not be empty'],
    ['base_frame: /odom', 'odom_frame and base_frame must differ'],
  ])('refuses %s', (line, cause) => {
    expect(() => start(`/**: {ros__parameters: {${line}}}`)).toThrow(cause);
  });
});
