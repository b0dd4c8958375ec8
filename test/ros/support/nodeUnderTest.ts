import { spawn } from 'node:child_process';
import { afterAll, beforeAll, beforeEach } from 'vitest';
import { nsFromStamp } from '../../../src/formats/clouds/stamp.js';
import { CLI } from '../../support/cli.js';
import { isolatedRosEnv, WITH_ROS } from '../../support/ros.js';
import { Robot, until } from './robot.js';

export const CLOUD = 'sensor_msgs/msg/PointCloud2';
export const TF = 'tf2_msgs/msg/TFMessage';

const SERVICES = {
  reset: 'std_srvs/srv/Trigger',
  change_state: 'lifecycle_msgs/srv/ChangeState',
  get_state: 'lifecycle_msgs/srv/GetState',
  get_available_transitions: 'lifecycle_msgs/srv/GetAvailableTransitions',
  get_transition_graph: 'lifecycle_msgs/srv/GetAvailableTransitions',
  list_parameters: 'rcl_interfaces/srv/ListParameters',
  describe_parameters: 'rcl_interfaces/srv/DescribeParameters',
  get_parameters: 'rcl_interfaces/srv/GetParameters',
  get_parameter_types: 'rcl_interfaces/srv/GetParameterTypes',
  set_parameters: 'rcl_interfaces/srv/SetParameters',
  set_parameters_atomically: 'rcl_interfaces/srv/SetParametersAtomically',
};
const VALUE_TYPES = { boolean: [1, 'bool'], bigint: [2, 'integer'], number: [3, 'double'] };

export const sameStamp = (a, b) => nsFromStamp(a) === nsFromStamp(b);

/** An rcl_interfaces/Parameter. A bigint makes an integer, and a number a double. */
export function parameterMessage([name, value]) {
  const [type, field] = VALUE_TYPES[typeof value] ?? [4, 'string'];
  return { name, value: { type, [`${field}_value`]: type === 2 ? Number(value) : value } };
}

let probes = 0;

/** A real node process, as the robot sees it. */
export class NodeUnderTest {
  log = '';

  constructor(robot, env, { namespace = '', name = 'sylvester_odometry', args = [], host = [] }) {
    this.robot = robot;
    this.name = `${namespace}/${name}`;
    this.input = `${namespace}/points`;
    const naming = ['-r', `__ns:=${namespace || '/'}`, '-r', `__node:=${name}`];
    const node = [WITH_ROS, process.execPath, CLI, 'node', '--ros-args', ...naming, ...args];
    const [command, ...rest] = [...host, ...node];
    this.child = spawn(command, rest, { env });
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => (this.log += text));
    }
    this.exited = new Promise((resolve) => {
      this.child.on('close', (status, signal) => resolve({ status, signal }));
    });
  }

  /** Discovery keeps readers in order, so once status arrives the others are known too. */
  async attach(qos = {}) {
    const { robot, name } = this;
    for (const [service, type] of Object.entries(SERVICES)) {
      await robot.ask('connect', type, `${name}/${service}`);
    }
    this.tf = await robot.listen(TF, '/tf');
    this.allDiagnostics = await robot.listen('diagnostic_msgs/msg/DiagnosticArray', '/diagnostics');
    this.odometry = await robot.listen('nav_msgs/msg/Odometry', `${name}/odom`);
    this.statuses = await robot.listen('sylvester_odometry/msg/Status', `${name}/status`);
    await robot.ask('advertise', CLOUD, this.input, qos);
    return this;
  }

  /** Sends empty clouds until one is answered. They change nothing in the node. */
  async handshake() {
    const first = probes + 1;
    const answered = (sec) =>
      this.statuses.some(({ cloud_stamp }) => cloud_stamp.sec >= sec && cloud_stamp.sec <= probes);
    await until(async () => {
      if (this.child.exitCode !== null) throw new Error(`The node exited:\n${this.log}`);
      if (answered(first)) return true;
      await this.robot.ask('publish', this.input, { header: { stamp: { sec: ++probes } } });
    }, 50);
    await this.send({ header: { stamp: { sec: ++probes, nanosec: 0 } } });
    return this;
  }

  /** Publishes a cloud, and gives its status and the odometry that the status announces. */
  async send(cloud) {
    const [statuses, poses] = [this.statuses.length, this.odometry.length];
    await this.robot.ask('publish', this.input, cloud);
    const status = await until(
      () => this.statuses.slice(statuses).find((s) => sameStamp(s.cloud_stamp, cloud.header.stamp)),
      2,
    );
    if (['rejected', 'dropped', 'waiting'].includes(status.state)) return { status };
    const isIt = ({ header }) => sameStamp(header.stamp, status.header.stamp);
    return { status, odometry: await until(() => this.odometry.slice(poses).find(isIt), 2) };
  }

  call(service, request = {}) {
    return this.robot.ask('call', `${this.name}/${service}`, request);
  }

  async set(name, value) {
    const parameters = [parameterMessage([name, value])];
    return (await this.call('set_parameters', { parameters })).results[0];
  }

  async get(name) {
    const [value] = (await this.call('get_parameters', { names: [name] })).values;
    return value[`${['', 'bool', 'integer', 'double', 'string'][value.type]}_value`];
  }

  /** The next diagnostics of this node that satisfy `test`, with the values by key. */
  diagnostics(test) {
    const seen = this.allDiagnostics.length;
    const tidy = ({ header, status: [status] }) => ({
      ...status,
      header,
      values: Object.fromEntries(status.values.map(({ key, value }) => [key, value])),
    });
    const isOurs = ({ name }) => name === `${this.name.slice(1)}: odometry`;
    return until(() => this.allDiagnostics.slice(seen).map(tidy).filter(isOurs).find(test));
  }

  logged(text) {
    return until(() => this.log.includes(text));
  }

  stop(signal = 'SIGTERM') {
    this.child.kill(signal);
    return this.exited;
  }
}

/** Call it at the top of a suite: a robot in a domain of its own, and nodes that end with it. */
export function rosWorld() {
  const nodes = [];
  const world = {
    launch({ env = {}, ...options } = {}) {
      nodes.push(new NodeUnderTest(world.robot, { ...world.env, ...env }, options));
      return nodes.at(-1);
    },
    start: async (options) => (await world.launch(options).attach(options?.qos)).handshake(),
  };
  beforeAll(async () => {
    world.env = await isolatedRosEnv();
    world.robot = new Robot(world.env);
  });
  beforeEach(({ onTestFailed }) =>
    onTestFailed(() => nodes.forEach(({ log }) => console.log(log))),
  );
  afterAll(() => Promise.all([world.robot.stop(), ...nodes.map((node) => node.stop())]));
  return world;
}
