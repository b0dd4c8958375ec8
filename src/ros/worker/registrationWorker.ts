// The worker thread. rclnodejs runs on the main thread alone, where one slow callback would stall
// TF, services and timers; so the robot's estimator lives here.
import { parentPort } from 'node:worker_threads';

import { keepYoungGenerationSmall } from '../../evaluation/keepYoungGenerationSmall.js';
import type { PointCloud } from '../../formats/clouds/pointCloud.js';
import type { Scan } from '../../odometry/scan/scan.js';
import { Estimator } from '../../robot/estimator.js';
// solver_degree can change while the node runs.
import '../../solver/closedForm/allDegrees.js';
import { freeNow, keepFreedMemory } from './cloudMemory.js';
import { warmUp } from './warmUp.js';
import type { WorkerReply, WorkerRequest } from './workerProtocol.js';

const port = parentPort!;
const reply = (message: WorkerReply) => port.postMessage(message);

/** An error here ends the thread, which is then replaced. */
function register(estimator: Estimator, cloud: PointCloud, arrivalNs: bigint): void {
  let spent: Scan | undefined;
  const outcome = estimator.locate(cloud, arrivalNs, (scan) => (spent = scan));
  if (outcome.kind === 'registered' && isForMaps) outcome.points = estimator.odometry.lastScan();
  reply(outcome);
  estimator.updateMap();
  freeNow(cloud.data, spent?.points, spent?.times);
}

let estimator: Estimator | undefined;
let isForMaps = false;

port.on('message', (request: WorkerRequest) => {
  if (request.kind === 'shareScans') {
    isForMaps = true;
  } else if (!estimator) {
    if (request.kind === 'configure') estimator = new Estimator(request.parameters);
  } else if (request.kind === 'register') {
    register(estimator, request.cloud, request.arrivalNs);
  } else if (request.kind === 'view') {
    reply({ kind: 'view', view: request.view, points: estimator.odometry[request.view]() });
  } else {
    estimator.obey(request);
  }
});

keepFreedMemory();
keepYoungGenerationSmall();
warmUp();
reply({ kind: 'ready' });
