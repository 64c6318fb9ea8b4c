import type { Detections, ErrorModel } from './error-models/error-model.js';
import type { IntList } from './int-list.js';
import type { MemberRows, Role } from './member.js';
import type { SigmaRange } from './statistics.js';

/** The names by which a caller asks for a selection among an anchor's tuples. */
export type Find = 'ALL' | 'BEST' | 'ONE_TO_ONE';

/** Decides which points are one object. `criteria/` has a file for each kind. */
export interface Criterion {
  /** If so, rows without a usable error are left out of the match, and each row's reach depends on its error. */
  readonly needsErrors: boolean;
  reach(members: readonly MemberErrors[]): Reach;
  /** Undefined if every point in reach meets the criterion, so that tuples can be counted without being formed. */
  test(members: readonly MemberRows[], errors: ErrorModel): TupleTest | undefined;
  scorer(members: readonly MemberRows[], errors: ErrorModel): Scorer;
}

export interface MemberErrors {
  readonly role: Role;
  readonly sigmaArcsec: SigmaRange;
}

/**
 * How far from an anchor, in degrees, a point of `member` can lie and still be in a match or fit one, given the
 * ranges of their errors. It may err large, never small. It is negative when no point can.
 */
export type Reach = (member: number, anchorArcsec: SigmaRange, pointArcsec: SigmaRange) => number;

/** Judges a tuple while its points are chosen. A lower score is better. */
export interface TupleTest {
  /** The highest score of MUST points that meet the criterion. */
  readonly worst: number;
  /** The highest score of two or more such points together with a point that fits them. */
  readonly worstWithFit: number;
  score(detections: Detections): number;
  /** Whether the last detection fits the MUST points before it, which scored `before`. */
  fits(detections: Detections, before: number): boolean;
  /** Tells `leastScore` which rows a member can still give. Call it when they grow, and at will when they shrink. */
  noteCandidates(member: number, candidates: IntList): void;
  /**
   * The bound for pruning: `tuple` cannot score less once each of `members` that it lacks gives one of its
   * `candidates`, if it has any.
   */
  leastScore(
    detections: Detections,
    tuple: Int32Array,
    members: readonly number[],
    candidates: readonly IntList[],
  ): number;
}

/** Scores whole tuples, for a selection that prefers some to others. A lower score is better. */
export interface Scorer {
  /** The highest score that meets the criterion. */
  readonly worst: number;
  /** A row cannot be in an anchor's best tuple if another of its member has a `pairScore` lower by more than this. */
  readonly rivalMargin: number;
  score(tuple: Int32Array): number;
  /** The score of an anchor with one row of one member. */
  pairScore(anchor: number, member: number, row: number): number;
  /** Orders two rows of a member that have the same `pairScore`. It gives 0 only if they score alike in every tuple. */
  compareAlike(member: number, a: number, b: number): number;
}
