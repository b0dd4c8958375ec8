import type { OdometryNode } from './odometryNode.js';
import type { RosLifecycleNode, RosTransition } from '../rcl/rosApi.js';
import type { Topics } from '../rcl/topics.js';

/** lifecycle_msgs/Transition. */
const [CALLBACK_SUCCESS, CALLBACK_FAILURE] = [97, 98];

/** Puts the node under the state machine of a managed node. */
export function manageLifecycle(
  machine: RosLifecycleNode,
  topics: Topics,
  node: OdometryNode,
): void {
  const attempt = (action: () => void) => () => {
    try {
      action();
      return CALLBACK_SUCCESS;
    } catch (error) {
      machine.getLogger().error(String(error));
      return CALLBACK_FAILURE;
    }
  };
  machine.registerOnConfigure(attempt(() => node.configure()));
  machine.registerOnActivate(attempt(() => node.activate()));
  machine.registerOnDeactivate(attempt(() => node.deactivate()));
  machine.registerOnCleanup(attempt(() => node.cleanUp()));
  machine.registerOnShutdown(attempt(() => node.cleanUp()));
  mendServices(machine, topics);
}

function mendServices(machine: RosLifecycleNode, topics: Topics): void {
  // rclnodejs leaves the states of a transition blank, and never answers for the whole graph.
  const listed = (transitions: RosTransition[]) => ({
    available_transitions: transitions.map(({ transition, startState, goalState }) => ({
      transition,
      start_state: startState,
      goal_state: goalState,
    })),
  });
  machine._onGetAvailableTransitions = (_, response) =>
    topics.guard('lifecycle', () => response.send(listed(machine.availableTransitions)));
  topics.serve('lifecycle_msgs/srv/GetAvailableTransitions', '~/get_transition_graph', () =>
    listed(machine.transitions),
  );

  // It throws on a transition that the present state lacks, and that aborts the process.
  const changeState = machine._onChangeState.bind(machine);
  machine._onChangeState = (request, response) => {
    try {
      changeState(request, response);
    } catch (error) {
      machine.getLogger().warn(`refusing a lifecycle transition: ${String(error)}`);
      response.send({ success: false });
    }
  };
}
