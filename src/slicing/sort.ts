import type { QueryContext } from '../query-context.js';

/** The engine sorts this many in a millisecond or two. */
const RUN_ITEMS = 4096;

/** As `items.toSorted`, with pauses: a merge sort. */
export async function sorted<T>(
  items: readonly T[],
  compare: (a: T, b: T) => number,
  context: QueryContext,
): Promise<T[]> {
  if (items.length <= RUN_ITEMS) return items.toSorted(compare);
  const half = items.length >> 1;
  const left = await sorted(items.slice(0, half), compare, context);
  const right = await sorted(items.slice(half), compare, context);
  let l = 0;
  let r = 0;
  return context.map(items, () =>
    r === right.length || (l < left.length && compare(left[l], right[r]) <= 0) ? left[l++] : right[r++],
  );
}
