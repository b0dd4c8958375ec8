import { InputError } from '../inputError.js';
import { excerpt } from '../text/textFile.js';
import { parseNumber } from '../text/textRows.js';

/** One value from a parameter file or from `-p`, not yet checked against any table. */
export interface ParameterOverride {
  /** The nodes that it is meant for: "/**", "name", "/ns/name", "/ns/*"… */
  node: string;
  /** Nested keys are joined with dots. */
  name: string;
  /** A boolean, a number, a string or an array of them. */
  value: unknown;
  /** For messages: "robot.yaml, line 3" or "-p max_range:=50". */
  source: string;
  /** Undefined for `-p`. */
  file?: string;
}

const TRUE = /^(y|Y|yes|Yes|YES|true|True|TRUE|on|On|ON)$/;
const FALSE = /^(n|N|no|No|NO|false|False|FALSE|off|Off|OFF)$/;

/** The value of unquoted text, with the words that rcl takes for booleans. */
export function parsePlainValue(text: string): boolean | number | string {
  if (TRUE.test(text)) return true;
  if (FALSE.test(text)) return false;
  return parseNumber(text.replace(/\.(?=nan$|inf$)/i, '')) ?? text;
}

/** Reads the argument of `-p`: "name:=value", or "node:name:=value" for one node alone. */
export function parseParameterRule(rule: string): ParameterOverride {
  const match = /^(?:(\w+):)?([\w./]+):=(.*)$/s.exec(rule);
  if (!match) throw new InputError(`-p ${excerpt(rule)}: write it as name:=value`);
  const [, node = '/**', name, text] = match;
  const value = /^(["'])(.*)\1$/s.exec(text.trim())?.[2] ?? parsePlainValue(text.trim());
  return { node, name, value, source: `-p ${rule}` };
}

/**
 * Whether a key of a parameter file names the node. "*" stands for one part of the name and "**"
 * for any number. A bare name matches in every namespace, where rclcpp would drop it in silence.
 */
export function keyMatchesNode(key: string, fullNodeName: string): boolean {
  const parts = fullNodeName.split('/').filter(Boolean);
  if (key === parts.at(-1)) return true;
  // The counts of the name's parts that the key so far can stand for.
  let matched = [0];
  for (const wanted of key.split('/').filter(Boolean)) {
    matched =
      wanted === '**'
        ? [...Array(parts.length + 1).keys()].filter((count) => count >= matched[0])
        : matched.filter((at) => wanted === '*' || wanted === parts[at]).map((at) => at + 1);
  }
  return matched.includes(parts.length);
}

/** The overrides that reach a node such as "/robot/sylvester_odometry". The last for a name wins. */
export function overridesForNode(
  overrides: readonly ParameterOverride[],
  fullNodeName: string,
): ParameterOverride[] {
  const winners = new Map<string, ParameterOverride>();
  const isFullName = (key: string) => key.replace(/^\/?/, '/') === fullNodeName;
  for (const override of overrides.filter(({ node }) => keyMatchesNode(node, fullNodeName))) {
    const { node, name, file } = override;
    const earlier = winners.get(name);
    // Beside this node's full name, a bare name in the same file is meant for its namesake.
    const forNamesake = /^\w+$/.test(node) && !isFullName(node);
    if (forNamesake && earlier?.file && earlier.file === file && isFullName(earlier.node)) continue;
    winners.set(name, override);
  }
  return [...winners.values()];
}
