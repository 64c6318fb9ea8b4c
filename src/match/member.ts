import { takePositions, type Coordinates, type Positions } from '../table/positions.js';
import type { ErrorModel } from './error-models/error-model.js';
import type { IntList } from './int-list.js';
import type { Pace } from './pace.js';
import type { ZoneSweep } from './zone-sweep.js';

export type Role = 'MUST' | 'MAY' | 'NOT';

/** The row of a member that a tuple lacks. */
export const ABSENT = -1;

/** The members after the anchor that have a role. */
export function membersWith(wanted: Role, roles: readonly Role[]): number[] {
  return roles.flatMap((role, member) => (member > 0 && role === wanted ? [member] : []));
}

/** The members after the anchor, in the order in which their ids sort an anchor's tuples. */
export function tupleOrder(roles: readonly Role[]): number[] {
  return [...membersWith('MUST', roles), ...membersWith('MAY', roles)];
}

/** A member's rows in one strip of the sky. */
export interface MemberRows {
  /** The rows as stored, with the errors that the match uses. */
  readonly points: Positions;
  /** Where the rows are at the epoch of the match. */
  readonly at: Coordinates;
}

/** The rows of a member after the first, ready to be searched round each anchor. */
export interface PartnerRows extends MemberRows {
  readonly role: Role;
  /** One for each tier of its rows, with a circle round each anchor. */
  readonly sweeps: readonly ZoneSweep[];
}

/** Copies the errors of some rows, and their positions at the epoch. The copy has no ids or stored positions. */
export function takeDetections({ points, at }: MemberRows, rows: Int32Array, errors: ErrorModel): MemberRows {
  const fields = Object.fromEntries(errors.fields.map((field) => [field, points[field]]));
  const taken = takePositions({ ra: at.ra, dec: at.dec, ...fields }, rows);
  return { points: taken, at: taken };
}

/** Replaces `found` with the partner's rows that are in reach of an anchor. */
export function findCandidates({ sweeps }: PartnerRows, anchor: number, found: IntList, pace: Pace): void {
  found.length = 0;
  for (let k = 0; k < sweeps.length; k++) sweeps[k].find(anchor, found, pace);
}

export function countCandidates({ sweeps }: PartnerRows, anchor: number, pace: Pace): number {
  let count = 0;
  for (let k = 0; k < sweeps.length; k++) count += sweeps[k].count(anchor, pace);
  return count;
}
