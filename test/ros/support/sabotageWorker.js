// Preloaded into the node, so that a test can upset the real worker thread with signals:
// SIGUSR2 makes it hang until SIGCONT, and SIGWINCH makes it throw. It also tells when the
// worker is asked for a map or a scan.
import { writeSync } from 'node:fs';
import { BroadcastChannel, isMainThread, Worker } from 'node:worker_threads';

const channel = new BroadcastChannel('sabotage');
channel.unref();

if (isMainThread) {
  const gate = new Int32Array(new SharedArrayBuffer(4));
  process.on('SIGUSR2', () => channel.postMessage(gate));
  process.on('SIGCONT', () => {
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
  });
  process.on('SIGWINCH', () => channel.postMessage(null));

  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (request, transfer) {
    if (request.view) writeSync(2, 'the worker is asked for a view\n');
    postMessage.call(this, request, transfer);
  };
} else {
  channel.onmessage = ({ data: gate }) => {
    if (!gate) throw new Error('sabotage');
    writeSync(2, 'the worker is held\n');
    Atomics.wait(gate, 0, 0);
  };
}
