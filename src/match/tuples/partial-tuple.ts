import { limitExceeded } from '../../errors.js';
import type { TupleTest } from '../criterion.js';
import type { Detections, ErrorModel } from '../error-models/error-model.js';
import type { IntList } from '../int-list.js';
import { ABSENT, type MemberRows } from '../member.js';
import type { Pace } from '../pace.js';

/** Combinations of three or more points grow as a power of the candidates, so those of one anchor are bounded. */
export const MAX_COMBINATIONS = 2_000_000;

/**
 * A partial tuple is given up only if its bound misses by this share. Rounding is at its worst across RA 0, where it
 * moves the chi-square of points a milliarcsecond apart by a fifth of this.
 */
const BOUND_SLACK = 1e-6;

/** The tuple that is being formed. Points enter it and leave it as they would a stack. */
export class PartialTuple {
  /** Each member's row, or `ABSENT`. */
  readonly rows: Int32Array;
  size = 0;
  /** The combinations of three or more points that have been tried, over all anchors. */
  tried = 0;
  private mostTried = 0;
  /** Holds the tuple's points if there is a `test`, and otherwise stays empty. */
  readonly detections: Detections;

  constructor(
    private readonly members: readonly MemberRows[],
    readonly test: TupleTest | undefined,
    errors: ErrorModel,
    private readonly pace: Pace,
  ) {
    this.rows = new Int32Array(members.length).fill(ABSENT);
    this.detections = errors.newDetections();
  }

  enterAnchor(anchor: number): void {
    this.mostTried = this.tried + MAX_COMBINATIONS;
    this.enter(0, anchor);
  }

  enter(member: number, row: number): void {
    this.rows[member] = row;
    this.pace.effort += ++this.size;
    if (this.size > 2 && ++this.tried > this.mostTried) this.refuse();
    if (this.test !== undefined) this.detections.push(this.members[member], row);
  }

  leave(member: number): void {
    this.rows[member] = ABSENT;
    this.size--;
    if (this.test !== undefined) this.detections.pop();
  }

  meetsCriterion(): boolean {
    const { test } = this;
    return test === undefined || test.score(this.detections) <= test.worst;
  }

  /** False only if the tuple must fail the criterion once each of `musts` that it lacks gives a candidate. */
  couldMeetCriterion(musts: readonly number[], candidates: readonly IntList[]): boolean {
    return this.test === undefined || this.couldScore(this.test.worst, musts, candidates);
  }

  /** False only if the tuple must score above `score` once each of `members` that it lacks gives a candidate. */
  couldScore(score: number, members: readonly number[], candidates: readonly IntList[]): boolean {
    if (this.test === undefined) return true;
    const least = this.test.leastScore(this.detections, this.rows, members, candidates);
    return least <= score + BOUND_SLACK * (1 + Math.abs(score));
  }

  private refuse(): never {
    const { ra, dec } = this.members[0].points;
    throw limitExceeded(
      `The anchor at ra ${ra[this.rows[0]]}, dec ${dec[this.rows[0]]} has over ${MAX_COMBINATIONS} combinations of ` +
        'counterparts. Tighten the criterion, or filter the members.',
    );
  }
}
