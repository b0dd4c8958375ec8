import { Worker } from 'node:worker_threads';

import type { CloudJob, EstimatorLink } from '../../robot/estimatorLink.js';
import type { RobotParameters } from '../../robot/robotParameters.js';
import type { View, WorkerReply, WorkerRequest } from './workerProtocol.js';

type Parameters = RobotParameters & { queue_size: number; map_folder: string };

export interface WorkerListener {
  onView(view: View, points: Float32Array): void;
  /** The map went with the worker; the next cloud starts a new one. */
  onWorkerDeath(cause: string): void;
}

const RETRY_MILLISECONDS = 1000;

/** Feeds the worker thread one cloud at a time, and replaces it if it dies. */
export class RegistrationQueue implements EstimatorLink {
  onOutcome: EstimatorLink['onOutcome'];
  listener?: WorkerListener;
  /** Settles when the first worker is ready, or has failed to start. */
  readonly started: Promise<void>;
  private worker!: Worker;
  private ready = false;
  private parameters?: Parameters;
  private readonly waiting: CloudJob[] = [];
  /** The job that the worker has; null if it still works on one that was given up. */
  private running?: CloudJob | null;

  constructor() {
    this.startWorker();
    this.started = new Promise((resolve, reject) => {
      this.worker.once('message', () => resolve()).once('error', reject);
    });
  }

  /** Takes effect from the next cloud that the worker starts on. */
  configure(parameters: Parameters): void {
    this.parameters = parameters;
    this.send({ kind: 'configure', parameters });
    if (parameters.map_file || parameters.map_folder) this.send({ kind: 'shareScans' });
  }

  push(job: CloudJob): void {
    this.waiting.push(job);
    this.startNext();
    while (this.waiting.length > this.parameters!.queue_size) {
      this.refuse(this.waiting.shift(), 'dropped', 'newer clouds filled the queue');
    }
  }

  dropAll(cause: string): void {
    const jobs = [this.running, ...this.waiting.splice(0)];
    this.running &&= null;
    for (const job of jobs) this.refuse(job, 'dropped', cause);
  }

  requestView(view: View): void {
    this.send({ kind: 'view', view });
  }

  send(request: WorkerRequest, transfer: ArrayBuffer[] = []): void {
    this.worker.postMessage(request, transfer);
  }

  private refuse(job: CloudJob | null | undefined, state: 'rejected' | 'dropped', message: string) {
    if (job) this.onOutcome?.(job, { kind: 'refused', state, message });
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
    if (job && reply.kind !== 'ready') this.onOutcome?.(job, reply);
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
