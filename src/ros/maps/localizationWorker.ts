// The thread that holds the saved map. Reading and searching it take seconds, which neither the
// main thread nor the odometry's can spare.
import { parentPort, workerData } from 'node:worker_threads';

import { describeFault } from '../../formats/inputError.js';
import { readMapFile } from '../../formats/maps/readMapFile.js';
import { Localizer } from '../../localization/localizer.js';
import type { LocalizationReply, LocalizationRequest } from './mapProtocol.js';

/** 3.6 MB, which RViz draws smoothly and DDS delivers with its default settings. */
const SHOWN_POINTS = 300_000;

const port = parentPort!;
const file = workerData as string;
const reply = (message: LocalizationReply) => port.postMessage(message);

function serve(localizer: Localizer, requests: LocalizationRequest[]): void {
  for (const request of requests) {
    if (request.kind === 'hint') {
      localizer.hint(request.hint);
      continue;
    }
    // A search among scans that have waited would be out of date before it began.
    const maySearch = request === requests.at(-1);
    const localization = localizer.update(request.result, request.points, { maySearch });
    reply({ kind: 'located', localization });
  }
}

try {
  const localizer = new Localizer(
    readMapFile(file, (message) => reply({ kind: 'warning', message })),
  );
  reply({ kind: 'loaded', shown: Float32Array.from(localizer.mapPoints(SHOWN_POINTS)) });
  const waiting: LocalizationRequest[] = [];
  port.on('message', (request: LocalizationRequest) => {
    if (waiting.push(request) === 1) setImmediate(() => serve(localizer, waiting.splice(0)));
  });
} catch (error) {
  reply({ kind: 'failed', message: describeFault(file, error) });
}
