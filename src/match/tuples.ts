import { limitExceeded } from '../errors.js';
import { separation } from '../sphere/position.js';
import type { Criterion, Role } from './criterion.js';
import { compareIds, compareIdsAsWritten } from './ids.js';
import { IntList } from './int-list.js';
import { countCandidates, findCandidates, type Partner, type Placed } from './member.js';
import { Detections } from './statistics.js';

/** The row of a member that a tuple lacks. */
export const ABSENT = -1;

/** One anchor's combinations are tried without a pause and held together, so they are bounded. */
const MAX_COMBINATIONS = 2_000_000;

/** Candidates found and combinations tried in about a millisecond. */
const STEP_EFFORT = 16_384;

/** The members after the anchor, in the order in which their ids sort an anchor's tuples. */
export function tupleOrder(roles: readonly Role[]): number[] {
  const having = (wanted: Role): number[] => roles.flatMap((role, k) => (k > 0 && role === wanted ? [k] : []));
  return [...having('MUST'), ...having('MAY')];
}

/** Forms the tuples of each anchor. A tuple is a row number for each member, the anchor first. */
export class TupleFinder {
  private readonly members: readonly Placed[];
  private readonly musts: number[];
  private readonly mays: number[];
  private readonly nots: number[];
  private readonly candidates: IntList[];
  private readonly fitting: IntList[];
  private readonly statistical: boolean;
  /** Two MUST members by radius, where every candidate makes a tuple. */
  private readonly plainPairs: boolean;
  private readonly detections = new Detections();
  private readonly tuple: Int32Array;
  private combinations = 0;
  private out = new IntList();
  private readonly criterion: Criterion;
  private readonly distinct: boolean;
  private next = 0;
  private effort = 0;

  constructor(
    private readonly anchors: Placed,
    private readonly partners: readonly Partner[],
    { criterion, distinct = false }: { readonly criterion: Criterion; readonly distinct?: boolean },
  ) {
    [this.criterion, this.distinct] = [criterion, distinct];
    this.members = [anchors, ...partners];
    const having = (wanted: Role): number[] => partners.flatMap(({ role }, k) => (role === wanted ? [k + 1] : []));
    [this.musts, this.mays, this.nots] = [having('MUST'), having('MAY'), having('NOT')];
    this.candidates = this.members.map(() => new IntList());
    this.statistical = criterion.kind !== 'radiusArcsec';
    this.plainPairs =
      !this.statistical &&
      !distinct &&
      partners.length === 1 &&
      partners[0].role === 'MUST' &&
      partners[0].sweeps.length === 1;
    this.fitting = this.statistical ? this.members.map(() => new IntList()) : this.candidates;
    this.tuple = new Int32Array(this.members.length).fill(ABSENT);
  }

  get done(): boolean {
    return this.next === this.anchors.at.ra.length;
  }

  /**
   * Appends the tuples of the next few anchors to `out`, or the best of each. An anchor's are in the order of
   * `tupleOrder`, if the members have their ids.
   */
  findSome(bestOnly: boolean, out: IntList): void {
    for (this.effort = 0; this.effort < STEP_EFFORT && !this.done; this.next++) {
      if (this.plainPairs && this.lonePair(this.next, out)) continue;
      if (bestOnly) this.best(this.next, out);
      else this.all(this.next, out);
    }
  }

  /** Counts the tuples of the next few anchors, up to `most` each. Under a radius alone, as it forms none of them. */
  countSome(most: number): number {
    let count = 0;
    for (this.effort = 0; this.effort < STEP_EFFORT && !this.done; this.next++) {
      count += Math.min(most, this.countByRadius(this.next));
    }
    return count;
  }

  /** A short cut for the usual anchor of the usual match. False if it has several candidates. */
  private lonePair(anchor: number, out: IntList): boolean {
    const sweep = this.partners[0].sweeps[0];
    const count = sweep.count(anchor);
    this.effort++;
    if (count !== 1) return count === 0;
    out.push(anchor);
    sweep.find(anchor, out);
    return true;
  }

  private all(anchor: number, out: IntList): void {
    if (!this.gather(anchor)) return;
    for (let member = 1; member < this.members.length; member++) {
      const { ids } = this.members[member].points;
      const found = this.candidates[member];
      if (ids && found.length > 1) found.view().sort((a, b) => compareIds(ids[a], ids[b]));
    }
    this.out = out;
    this.combinations = 0;
    this.detections.count = 0;
    this.enter(0, anchor);
    this.chooseMust(0);
  }

  /** Appends the anchor's tuple with the most members and then the best score, if it has any. */
  private best(anchor: number, out: IntList): void {
    const [start, width] = [out.length, this.members.length];
    this.all(anchor, out);
    if (out.length <= start + width) return;
    let best: { tuple: Int32Array; absent: number; score: number } | undefined;
    for (let at = start; at < out.length; at += width) {
      const tuple = out.items.subarray(at, at + width);
      const absent = tuple.reduce((count, row) => count + Number(row === ABSENT), 0);
      const score = this.score(tuple);
      if (!best || (absent - best.absent || score - best.score || this.breakTie(tuple, best.tuple)) < 0) {
        best = { tuple, absent, score };
      }
    }
    out.items.set(best!.tuple, start);
    out.length = start + width;
  }

  private countByRadius(anchor: number): number {
    let count = 1;
    for (let k = 0; k < this.partners.length; k++) {
      const { role } = this.partners[k];
      const found = countCandidates(this.partners[k], anchor);
      this.effort += 1 + found;
      count *= role === 'MUST' ? found : role === 'MAY' ? Math.max(1, found) : Number(found === 0);
    }
    // Each point finds itself, once.
    return this.distinct ? count - 1 : count;
  }

  /** Lower is better. */
  score(tuple: ArrayLike<number>): number {
    const { ra, dec } = this.anchors.at;
    let squares = 0;
    this.detections.count = 0;
    this.members.forEach(({ at, points }, member) => {
      const row = tuple[member];
      if (row === ABSENT) return;
      if (this.statistical) this.detections.push(at.ra[row], at.dec[row], points.sigma![row]);
      else if (member > 0) squares += separation(ra[tuple[0]], dec[tuple[0]], at.ra[row], at.dec[row]) ** 2;
    });
    if (!this.statistical) return squares;
    return this.criterion.kind === 'maxChiSquare' ? this.detections.chiSquare : -this.detections.log10Bayes;
  }

  breakTie(a: ArrayLike<number>, b: ArrayLike<number>): number {
    for (let member = 0; member < this.members.length; member++) {
      if (a[member] === b[member]) continue;
      if (a[member] === ABSENT || b[member] === ABSENT) return a[member] === ABSENT ? 1 : -1;
      const { ids } = this.members[member].points;
      return ids ? compareIdsAsWritten(ids[a[member]], ids[b[member]]) : 0;
    }
    return 0;
  }

  /** Finds each member's points in reach of an anchor. False if a MUST member has none. */
  private gather(anchor: number): boolean {
    for (let k = 0; k < this.partners.length; k++) {
      const found = this.candidates[k + 1];
      findCandidates(this.partners[k], anchor, found);
      this.effort += 1 + found.length;
      if (found.length === 0 && this.partners[k].role === 'MUST') return false;
    }
    return true;
  }

  private enter(member: number, row: number): void {
    this.tuple[member] = row;
    this.effort++;
    if (++this.combinations > MAX_COMBINATIONS) this.refuse();
    if (!this.statistical) return;
    const { at, points } = this.members[member];
    this.detections.push(at.ra[row], at.dec[row], points.sigma![row]);
  }

  private leave(member: number): void {
    this.tuple[member] = ABSENT;
    if (this.statistical) this.detections.pop();
  }

  private chooseMust(depth: number): void {
    const { kind, limit } = this.criterion;
    if (kind === 'maxChiSquare' && this.detections.chiSquare > limit) return;
    if (depth < this.musts.length) {
      const member = this.musts[depth];
      const { items, length } = this.candidates[member];
      for (let i = 0; i < length; i++) {
        if (this.distinct && this.members[member].points.ids![items[i]] === this.anchors.points.ids![this.tuple[0]])
          continue;
        this.enter(member, items[i]);
        this.chooseMust(depth + 1);
        this.leave(member);
      }
      return;
    }
    // An anchor alone has nothing to be weighed against, so it stands for MAY and NOT members to judge.
    if (kind === 'minLog10Bayes' && depth > 0 && this.detections.log10Bayes < limit) return;
    for (const member of this.nots) if (this.fit(member).length > 0) return;
    for (const member of this.mays) this.fit(member);
    this.chooseMay(0);
  }

  /** The member's candidates that fit the MUST points of the tuple. */
  private fit(member: number): IntList {
    const fitting = this.fitting[member];
    if (!this.statistical) return fitting;
    const { kind, limit } = this.criterion;
    const before = this.detections.log10Bayes;
    fitting.length = 0;
    for (const row of this.candidates[member].view()) {
      this.enter(member, row);
      const fits =
        kind === 'maxChiSquare' ? this.detections.chiSquare <= limit : this.detections.log10Bayes - before >= limit;
      if (fits) fitting.push(row);
      this.leave(member);
    }
    return fitting;
  }

  private chooseMay(depth: number): void {
    if (depth === this.mays.length) {
      for (let member = 0; member < this.tuple.length; member++) this.out.push(this.tuple[member]);
      return;
    }
    const member = this.mays[depth];
    const { items, length } = this.fitting[member];
    if (length === 0) this.chooseMay(depth + 1);
    for (let i = 0; i < length; i++) {
      this.enter(member, items[i]);
      this.chooseMay(depth + 1);
      this.leave(member);
    }
  }

  private refuse(): never {
    const { ra, dec } = this.anchors.points;
    throw limitExceeded(
      `The anchor at ra ${ra[this.tuple[0]]}, dec ${dec[this.tuple[0]]} has over ${MAX_COMBINATIONS} combinations of ` +
        'counterparts. Tighten the criterion, or filter the members.',
    );
  }
}
