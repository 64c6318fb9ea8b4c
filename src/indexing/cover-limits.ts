// A cover that reaches one of these limits stops refining, so it grows. That costs rows read, never rows found.

/** Cells on the boundary are not split once there are this many. */
export const MOST_CELLS = 30_000;

/** How many circles and edges a cover may look at: about a second's worth. */
export const MOST_COST = 15_000_000;

/** Marks the `count` largest values. */
export function largestOf(values: readonly number[], count: number): boolean[] {
  const marks = values.map(() => false);
  const order = values.map((_, k) => k).sort((a, b) => values[b] - values[a]);
  for (const k of order.slice(0, Math.max(0, count))) marks[k] = true;
  return marks;
}
