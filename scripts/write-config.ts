// Writes config/default.yaml, and a file for each preset, from the parameter table.
import { writeFileSync } from 'node:fs';
import { formatParameters } from '../src/formats/parameters/formatParameters.js';
import { PRESETS } from '../src/odometry/parameters.js';
import { defaultsOf, describeAllowed } from '../src/odometry/parameterTable.js';
import type { ParameterTable, ParameterValue } from '../src/odometry/parameterTable.js';
import { NODE_PARAMETERS } from '../src/ros/node/nodeParameters.js';

const table: ParameterTable = NODE_PARAMETERS;

function comment(name: string): string {
  const text = `${table[name].description} (${describeAllowed(table[name])})`;
  // rcl's YAML parser and `ros2 launch` read these files too, in whatever locale.
  const lines = text.replaceAll('’', "'").match(/\S.{0,92}(?=\s|$)/g) ?? [];
  return lines.map((line) => `    # ${line}\n`).join('');
}

function write(name: string, heading: string, values: Record<string, ParameterValue>): void {
  const body = formatParameters(table, values)
    .replaceAll('"', "'")
    .replace(/^ {4}(\w+):/gm, (line, key: string) => `${comment(key)}${line}`);
  const text = `# ${heading}\n# Written by \`npm run docs\`. Copy it, and change the copy.\n${body}`;
  writeFileSync(new URL(`../config/${name}.yaml`, import.meta.url), text);
}

write('default', 'Every parameter, at its default.', defaultsOf(NODE_PARAMETERS));
for (const [name, values] of Object.entries(PRESETS)) {
  write(name, `The ${name} preset. Every other parameter keeps its default.`, values);
}
