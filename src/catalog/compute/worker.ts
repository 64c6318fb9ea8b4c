// The far end of `compute`, in a thread of its pool.
import { LRUCache } from 'lru-cache';
import { SkygraphError, type ErrorCode } from '../../errors.js';
import { lowerThisThread } from '../../priority.js';
import { pack, unpack, type Parcel } from '../../slicing/parcel.js';
import { QueryContext } from '../../query-context.js';
import { runTask, type TaskName } from './tasks.js';

export interface Argument {
  /** A region has one, which is the same whenever it is sent. */
  readonly id?: number;
  readonly parcel: Parcel;
}

export interface Order {
  readonly name: TaskName;
  readonly args: readonly Argument[];
}

export type Outcome = { readonly result: Parcel } | { readonly code: ErrorCode; readonly message: string };

/** The algebra keeps what it has traced for as long as the region's object lives. A relation takes two regions. */
const regions = new LRUCache<number, object>({ max: 2 });

lowerThisThread();

export default async function run({ name, args }: Order): Promise<Outcome> {
  const context = new QueryContext();
  const values: unknown[] = [];
  for (const { id, parcel } of args) {
    if (id !== undefined && !regions.has(id)) regions.set(id, (await unpack(parcel, context)) as object);
    values.push(id === undefined ? await unpack(parcel, context) : regions.get(id));
  }
  try {
    return { result: await pack(runTask(name, values), context) };
  } catch (error) {
    if (error instanceof SkygraphError) return { code: error.code, message: error.message };
    throw error;
  }
}
