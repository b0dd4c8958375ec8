import { closest, distance } from 'fastest-levenshtein';
import { InputError } from '../../formats/inputError.js';
import { keyMatchesNode, overridesForNode } from '../../formats/parameters/parameterOverrides.js';
import type { ParameterOverride } from '../../formats/parameters/parameterOverrides.js';
import { checkParameter, describeUnknown, ParameterError } from '../../odometry/parameterTable.js';
import { ROBOT_PARAMETERS } from '../../robot/robotParameters.js';
import { NODE_NAME, NODE_PARAMETERS } from '../../ros/node/nodeParameters.js';

/** Every ROS node has these, and `ros2 param dump` writes them. */
const BUILT_IN = /^(use_sim_time|start_type_description_service|qos_overrides\..*)$/;
/** A name this few edits from one of ours is misspelt, and not some other node's. */
const TYPO_EDITS = 2;

const keysOf = (overrides: ParameterOverride[]) => [...new Set(overrides.map(({ node }) => node))];
const isOurs = (name: string) => Object.hasOwn(NODE_PARAMETERS, name);
const looksLikeOurs = (name: string) =>
  distance(name, closest(name, Object.keys(NODE_PARAMETERS))) <= TYPO_EDITS;

/** The checked robot parameters among overrides that were written for a node, or for several. */
export function selectOverrides(overrides: ParameterOverride[], chosenNode?: string) {
  const node = chosenNode ?? guessNode(overrides);
  const notices = chosenNode || node === NODE_NAME ? [] : [`Using the parameters of ${node}.`];
  for (const file of new Set(overrides.map((override) => override.file))) {
    const keys = keysOf(overrides.filter((override) => override.file === file));
    if (keys.some((key) => keyMatchesNode(key, node))) continue;
    const advice = 'key them "/**", or choose with --node';
    throw new InputError(`${file ?? '-p'}: parameters only for ${keys.join(', ')}; ${advice}`);
  }

  const changes: Record<string, unknown> = {};
  const warnings: string[] = [];
  for (const { node: key, name, value, source, file } of overridesForNode(overrides, node)) {
    if (BUILT_IN.test(name)) continue;
    // A robot's file may address all of its nodes at once, each of which takes its own share.
    if (key.endsWith('*') && file && !looksLikeOurs(name)) {
      warnings.push(`${source}: ignoring ${describeUnknown(NODE_PARAMETERS, name)}`);
      continue;
    }
    try {
      const checked = checkParameter(NODE_PARAMETERS, name, value);
      if (Object.hasOwn(ROBOT_PARAMETERS, name)) changes[name] = checked;
    } catch (error) {
      throw new ParameterError(`${source}: ${(error as Error).message}`, { cause: error });
    }
  }
  return { changes, notices, warnings };
}

/** A replay has no node name, so it takes that of the one odometry node that the files describe. */
function guessNode(overrides: ParameterOverride[]): string {
  const keys = keysOf(overrides);
  const named = keys.filter((key) => key.split('/').at(-1) === NODE_NAME);
  const renamed = keys.filter((key) => {
    const names = overrides.filter(({ node, name }) => node === key && !BUILT_IN.test(name));
    return names.filter(({ name }) => isOurs(name)).length > names.length / 2;
  });
  const candidates = named.length > 0 ? named : renamed;
  const node = [NODE_NAME, ...candidates].find((name) =>
    candidates.every((key) => keyMatchesNode(key, name)),
  );
  if (node) return node;
  const { source } = overrides.find((override) => override.node === candidates[1])!;
  throw new InputError(`${source}: parameters for ${candidates.join(' and ')}; choose with --node`);
}
