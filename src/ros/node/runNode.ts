import { overridesFromRosArguments } from '../../formats/parameters/parameterFile.js';
import type { ParameterOverride } from '../../formats/parameters/parameterOverrides.js';
import { manageLifecycle } from './lifecycle.js';
import { loadRos } from '../rcl/loadRos.js';
import { NODE_NAME } from './nodeParameters.js';
import { OdometryNode } from './odometryNode.js';
import { RegistrationQueue } from '../worker/registrationQueue.js';
import { startParameters, withoutParameters } from './startParameters.js';
import { Topics } from '../rcl/topics.js';

/** The executor holds a lock while it waits, so this is also the cost of a new subscription. */
const SPIN_MILLISECONDS = 20;

/** Starts the node with ROS's own arguments. It runs until the process gets a signal to stop. */
export async function runNode(argv: string[]): Promise<void> {
  const warnings: string[] = [];
  const overrides = overridesFromRosArguments(argv, (warning) => warnings.push(warning));
  // The worker warms up while ROS starts.
  const queue = new RegistrationQueue();
  const [{ machine, topics, parameters }] = await Promise.all([
    startRos(argv, overrides),
    queue.started,
  ]);
  for (const warning of warnings) machine.getLogger().warn(warning);
  manageLifecycle(machine, topics, new OdometryNode(topics, queue, parameters));
  if (parameters.autostart) {
    const active =
      machine.configure().label === 'inactive' && machine.activate().label === 'active';
    if (!active) throw new Error('the node could not start; the cause is logged above');
  }
  machine.spin(SPIN_MILLISECONDS);
}

async function startRos(argv: string[], overrides: ParameterOverride[]) {
  const ros = await loadRos();
  // rclnodejs ignores SIGTERM, and on SIGINT shuts down but leaves the process running.
  ros.removeSignalHandlers();
  process.once('exit', () => ros.shutdown());
  await ros.init(undefined, withoutParameters(argv));

  const options = { startParameterServices: false };
  const machine = ros.createLifecycleNode(NODE_NAME, '', undefined, options);
  const parameters = startParameters(overrides, machine.getFullyQualifiedName(), (message) =>
    machine.getLogger().warn(message),
  );
  return { machine, topics: new Topics(ros, machine), parameters };
}
