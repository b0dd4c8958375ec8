// The part of rclnodejs that we use. Its own typings import files that it generates from an
// installed ROS, and this package must compile without one.

export interface RosLogger {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

export interface RosPublisher {
  readonly subscriptionCount: number;
  publish(message: object): void;
  waitForAllAcked(timeoutNs: bigint): boolean;
}

export interface RosSubscription {
  readonly publisherCount: number;
}

export interface RosMessageType {
  type(): { pkgName: string; subFolder: string; interfaceName: string };
}

export interface ServiceResponse {
  send(response: object): void;
}

export interface RosNode {
  getFullyQualifiedName(): string;
  getLogger(): RosLogger;
  resolveTopicName(topic: string): string;
  getTopicNamesAndTypes(): { name: string; types: string[] }[];
  getPublishersInfoByTopic(
    topic: string,
  ): { topic_type: string; qos_profile: { reliability: number } }[];
  countPublishers(topic: string): number;
  createPublisher(type: string, topic: string, options?: { qos: object }): RosPublisher;
  destroyPublisher(publisher: RosPublisher): void;
  createSubscription(
    type: RosMessageType,
    topic: string,
    options: { qos: object; isRaw: true },
    callback: (bytes: Uint8Array) => void,
  ): RosSubscription;
  destroySubscription(subscription: RosSubscription): void;
  createService<Request>(
    type: string,
    name: string,
    callback: (request: Request, response: ServiceResponse) => void,
  ): unknown;
  spin(timeoutMilliseconds?: number): void;
}

/** Returns a lifecycle_msgs/Transition callback code. */
type TransitionCallback = () => number;

export type RosTransition = Record<
  'transition' | 'startState' | 'goalState',
  { id: number; label: string }
>;

export interface RosLifecycleNode extends RosNode {
  readonly transitions: RosTransition[];
  readonly availableTransitions: RosTransition[];
  registerOnConfigure(callback: TransitionCallback): void;
  registerOnActivate(callback: TransitionCallback): void;
  registerOnDeactivate(callback: TransitionCallback): void;
  registerOnCleanup(callback: TransitionCallback): void;
  registerOnShutdown(callback: TransitionCallback): void;
  configure(): { label: string };
  activate(): { label: string };
  _onGetAvailableTransitions(request: unknown, response: ServiceResponse): void;
  _onChangeState(request: unknown, response: ServiceResponse): void;
}

/** A message field, as rclnodejs read it from the installed interface files. */
export interface RosField {
  name: string;
  type: {
    pkgName: string | null;
    type: string;
    isPrimitiveType: boolean;
    isArray: boolean;
    isFixedSizeArray: boolean | null;
    arraySize: number | null;
  };
}

export interface Ros {
  init(context?: undefined, argv?: string[]): Promise<void>;
  shutdown(): void;
  removeSignalHandlers(): void;
  require(type: string): { ROSMessageDef: { fields: RosField[] } };
  createNode(name: string): RosNode;
  createLifecycleNode(
    name: string,
    namespace: string,
    context: undefined,
    options: { startParameterServices: boolean },
  ): RosLifecycleNode;
  QoS: new (history: number, depth: number, reliability: number, durability: number) => object;
}
