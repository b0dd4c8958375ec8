import { keyMatchesNode, overridesForNode } from '../../formats/parameters/parameterOverrides.js';
import type { ParameterOverride } from '../../formats/parameters/parameterOverrides.js';
import { checkParameter, describeUnknown, ParameterError } from '../../odometry/parameterTable.js';
import { NODE_PARAMETERS, resolveNodeParameters, type NodeParameters } from './nodeParameters.js';

const PARAMETER_FLAGS = ['-p', '--param', '--params-file'];
/** What `ros2 param dump` writes for a C++ node, and so may stand in a shared file. */
const ROS_OWN = /^(qos_overrides\.|start_type_description_service$)/;

/** The arguments for rcl. Parameters are kept from it: rclnodejs would lose most of them. */
export function withoutParameters(argv: readonly string[]): string[] {
  const isFlag = (index: number) => PARAMETER_FLAGS.includes(argv[index]);
  return argv.filter((_, index) => !isFlag(index) && !isFlag(index - 1));
}

/** The parameters that the node with this full name starts with. Throws a ParameterError. */
export function startParameters(
  overrides: ParameterOverride[],
  fullName: string,
  warn: (message: string) => void,
): NodeParameters {
  const own = overridesForNode(overrides, fullName);
  const changes: Record<string, unknown> = {};
  for (const { name, value, source } of own) {
    if (!Object.hasOwn(NODE_PARAMETERS, name)) {
      if (!ROS_OWN.test(name)) warn(`${source}: ${describeUnknown(NODE_PARAMETERS, name)}`);
      continue;
    }
    try {
      changes[name] = checkParameter(NODE_PARAMETERS, name, value);
    } catch (error) {
      throw new ParameterError(`${source}: ${(error as Error).message}`);
    }
  }

  // A file keyed by another name is the usual reason for parameters that seem to do nothing.
  const ours = overrides.filter(({ name }) => Object.hasOwn(NODE_PARAMETERS, name));
  const keyedForUs = ours.some(({ node }) => node !== '/**' && keyMatchesNode(node, fullName));
  const others = new Set(ours.map(({ node }) => node).filter((key) => key !== '/**'));
  if (!keyedForUs && others.size > 0) {
    warn(`ignoring the parameters for ${[...others].join(', ')}, since this node is ${fullName}`);
  }
  return resolveNodeParameters(changes);
}
