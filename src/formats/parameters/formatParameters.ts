import type { ParameterTable, ParameterValue } from '../../odometry/parameterTable.js';

/** A ROS 2 parameter file that sets these values for a node of any name. */
export function formatParameters(
  table: ParameterTable,
  values: Readonly<Record<string, ParameterValue>>,
): string {
  const lines = Object.entries(values).map(([name, value]) => {
    // ROS types a value by its spelling, and a JSON string is also a YAML one.
    const wholeDouble = table[name].type === 'double' && Number.isInteger(value);
    return `    ${name}: ${JSON.stringify(value)}${wholeDouble ? '.0' : ''}\n`;
  });
  return `/**:\n  ros__parameters:\n${lines.join('')}`;
}
