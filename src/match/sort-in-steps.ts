import type { Steps } from '../query-context.js';
import type { Pace } from './pace.js';

/** Up to this many rows are sorted in one go, with about ten comparisons each. */
const RUN_ROWS = 1024;

/** A stable merge sort of row numbers, within their own array. */
export function* sortInSteps(rows: Int32Array, compare: (a: number, b: number) => number, pace: Pace): Steps<void> {
  if (rows.length <= RUN_ROWS) {
    rows.sort(compare);
    pace.effort += rows.length * Math.ceil(Math.log2(1 + rows.length));
    if (pace.endsStep()) yield;
    return;
  }
  const middle = rows.length >> 1;
  yield* sortInSteps(rows.subarray(0, middle), compare, pace);
  yield* sortInSteps(rows.subarray(middle), compare, pace);
  const left = rows.slice(0, middle);
  let right = middle;
  for (let next = 0, slot = 0; next < middle; slot++) {
    rows[slot] = right < rows.length && compare(rows[right], left[next]) < 0 ? rows[right++] : left[next++];
    pace.effort++;
    if (pace.endsStep()) yield;
  }
}
