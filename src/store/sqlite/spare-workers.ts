// Starting a thread takes longer than most writes, so those whose connections have closed are kept for a while.
import { Worker } from 'node:worker_threads';
import { packagePath } from '../../package-root.js';

const MOST_SPARE = 4;
const KEPT_MS = 10_000;

/** With the timer that ends each. Neither keeps the process alive. */
const spare = new Map<Worker, NodeJS.Timeout>();

export function takeWorker(): Worker {
  for (const [worker, timer] of spare) {
    clearTimeout(timer);
    spare.delete(worker);
    worker.ref();
    return worker;
  }
  const worker = new Worker(packagePath('dist/src/store/sqlite/worker.js'), { execArgv: [] });
  return worker.once('exit', () => spare.delete(worker));
}

export function keepWorker(worker: Worker): void {
  const end = (): void => {
    spare.delete(worker);
    void worker.terminate();
  };
  worker.unref();
  if (spare.size < MOST_SPARE) spare.set(worker, setTimeout(end, KEPT_MS).unref());
  else end();
}
