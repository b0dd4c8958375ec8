import { stampFromNs } from '../../formats/clouds/stamp.js';
import { describeAllowed, ParameterError } from '../../odometry/parameterTable.js';
import type {
  ParameterSpec,
  ParameterTable,
  ParameterValue,
} from '../../odometry/parameterTable.js';
import { NODE_PARAMETERS, resolveNodeParameters, type NodeParameters } from './nodeParameters.js';
import type { Topics } from '../rcl/topics.js';

/** rcl_interfaces/Parameter. */
interface ParameterMessage {
  name: string;
  value: { type: number } & Record<string, unknown>;
}

const TABLE: ParameterTable = NODE_PARAMETERS;
/** rcl_interfaces/ParameterType; 0 is "not set". */
const TYPES = ['', 'bool', 'integer', 'double', 'string'];

/**
 * Serves `ros2 param` from our table. rclnodejs's own services refuse an integer for a float,
 * call every refusal "readonly", let NaN through, and leave the ranges out of a description.
 */
export function serveParameters(
  topics: Topics,
  store: { parameters: NodeParameters; nowNs(): bigint; change(next: NodeParameters): void },
): void {
  const { node } = topics;
  const events = node.createPublisher('rcl_interfaces/msg/ParameterEvent', '/parameter_events');
  const valueOf = (name: string) =>
    valueMessage(name, store.parameters[name as keyof NodeParameters]);

  function setAtomically(parameters: ParameterMessage[]) {
    try {
      store.change(withRequested(store.parameters, parameters));
    } catch (error) {
      if (!(error instanceof ParameterError)) throw error;
      return { successful: false, reason: error.message };
    }
    events.publish({
      stamp: stampFromNs(store.nowNs()),
      node: node.getFullyQualifiedName(),
      changed_parameters: parameters.map(({ name }) => ({ name, value: valueOf(name) })),
    });
    return { successful: true, reason: '' };
  }

  type Request = { names: string[]; prefixes: string[]; parameters: ParameterMessage[] };
  const serve = (type: string, name: string, answer: (request: Request) => object) =>
    topics.serve(`rcl_interfaces/srv/${type}`, `~/${name}`, answer);
  serve('ListParameters', 'list_parameters', ({ prefixes }) => {
    // No name has a dot, so a prefix matches only the whole of one.
    const names = Object.keys(TABLE).filter((name) => !prefixes.length || prefixes.includes(name));
    return { result: { names, prefixes: [] } };
  });
  serve('DescribeParameters', 'describe_parameters', ({ names }) => ({
    descriptors: names.map(descriptorMessage),
  }));
  serve('GetParameters', 'get_parameters', ({ names }) => ({ values: names.map(valueOf) }));
  serve('GetParameterTypes', 'get_parameter_types', ({ names }) => ({
    types: names.map((name) => valueOf(name).type),
  }));
  serve('SetParameters', 'set_parameters', ({ parameters }) => ({
    results: parameters.map((parameter) => setAtomically([parameter])),
  }));
  serve('SetParametersAtomically', 'set_parameters_atomically', ({ parameters }) => ({
    result: setAtomically(parameters),
  }));
}

function specOf(name: string): ParameterSpec | undefined {
  return Object.hasOwn(TABLE, name) ? TABLE[name] : undefined;
}

function withRequested(current: NodeParameters, requested: ParameterMessage[]): NodeParameters {
  const changes = requested.map(({ name, value }) => {
    const given = value[`${TYPES[value.type]}_value`] ?? (value.type === 0 ? null : []);
    // Loading a dump of the parameters sets the fixed ones too, to the values that they have.
    const unchanged = given === current[name as keyof NodeParameters];
    if (specOf(name)?.readOnly && !unchanged) {
      throw new ParameterError(`${name} is read-only: set it when the node starts`);
    }
    return [name, given] as const;
  });
  return resolveNodeParameters(Object.fromEntries(changes), current);
}

function valueMessage(name: string, value: ParameterValue): ParameterMessage['value'] {
  const type = specOf(name)?.type;
  if (!type) return { type: 0 };
  const typed = type === 'integer' ? BigInt(value) : value;
  return { type: TYPES.indexOf(type), [`${type}_value`]: typed };
}

function descriptorMessage(name: string): object {
  const spec = specOf(name);
  if (!spec) return { name };
  const range = <T>([from, to]: readonly number[], as: (value: number) => T) => [
    { from_value: as(from), to_value: as(to), step: as(0) },
  ];
  return {
    name,
    type: TYPES.indexOf(spec.type),
    description: spec.description,
    additional_constraints: describeAllowed(spec),
    read_only: spec.readOnly ?? false,
    floating_point_range: spec.type === 'double' ? range(spec.range, Number) : [],
    integer_range: spec.type === 'integer' ? range(spec.range, BigInt) : [],
  };
}
