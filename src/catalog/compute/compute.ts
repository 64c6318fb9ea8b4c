import type { Piscina } from 'piscina';
import { SkygraphError } from '../../errors.js';
import { packagePath } from '../../package-root.js';
import { tryWithin } from '../../region/deadline.js';
import { pack, unpack } from '../../slicing/parcel.js';
import { isLarge } from '../../slicing/runs.js';
import type { QueryContext } from '../../query-context.js';
import { callerOf } from '../../caller.js';
import { Shares } from '../../shares.js';
import { runTask, type TaskName, type Tasks } from './tasks.js';
import type { Argument, Order, Outcome } from './worker.js';

/** A task is first tried on the calling thread, for this long, unless its input has over this many values. */
const TRY_MS = 10;
const TRY_VALUES = 8192;
/** Nor is one with a longer text, which makes far more values than its length tells. */
const TRY_CHARACTERS = 16_384;

/** On a busy machine a quick task may lose its first try to another process, or to the garbage collector. */
const TRIES = 2;

/** More than there are cores, if need be, so that a short task seldom queues behind long ones. */
const THREADS = 4;
const IDLE_MS = 30_000;

const threads = new Shares(THREADS);
let pool: Piscina<Order, Outcome> | undefined;
let lastId = 0;
/** A region is packed once, however many tasks take it. */
const packed = new WeakMap<object, Argument>();

/** Runs a task without stalling other requests: at once if it is quick, or else in a thread that stops with `context`. */
export async function compute<Name extends TaskName>(
  context: QueryContext,
  name: Name,
  ...args: Parameters<Tasks[Name]>
): Promise<ReturnType<Tasks[Name]>> {
  const hasLongText = args.some((arg) => typeof arg === 'string' && arg.length > TRY_CHARACTERS);
  const tries = hasLongText || isLarge(args, TRY_VALUES) ? 0 : TRIES;
  for (let tried = 0; tried < tries; tried++) {
    await context.pause();
    const quick = tryWithin(TRY_MS, () => runTask(name, args));
    if (quick) return quick.value as ReturnType<Tasks[Name]>;
  }
  return (await inThread(name, args, context)) as ReturnType<Tasks[Name]>;
}

async function inThread(name: TaskName, values: readonly unknown[], context: QueryContext): Promise<unknown> {
  const args: Argument[] = [];
  for (const value of values) args.push(await argumentOf(value, context));
  const { Piscina } = await import('piscina');
  pool ??= new Piscina({
    filename: packagePath('dist/src/catalog/compute/worker.js'),
    execArgv: [],
    minThreads: 0,
    // Other callers may come in on top of one who has them all.
    maxThreads: 2 * THREADS,
    idleTimeout: IDLE_MS,
    recordTiming: false,
  });
  const caller = callerOf(context.signal);
  await threads.wait(caller, context.signal);
  const outcome = await pool
    .run({ name, args }, { signal: context.signal })
    .catch((error: unknown) => {
      context.signal.throwIfAborted();
      throw error;
    })
    .finally(() => threads.release(caller));
  if ('code' in outcome) throw new SkygraphError(outcome.code, outcome.message);
  return unpack(outcome.result, context);
}

async function argumentOf(value: unknown, context: QueryContext): Promise<Argument> {
  const isRegion = typeof value === 'object' && value !== null && 'kind' in value;
  if (!isRegion) return { parcel: await pack(value, context) };
  if (!packed.has(value)) packed.set(value, { id: ++lastId, parcel: await pack(value, context) });
  return packed.get(value)!;
}
