import type { Role } from './criterion.js';
import type { IntList } from './int-list.js';
import type { Pace } from './pace.js';
import type { Coordinates, Positions } from '../table/positions.js';
import type { ZoneSweep } from './zone-sweep.js';

/** The row of a member that a tuple lacks. */
export const ABSENT = -1;

/** The members after the anchor, in the order in which their ids sort an anchor's tuples. */
export function tupleOrder(roles: readonly Role[]): number[] {
  const having = (wanted: Role): number[] => roles.flatMap((role, k) => (k > 0 && role === wanted ? [k] : []));
  return [...having('MUST'), ...having('MAY')];
}

/** A member's rows in one strip of the sky. */
export interface Placed {
  /** As stored, with `sigma` as the match uses it. */
  readonly points: Positions;
  /** Where they are at the epoch of the match. */
  readonly at: Coordinates;
}

/** A member after the first, ready to be searched round each anchor. */
export interface Partner extends Placed {
  readonly role: Role;
  /** One for each tier of its rows, with a circle round each anchor. */
  readonly sweeps: readonly ZoneSweep[];
}

/** Replaces `found` with the partner's rows that are in reach of an anchor. */
export function findCandidates({ sweeps }: Partner, anchor: number, found: IntList, pace: Pace): void {
  found.length = 0;
  for (let k = 0; k < sweeps.length; k++) sweeps[k].find(anchor, found, pace);
}

export function countCandidates({ sweeps }: Partner, anchor: number, pace: Pace): number {
  let count = 0;
  for (let k = 0; k < sweeps.length; k++) count += sweeps[k].count(anchor, pace);
  return count;
}
