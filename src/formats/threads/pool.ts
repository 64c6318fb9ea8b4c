import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import { SkygraphError } from '../../errors.js';
import { packagePath } from '../../package-root.js';
import { buffersOf, runHere, type Input, type Output, type TaskName } from './tasks.js';
import type { Order, Outcome } from './worker.js';

/** With more, the thread that hands out the tasks could not keep them busy. */
const THREADS = Math.min(6, availableParallelism());
/** How many tasks of one file are under way at once. It is the same on every machine, and so are the results. */
export const TASKS_AHEAD = 8;

let pool: Promise<Piscina<Order, Outcome>> | undefined;
let givesWay = false;

/** For a process that serves callers, before its first task: where cores are short, their requests come first. */
export function lowerThreadPriority(): void {
  givesWay = true;
}

/** Runs a task in one of the threads that all files share. With one core it runs here. */
export async function runInThread<Name extends TaskName>(name: Name, input: Input<Name>): Promise<Output<Name>> {
  if (THREADS === 1) return runHere(name, input);
  pool ??= import('piscina').then(
    ({ Piscina }) =>
      new Piscina({
        filename: packagePath('dist/command/task-worker.js'),
        execArgv: [],
        workerData: { givesWay },
        // All start at once, rather than each when it is needed.
        minThreads: THREADS,
        maxThreads: THREADS,
        // A thread need not wait for a busy main thread to hand it the next.
        concurrentTasksPerWorker: TASKS_AHEAD / 2,
        recordTiming: false,
      }),
  );
  const outcome = await (await pool).run({ name, input }, { transferList: buffersOf(input) as never });
  if ('code' in outcome) throw new SkygraphError(outcome.code, outcome.message);
  return outcome.output as Output<Name>;
}
