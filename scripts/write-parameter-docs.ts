// Writes docs/parameters.md from the parameter table.
import { realpathSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { ODOMETRY_PARAMETERS, PRESETS } from '../src/odometry/parameters.js';
import { describeAllowed, type ParameterTable } from '../src/odometry/parameterTable.js';
import { ROBOT_OWN_PARAMETERS } from '../src/robot/robotParameters.js';
import { INTERFACE_PARAMETERS } from '../src/ros/node/nodeParameters.js';

export const PAGE = new URL('../docs/parameters.md', import.meta.url);

function markdownTable(heading: string[], rows: string[][]): string {
  const lines = [heading, heading.map(() => '---'), ...rows];
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function parameterTable(table: ParameterTable): string {
  const rows = Object.entries(table).map(([name, spec]) => [
    `\`${name}\``,
    `\`${spec.default === '' ? '""' : spec.default}\``,
    describeAllowed(spec),
    spec.readOnly ? 'no' : 'yes',
    spec.description.replaceAll('~/path', '`~/path`'),
  ]);
  return markdownTable(['Name', 'Default', 'Allowed', 'Live', 'Meaning'], rows);
}

const presetRows = Object.entries(PRESETS).map(([name, values]) => [
  `\`${name}\``,
  `[config/${name}.yaml](../config/${name}.yaml)`,
  Object.entries(values)
    .map((entry) => `\`${entry.join(': ')}\``)
    .join(', '),
]);

const TEXT = `
<!-- Written by \`npm run docs\` from the parameter table. Change that, not this page. -->

# Parameters

The node, \`run\` and the library's \`Odometry\` share these names. A _live_ parameter can be set on a
running node, and takes effect from the next scan; the others are read-only once it has started.
[Odometry](odometry.md) says which to change for which symptom.

## Odometry

${parameterTable(ODOMETRY_PARAMETERS)}

## The robot

The node and \`run\` take these; the library does not.

${parameterTable(ROBOT_OWN_PARAMETERS)}

## The node alone

${parameterTable(INTERFACE_PARAMETERS)}

## Presets

A preset holds facts about a sensor. \`run\` and \`demo\` take \`--preset NAME\`; the node takes the file.

${markdownTable(['Preset', 'File', 'Values'], presetRows)}

## Setting them

\`\`\`sh
sylvester-odometry node --ros-args --params-file robot.yaml -p max_range:=50
ros2 param set /sylvester_odometry min_range 1.5
\`\`\`

\`\`\`yaml
/**/sylvester_odometry:
  ros__parameters:
    base_frame: base_link
    max_range: 50
\`\`\`

- The key may be \`/**\`, the node's name (in any namespace), its full name, a pattern with \`*\` or
  \`**\`, or namespaces nested as maps. Of several values for one parameter, the last given wins,
  except that a bare name never overrides the full name in the same file.
- An integer is accepted for a float.
- A value that is not allowed stops the node at start, and is refused later. Both give the range.
- An unknown name gets a warning with the nearest known one. So do parameters that stand only under
  the name of some other node.
`;

export async function parameterDocs(): Promise<string> {
  return format(TEXT, { ...(await resolveConfig(PAGE)), parser: 'markdown' });
}

if (realpathSync(process.argv[1]) === import.meta.filename) {
  writeFileSync(PAGE, await parameterDocs());
}
