import { Worker } from 'node:worker_threads';

import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import type { OdometryParameters } from '../../odometry/parameters.js';
import type { Outcome, View, WorkerReply, WorkerRequest } from './workerProtocol.js';

export interface Job {
  /** Its data goes to the worker without a copy, and is then gone from this thread. */
  cloud: PointCloud;
  arrivalNs: bigint;
  /** On the clock of `performance.now()`. */
  receivedAt: number;
}

export interface QueueListener {
  /** Called exactly once for every job. */
  onOutcome(job: Job, outcome: Outcome): void;
  onView(view: View, points: Float32Array): void;
  /** The map went with the worker; the next cloud starts a new one. */
  onWorkerDeath(cause: string): void;
}

const RETRY_MILLISECONDS = 1000;

/** Feeds the worker thread one cloud at a time, and replaces it if it dies. */
export class RegistrationQueue {
  listener?: QueueListener;
  /** Settles when the first worker is ready, or has failed to start. */
  readonly started: Promise<void>;
  private worker!: Worker;
  private ready = false;
  private parameters?: OdometryParameters;
  private readonly waiting: Job[] = [];
  /** The job that the worker has; null if it still works on one that was given up. */
  private running?: Job | null;

  constructor() {
    this.startWorker();
    this.started = new Promise((resolve, reject) => {
      this.worker.once('message', () => resolve()).once('error', reject);
    });
  }

  /** Takes effect from the next cloud that the worker starts on. */
  configure(parameters: OdometryParameters): void {
    this.parameters = parameters;
    this.send({ kind: 'configure', parameters });
  }

  push(job: Job, capacity: number): void {
    this.waiting.push(job);
    this.startNext();
    while (this.waiting.length > capacity) {
      this.refuse(this.waiting.shift(), 'dropped', 'newer clouds filled the queue');
    }
  }

  /** Drops every cloud in hand, so that no pose follows until the next `push`. */
  dropAll(cause: string): void {
    const jobs = [this.running, ...this.waiting.splice(0)];
    this.running &&= null;
    for (const job of jobs) this.refuse(job, 'dropped', cause);
  }

  reset(cause: string): void {
    this.dropAll(cause);
    this.send({ kind: 'reset' });
  }

  requestView(view: View): void {
    this.send({ kind: 'view', view });
  }

  private send(request: WorkerRequest, transfer: ArrayBuffer[] = []): void {
    this.worker.postMessage(request, transfer);
  }

  private refuse(job: Job | null | undefined, state: 'rejected' | 'dropped', message: string) {
    if (job) this.listener?.onOutcome(job, { kind: 'refused', state, message });
  }

  private startNext(): void {
    if (!this.ready || this.running !== undefined) return;
    this.running = this.waiting.shift();
    if (!this.running) return;
    const { cloud, arrivalNs } = this.running;
    this.send({ kind: 'register', cloud, arrivalNs }, [cloud.data.buffer as ArrayBuffer]);
  }

  private receive(reply: WorkerReply): void {
    if (reply.kind === 'view') return this.listener?.onView(reply.view, reply.points);
    const job = this.running;
    this.ready = true;
    this.running = undefined;
    if (job && reply.kind !== 'ready') this.listener?.onOutcome(job, reply);
    this.startNext();
  }

  private startWorker(): void {
    let cause = 'it exited';
    this.worker = new Worker(new URL('./registrationWorker.js', import.meta.url))
      .on('message', (reply: WorkerReply) => this.receive(reply))
      .on('error', (error) => (cause = String(error)))
      .on('exit', () => this.replaceWorker(cause));
    if (this.parameters) this.configure(this.parameters);
  }

  private replaceWorker(cause: string): void {
    const [job, wasReady] = [this.running, this.ready];
    this.ready = false;
    this.running = undefined;
    this.listener?.onWorkerDeath(cause);
    this.refuse(job, 'rejected', `the worker died on this cloud: ${cause}`);
    // One that cannot even start must not be restarted in a tight loop.
    setTimeout(() => this.startWorker(), wasReady ? 0 : RETRY_MILLISECONDS);
  }
}
