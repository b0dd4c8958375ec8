// The worker thread. rclnodejs runs on the main thread alone, where one slow callback would stall
// TF, services and timers; so decoding and registering happen here.
import { parentPort } from 'node:worker_threads';

import { keepYoungGenerationSmall } from '../../evaluation/keepYoungGenerationSmall.js';
import { decodeCloud } from '../../formats/clouds/decodeCloud.js';
import { InputError } from '../../formats/inputError.js';
import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import { Odometry } from '../../odometry/odometry.js';
import type { Scan } from '../../odometry/scan/scan.js';
// solver_degree can change while the node runs.
import '../../solver/closedForm/allDegrees.js';
import { freeNow, keepFreedMemory } from './cloudMemory.js';
import { warmUp } from './warmUp.js';
import type { WorkerReply, WorkerRequest } from './workerProtocol.js';

const port = parentPort!;
const reply = (message: WorkerReply) => port.postMessage(message);

function register(odometry: Odometry, cloud: PointCloud, arrivalNs: bigint): void {
  const start = performance.now();
  let scan: Scan | undefined;
  try {
    scan = decodeCloud(cloud, odometry.parameters);
    const result = odometry.register({ ...scan, arrivalNs });
    reply({ kind: 'registered', result, milliseconds: performance.now() - start });
  } catch (error) {
    // Any other error may have left the map half changed: the thread dies, and is replaced.
    if (!(error instanceof InputError)) throw error;
    reply({ kind: 'refused', state: 'rejected', message: error.message });
  }
  freeNow(cloud.data, scan?.points, scan?.times);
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
    register(odometry!, request.cloud, request.arrivalNs);
  }
});

keepFreedMemory();
keepYoungGenerationSmall();
warmUp();
reply({ kind: 'ready' });
