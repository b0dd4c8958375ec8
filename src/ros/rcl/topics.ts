import { existsSync } from 'node:fs';
import path from 'node:path';
import { MessageReader, MessageWriter } from '@foxglove/rosmsg2-serialization';

import type { Messages } from './messages.js';
import type { Ros, RosMessageType, RosNode } from './rosApi.js';

export interface Qos {
  depth: number;
  /** Default false: reliable. */
  bestEffort?: boolean;
  /** Default false: volatile. */
  transientLocal?: boolean;
}

export interface Closable {
  close(): void;
}

export interface Publisher<Type extends keyof Messages> extends Closable {
  hasSubscribers(): boolean;
  /** Text beyond ASCII must have gone through `wireText`. */
  publish(message: Messages[Type]): void;
  /** Blocks until every reliable subscriber has every message, or the time is up. */
  flush(milliseconds: number): boolean;
}

type Definitions = ConstructorParameters<typeof MessageWriter>[0];

// The rmw enumerations.
const KEEP_LAST = 1;
const [RELIABLE, BEST_EFFORT] = [1, 2];
const [TRANSIENT_LOCAL, VOLATILE] = [1, 2];

/**
 * Typed publishers and subscriptions. They hand rclnodejs serialized bytes: its own marshalling
 * is slow, ignores a typed array's byteOffset, and throws on the arrays that it left empty.
 */
export class Topics {
  constructor(
    private readonly ros: Ros,
    readonly node: RosNode,
  ) {}

  advertise<Type extends keyof Messages>(type: Type, topic: string, qos: Qos): Publisher<Type> {
    const writer = new MessageWriter(this.definitions(type));
    const publisher = this.node.createPublisher(type, topic, { qos: this.profile(qos) });
    return {
      hasSubscribers: () => publisher.subscriptionCount > 0,
      publish(message) {
        const { buffer, byteOffset, byteLength } = writer.writeMessage(message);
        publisher.publish(Buffer.from(buffer, byteOffset, byteLength));
      },
      flush: (milliseconds) => publisher.waitForAllAcked(BigInt(milliseconds) * 1_000_000n),
      close: () => this.node.destroyPublisher(publisher),
    };
  }

  /** A byte array in the message is a view of a buffer that the callback may keep or transfer. */
  subscribe<Type extends keyof Messages>(
    type: Type,
    topic: string,
    qos: Qos,
    callback: (message: Messages[Type]) => void,
  ): Closable {
    const reader = new MessageReader<Messages[Type]>(this.definitions(type));
    return this.subscribeToBytes(type, topic, qos, (bytes) => callback(reader.readMessage(bytes)));
  }

  /** For a type that the caller reads from its CDR bytes. */
  subscribeToBytes(
    type: string,
    topic: string,
    qos: Qos,
    callback: (bytes: Uint8Array) => void,
  ): Closable {
    const subscription = this.node.createSubscription(
      bareType(type),
      topic,
      { qos: this.profile(qos), isRaw: true },
      (bytes) => this.guard(topic, () => callback(bytes)),
    );
    return { close: () => this.node.destroySubscription(subscription) };
  }

  serve<Request>(type: string, name: string, answer: (request: Request) => object): void {
    this.node.createService<Request>(type, name, (request, response) =>
      this.guard(name, () => response.send(answer(request))),
    );
  }

  /** Those now on the topic, our own among them. */
  publishersOf(topic: string): { type: string; isReliable: boolean }[] {
    return this.node.getPublishersInfoByTopic(topic).map(({ topic_type, qos_profile }) => ({
      type: topic_type,
      isReliable: qos_profile.reliability === RELIABLE,
    }));
  }

  /** Whether a sourced package defines the message type. */
  isInstalled(type: string): boolean {
    const prefixes = process.env.AMENT_PREFIX_PATH?.split(path.delimiter) ?? [];
    return prefixes.some((prefix) => existsSync(path.join(prefix, 'share', `${type}.msg`)));
  }

  /** An exception that reaches rclnodejs's executor aborts the process, so it is logged here. */
  guard(name: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      this.node.getLogger().error(`${name}: ${String(error)}`);
    }
  }

  private profile({ depth, bestEffort, transientLocal }: Qos): object {
    const reliability = bestEffort ? BEST_EFFORT : RELIABLE;
    const durability = transientLocal ? TRANSIENT_LOCAL : VOLATILE;
    return new this.ros.QoS(KEEP_LAST, depth, reliability, durability);
  }

  /** The type and those within it, as the installed ROS defines them. */
  private definitions(name: string): Definitions {
    const fields = this.ros.require(name).ROSMessageDef.fields.map(({ name, type }) => ({
      name,
      type: type.isPrimitiveType ? primitiveName(type.type) : `${type.pkgName}/msg/${type.type}`,
      isComplex: !type.isPrimitiveType,
      isArray: type.isArray,
      arrayLength: type.isFixedSizeArray ? (type.arraySize ?? undefined) : undefined,
    }));
    const nested = fields.filter(({ isComplex }) => isComplex);
    return [{ name, definitions: fields }, ...nested.flatMap(({ type }) => this.definitions(type))];
  }
}

/**
 * By name, rclnodejs knows only the types that it has generated JavaScript for. For raw bytes a
 * class that tells its name is enough, so a driver's package need only be sourced at run time.
 */
function bareType(type: string): RosMessageType {
  const [pkgName, subFolder, interfaceName] = type.split('/');
  return class {
    static type = () => ({ pkgName, subFolder, interfaceName });
  };
}

function primitiveName(type: string): string {
  return type === 'byte' ? 'uint8' : type;
}
