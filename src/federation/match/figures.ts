import type { Detections, ErrorModel } from '../../match/error-models/error-model.js';
import { ABSENT, type MemberRows } from '../../match/member.js';
import { ARCSEC_PER_DEG } from '../../sphere/angle.js';
import { separation, type Position } from '../../sphere/position.js';
import type { MatchBatch } from './batch.js';

type Statistics = Pick<Detections, 'chiSquare' | 'log10Bayes'>;

/**
 * Works out the figures of a batch's matches, at the epoch, when they are asked for. A match is known by its index in
 * the batch. Several outputs share a position or a set of statistics, so those of the latest match are remembered.
 */
export class MatchFigures {
  readonly members: readonly MemberRows[];
  private readonly tuples: Int32Array;
  private readonly detections: Detections;
  private readonly tuple: Int32Array;
  private index = -1;
  private knownPosition: Position | undefined;
  private knownStatistics: Statistics | null | undefined;

  constructor(
    { members, tuples }: MatchBatch,
    private readonly errors: ErrorModel,
  ) {
    this.members = members;
    this.tuples = tuples;
    this.detections = errors.newDetections();
    this.tuple = new Int32Array(members.length);
  }

  /** From the anchor. Null if the member is absent. */
  separationArcsec(index: number, member: number): number | null {
    const { members, tuples } = this;
    const anchor = tuples[index * members.length];
    const row = tuples[index * members.length + member];
    if (row === ABSENT) return null;
    const from = members[0].at;
    const to = members[member].at;
    return separation(from.ra[anchor], from.dec[anchor], to.ra[row], to.dec[row]) * ARCSEC_PER_DEG;
  }

  position(index: number): Position {
    this.moveTo(index);
    return (this.knownPosition ??= this.errors.bestPosition(this.members, this.tuple));
  }

  /** Of the members that are present, or null unless each has an error. It is valid until the next call. */
  statistics(index: number): Statistics | null {
    this.moveTo(index);
    if (this.knownStatistics === undefined) this.knownStatistics = this.weigh();
    return this.knownStatistics;
  }

  private moveTo(index: number): void {
    if (index === this.index) return;
    const { tuple, tuples } = this;
    for (let member = 0; member < tuple.length; member++) tuple[member] = tuples[index * tuple.length + member];
    this.index = index;
    this.knownPosition = undefined;
    this.knownStatistics = undefined;
  }

  private weigh(): Statistics | null {
    const { members, tuple, detections } = this;
    detections.clear();
    for (let member = 0; member < tuple.length; member++) {
      if (tuple[member] === ABSENT) continue;
      if (!this.errors.isUsable(members[member].points, tuple[member])) return null;
      detections.push(members[member], tuple[member]);
    }
    return detections;
  }
}
