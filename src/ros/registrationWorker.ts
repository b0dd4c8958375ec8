// The worker thread. rclnodejs runs on the main thread alone, where one slow callback would stall
// TF, services and timers; so decoding and registering happen here.
import { MessageChannel, parentPort } from 'node:worker_threads';

import { decodeCloud } from '../formats/decodeCloud.js';
import { InputError } from '../formats/inputError.js';
import type { PointCloud } from '../formats/pointCloud.js';
import { Odometry } from '../odometry/odometry.js';
// solver_degree can change while the node runs.
import '../solver/allDegrees.js';
import { warmUp } from './warmUp.js';
import type { Outcome, WorkerReply, WorkerRequest } from './workerProtocol.js';

const port = parentPort!;
const reply = (message: WorkerReply) => port.postMessage(message);

// What is transferred to a closed port is freed at once. Left to the collector, clouds would pile
// up to some 64 MB and then cost a pause.
const { port1: closedPort } = new MessageChannel();
closedPort.close();

function register(odometry: Odometry, cloud: PointCloud, arrivalNs: bigint): Outcome {
  const start = performance.now();
  try {
    const result = odometry.register({ ...decodeCloud(cloud, odometry.parameters), arrivalNs });
    return { kind: 'registered', result, milliseconds: performance.now() - start };
  } catch (error) {
    // Any other error may have left the map half changed: the thread dies, and is replaced.
    if (!(error instanceof InputError)) throw error;
    return { kind: 'refused', state: 'rejected', message: error.message };
  }
}

let odometry: Odometry | undefined;

port.on('message', (request: WorkerRequest) => {
  if (request.kind === 'configure') {
    if (odometry) odometry.configure(request.parameters);
    else odometry = new Odometry(request.parameters);
  } else if (request.kind === 'reset') {
    odometry!.reset();
  } else if (request.kind === 'view') {
    reply({ kind: 'view', view: request.view, points: odometry![request.view]() });
  } else {
    reply(register(odometry!, request.cloud, request.arrivalNs));
    closedPort.postMessage(null, [request.cloud.data.buffer as ArrayBuffer]);
  }
});

warmUp();
reply({ kind: 'ready' });
