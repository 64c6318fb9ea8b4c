// Plain data on its way between threads. A message is copied in one step, which for a million corners takes a second.
// A parcel is made and opened with pauses, and lies in shared memory, so that sending it copies nothing.
import { deserialize, serialize } from 'node:v8';
import type { QueryContext } from '../query-context.js';
import { isLarge, runsOf } from './runs.js';

export type Parcel =
  | { readonly whole: Uint8Array }
  /** A list of triples of numbers, which would otherwise arrive with each number in a box of its own. */
  | { readonly vectors: Float64Array }
  /** A list of one item. */
  | { readonly only: Parcel }
  /** Lists, to be joined. */
  | { readonly runs: readonly Parcel[] }
  | { readonly entries: readonly (readonly [string, Parcel])[] };

export async function pack(value: unknown, context: QueryContext): Promise<Parcel> {
  await context.pause();
  if (typeof value !== 'object' || ArrayBuffer.isView(value) || !isLarge(value)) return wholeOf(value);
  if (!Array.isArray(value)) {
    const entries: [string, Parcel][] = [];
    for (const [key, item] of Object.entries(value!)) entries.push([key, await pack(item, context)]);
    return { entries };
  }
  const runs: Parcel[] = [];
  for (const { start, end, large } of runsOf(value)) {
    const run: unknown[] = value.slice(start, end);
    if (large) runs.push({ only: await pack(run[0], context) });
    else runs.push(run.every(isVector) ? { vectors: flatten(run) } : wholeOf(run));
    await context.pause();
  }
  return { runs };
}

export async function unpack(parcel: Parcel, context: QueryContext): Promise<unknown> {
  await context.pause();
  if ('whole' in parcel) return deserialize(Buffer.from(parcel.whole));
  if ('only' in parcel) return [await unpack(parcel.only, context)];
  if ('entries' in parcel) {
    const entries: [string, unknown][] = [];
    for (const [key, item] of parcel.entries) entries.push([key, await unpack(item, context)]);
    return Object.fromEntries(entries);
  }
  const list: unknown[] = [];
  if ('vectors' in parcel) {
    const { vectors } = parcel;
    for (let at = 0; at < vectors.length; at += 3) list.push([vectors[at], vectors[at + 1], vectors[at + 2]]);
  } else for (const run of parcel.runs) list.push(...((await unpack(run, context)) as unknown[]));
  return list;
}

function wholeOf(value: unknown): Parcel {
  const bytes = serialize(value);
  const whole = new Uint8Array(new SharedArrayBuffer(bytes.length));
  whole.set(bytes);
  return { whole };
}

function isVector(item: unknown): item is number[] {
  return Array.isArray(item) && item.length === 3 && item.every((part) => typeof part === 'number');
}

function flatten(list: readonly number[][]): Float64Array {
  const vectors = new Float64Array(new SharedArrayBuffer(3 * list.length * Float64Array.BYTES_PER_ELEMENT));
  list.forEach((vector, k) => vectors.set(vector, 3 * k));
  return vectors;
}
