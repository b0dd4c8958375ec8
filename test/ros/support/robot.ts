import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { WITH_ROS } from '../../support/ros.js';

const GIVE_UP_MILLISECONDS = 120_000;

/** Polls until `condition` gives something truthy, and returns that. */
export async function until(condition, milliseconds = 10) {
  const deadline = Date.now() + GIVE_UP_MILLISECONDS;
  for (;;) {
    const value = await condition();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${condition}`);
    await setTimeout(milliseconds);
  }
}

/** Drives robot.py. `host` is a command that runs another on some other host. */
export class Robot {
  #child;
  #pending = [];
  #heard = new Map();

  constructor(env, host = []) {
    const [command, ...args] = [
      ...host,
      ...[WITH_ROS, 'python3', path.join(import.meta.dirname, 'robot.py')],
    ];
    this.#child = spawn(command, args, { env, stdio: ['pipe', 'pipe', 'inherit'] });
    createInterface({ input: this.#child.stdout }).on('line', (line) => {
      // Fast DDS writes its own warnings to stdout.
      if (!line.startsWith('{')) return console.warn(line);
      const { topic, message, answer } = JSON.parse(line);
      if (topic) this.heard(topic).push(message);
      else this.#pending.shift().resolve(answer);
    });
    this.#child.on('close', (status) => {
      for (const { reject } of this.#pending) reject(new Error(`robot.py exited with ${status}`));
    });
  }

  /** Calls a method of the Robot class in robot.py. */
  ask(...command) {
    const encode = (_, value) => {
      if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
      if (value instanceof Float64Array) return [...value];
      return Number.isNaN(value) ? 'nan' : value;
    };
    this.#child.stdin.write(`${JSON.stringify(command, encode)}\n`);
    return new Promise((resolve, reject) => this.#pending.push({ resolve, reject }));
  }

  /** The list that fills with the messages of a topic. */
  heard(topic) {
    if (!this.#heard.has(topic)) this.#heard.set(topic, []);
    return this.#heard.get(topic);
  }

  async listen(type, topic, qos = {}) {
    if (!this.#heard.has(topic)) {
      this.heard(topic);
      await this.ask('subscribe', type, topic, qos);
    }
    return this.heard(topic);
  }

  async stop() {
    if (this.#child.exitCode !== null) return;
    if (this.#pending.length > 0) this.#child.kill('SIGKILL');
    this.#child.stdin.end();
    await once(this.#child, 'close');
  }
}
