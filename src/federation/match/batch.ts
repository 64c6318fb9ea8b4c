import type { ErrorModel } from '../../match/error-models/error-model.js';
import { ABSENT, takeDetections, type MemberRows } from '../../match/member.js';

/** Some matches, in order. Each is a row number for each of `members`, or `ABSENT`. */
export interface MatchBatch {
  readonly members: readonly MemberRows[];
  readonly tuples: Int32Array;
}

/** A member's row in each of the tuples that have one. `width` is the number of members. */
export function presentRows(tuples: Int32Array, member: number, width: number): Int32Array {
  const rows = new Int32Array(tuples.length / width);
  let count = 0;
  for (let at = member; at < tuples.length; at += width) if (tuples[at] !== ABSENT) rows[count++] = tuples[at];
  return rows.subarray(0, count);
}

/** A copy with only what the matches' figures need. The batch itself holds all the rows of its strip in memory. */
export function detachedBatch({ members, tuples }: MatchBatch, errors: ErrorModel): MatchBatch {
  const width = members.length;
  const taken = new Int32Array(width);
  return {
    members: members.map((rows, member) => takeDetections(rows, presentRows(tuples, member, width), errors)),
    tuples: tuples.map((row, at) => (row === ABSENT ? ABSENT : taken[at % width]++)),
  };
}
