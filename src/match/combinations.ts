import { limitExceeded } from '../errors.js';
import { ARCSEC_PER_DEG } from '../sphere/angle.js';
import type { Criterion, Role } from './criterion.js';
import { compareIds } from '../table/ids.js';
import { IntList } from './int-list.js';
import { ABSENT, tupleOrder, type Partner, type Placed } from './member.js';
import type { Pace, Steps } from './pace.js';
import { Ranking } from './ranking.js';
import { sortInSteps } from './sort-in-steps.js';
import { Detections, weightOf } from './statistics.js';

/** Combinations of three or more points grow as a power of the candidates, so those of one anchor are bounded. */
const MAX_COMBINATIONS = 2_000_000;

/** So few combinations are tried sooner than their candidates are sifted. */
const FEW_COMBINATIONS = 32;

/**
 * A partial tuple is given up only if its bound misses by this share. Rounding is at its worst across RA 0, where it
 * moves the chi-square of points a milliarcsecond apart by a fifth of this.
 */
const BOUND_SLACK = 1e-6;

/** A sum of squares may round away a difference between two of them, up to this share of the largest possible. */
const SUM_ROUNDING = 1e-13;

export interface TupleRules {
  readonly criterion: Criterion;
  /** No point is paired with one that has its id. */
  readonly distinct?: boolean;
}

/** Forms the tuples of one anchor after another from its candidates: each MUST member in turn, and then the rest. */
export class Combinations {
  /** For each member after the first, its rows in reach of the anchor. The caller fills them. */
  readonly candidates: IntList[];
  /** The combinations of three or more points that have been tried, over all anchors. */
  tried = 0;
  private mostTried = 0;
  private readonly members: readonly Placed[];
  private readonly musts: number[];
  private readonly mays: number[];
  private readonly nots: number[];
  private readonly order: number[];
  private readonly statistical: boolean;
  private readonly ranking: Ranking;
  /** For each MAY member, those of its candidates that fit the MUST points. */
  private readonly fitting: IntList[];
  /** For each member, the greatest weight among its candidates. */
  private readonly heaviest: Float64Array;
  /** For each member, the score of each of its candidates with the anchor alone. */
  private readonly pairScores: Float64Array[] = [];
  private readonly tuple: Int32Array;
  private size = 0;
  private readonly detections = new Detections();
  /** Whether tuples compete for `best`, rather than go to `out`. */
  private competing = false;
  private readonly best: Int32Array;
  private bestSize = 0;
  private bestScore = 0;

  constructor(
    anchors: Placed,
    partners: readonly Partner[],
    private readonly rules: TupleRules,
    private readonly out: IntList,
    private readonly pace: Pace,
  ) {
    this.members = [anchors, ...partners];
    const having = (wanted: Role): number[] => partners.flatMap(({ role }, k) => (role === wanted ? [k + 1] : []));
    this.musts = having('MUST');
    this.mays = having('MAY');
    this.nots = having('NOT');
    this.order = tupleOrder(['MUST', ...partners.map(({ role }) => role)]);
    this.statistical = rules.criterion.kind !== 'radiusArcsec';
    this.ranking = new Ranking(this.members, rules.criterion);
    this.candidates = this.members.map(() => new IntList());
    this.fitting = this.statistical ? this.members.map(() => new IntList()) : this.candidates;
    this.heaviest = new Float64Array(this.members.length);
    this.tuple = new Int32Array(this.members.length).fill(ABSENT);
    this.best = this.tuple.slice();
  }

  /**
   * Appends the anchor's tuples to `out`, in the order of `tupleOrder` if the members have their ids. With `bestOnly`,
   * it appends only the one with the most members and then the best score.
   */
  *form(anchor: number, bestOnly: boolean): Steps {
    const { candidates } = this;
    if (!this.statistical) for (const member of this.nots) if (candidates[member].length > 0) return;
    const possible = this.possible();
    this.competing = bestOnly && possible > this.order.length;
    this.bestSize = 0;
    this.mostTried = this.tried + MAX_COMBINATIONS;
    this.enter(0, anchor);
    const several = this.members.length > 2;
    if (several) for (const member of this.order) this.weigh(member);
    if (several && possible > (this.statistical ? FEW_COMBINATIONS : MAX_COMBINATIONS)) yield* this.narrow();
    for (let member = 1; member < this.members.length && !bestOnly; member++) {
      const { ids } = this.members[member].points;
      if (!ids || candidates[member].length < 2) continue;
      yield* sortInSteps(candidates[member].view(), (a, b) => compareIds(ids[a], ids[b]), this.pace);
    }
    yield* this.musts.length > 0 ? this.chooseMust(0) : this.chooseRest();
    this.leave(0);
    if (this.bestSize > 0) this.append(this.best);
  }

  /** A short cut for the usual anchor, with one candidate in each member and all of them MUST. False for any other. */
  formAlone(anchor: number): boolean {
    const { candidates, members, ranking } = this;
    if (this.musts.length < members.length - 1 || this.rules.distinct) return false;
    for (let member = 1; member < members.length; member++) if (candidates[member].length !== 1) return false;
    this.mostTried = Infinity;
    this.enter(0, anchor);
    for (let member = 1; member < members.length; member++) this.enter(member, candidates[member].items[0]);
    if (!this.statistical || ranking.scoreOf(this.detections) <= ranking.worst) this.append(this.tuple);
    for (let member = members.length - 1; member >= 0; member--) this.leave(member);
    return true;
  }

  /** The partial and whole tuples that there would be if none were given up. */
  private possible(): number {
    let product = 1;
    let sum = 0;
    for (const member of this.order) sum += product *= Math.max(1, this.candidates[member].length);
    for (const member of this.nots) sum += product * this.candidates[member].length;
    return sum;
  }

  private weigh(member: number): void {
    if (this.rules.criterion.kind !== 'minLog10Bayes') return;
    const { items, length } = this.candidates[member];
    const sigmas = this.members[member].points.sigma!;
    let least = Infinity;
    for (let i = 0; i < length; i++) least = Math.min(least, sigmas[items[i]]);
    this.heaviest[member] = weightOf(least);
  }

  /** Drops the candidates that can have no part in the answer, whatever the other members give. */
  private *narrow(): Steps {
    if (this.statistical) for (const member of [...this.order, ...this.nots]) yield* this.sift(member);
    if (this.competing) for (const member of this.order) yield* this.rank(member);
  }

  /** Keeps the candidates that could meet the criterion, or fit, to judge by the anchor alone. */
  private *sift(member: number): Steps {
    const { musts, ranking } = this;
    // A point that fits under Bayes adds at least the limit to a log10 B that has reached the limit already.
    const twice = this.rules.criterion.kind === 'minLog10Bayes' && musts.length > 0 && !musts.includes(member);
    const found = this.candidates[member];
    const { items, length } = found;
    let kept = 0;
    for (let i = 0; i < length; i++) {
      this.enter(member, items[i]);
      if (this.couldScore(twice ? 2 * ranking.worst : ranking.worst, musts, this.candidates)) items[kept++] = items[i];
      this.leave(member);
      if (this.pace.endsStep()) yield;
    }
    found.length = kept;
    this.weigh(member);
  }

  /**
   * Puts the likeliest candidates first, so that a good tuple is found soon and rules out most others. Of rows with
   * one position and error only the first can win. Under a radius, where each member adds its own square to the score,
   * only the nearest can.
   */
  private *rank(member: number): Steps {
    const { ranking, pace } = this;
    const { at, points } = this.members[member];
    const found = this.candidates[member];
    const rows = found.view();
    const scores = (this.pairScores[member] ??= new Float64Array(at.ra.length));
    for (const row of rows) {
      scores[row] = ranking.pairScore(this.tuple[0], member, row);
      pace.effort++;
      if (pace.endsStep()) yield;
    }
    const differ = (a: number, b: number): number =>
      scores[a] - scores[b] ||
      (this.statistical ? at.ra[a] - at.ra[b] || at.dec[a] - at.dec[b] || points.sigma![a] - points.sigma![b] : 0);
    yield* sortInSteps(rows, (a, b) => differ(a, b) || ranking.compareRows(member, a, b), pace);
    const radius = Math.min(180, this.rules.criterion.limit / ARCSEC_PER_DEG);
    const worst = this.statistical ? Infinity : scores[rows[0]] + SUM_ROUNDING * radius * radius;
    found.length = 0;
    for (const row of rows) {
      if (scores[row] > worst) break;
      if (found.length === 0 || differ(rows[found.length - 1], row) !== 0) rows[found.length++] = row;
    }
  }

  /** False only if the tuple must score above `score` once each of `members` that it lacks gives one of its `rows`. */
  private couldScore(score: number, members: readonly number[], rows: readonly IntList[]): boolean {
    const { kind } = this.rules.criterion;
    if (kind === 'radiusArcsec') return true;
    const allowed = score + BOUND_SLACK * (1 + Math.abs(score));
    if (kind === 'maxChiSquare') return this.detections.chiSquare <= allowed;
    let weights = 0;
    let logFactors = 0;
    for (const member of members) {
      if (this.tuple[member] !== ABSENT || rows[member].length === 0) continue;
      weights += this.heaviest[member];
      logFactors += Math.log(2 * this.heaviest[member]);
    }
    return -this.detections.mostLog10Bayes(weights, logFactors) <= allowed;
  }

  /** False only if the tuple must lose to the best so far, when the members that it lacks choose from `rows`. */
  private couldWin(rows: readonly IntList[]): boolean {
    if (this.bestSize === 0 || !this.statistical) return true;
    let size = this.size;
    for (const member of this.order) if (this.tuple[member] === ABSENT && rows[member].length > 0) size++;
    return size === this.bestSize ? this.couldScore(this.bestScore, this.order, rows) : size > this.bestSize;
  }

  private *chooseMust(depth: number): Steps {
    const { musts, candidates, ranking } = this;
    const member = musts[depth];
    const { items, length } = candidates[member];
    if (depth === 0) for (const other of musts) if (candidates[other].length === 0) return;
    for (let i = 0; i < length; i++) {
      if (this.rules.distinct && this.isAnchor(member, items[i])) continue;
      this.enter(member, items[i]);
      if (depth + 1 < musts.length) {
        if (this.couldScore(ranking.worst, musts, candidates) && this.couldWin(candidates))
          yield* this.chooseMust(depth + 1);
      } else if (
        !this.statistical ||
        (ranking.scoreOf(this.detections) <= ranking.worst && this.couldWin(candidates))
      ) {
        if (this.size === this.members.length) this.accept();
        else yield* this.chooseRest();
      }
      this.leave(member);
      if (this.pace.endsStep()) yield;
    }
  }

  private isAnchor(member: number, row: number): boolean {
    return this.members[member].points.ids![row] === this.members[0].points.ids![this.tuple[0]];
  }

  /** Judges the NOT and MAY members against the MUST points. */
  private *chooseRest(): Steps {
    if (this.statistical) {
      for (const member of this.nots) if (yield* this.fit(member, 1)) return;
      for (const member of this.mays) yield* this.fit(member, Infinity);
    }
    if (this.mays.length === 0) this.accept();
    else yield* this.chooseMay(0);
  }

  /** Lists up to `most` of the member's candidates that fit the MUST points, and tells whether any does. */
  private *fit(member: number, most: number): Steps<boolean> {
    const { detections } = this;
    const { kind, limit } = this.rules.criterion;
    const { items, length } = this.candidates[member];
    const before = detections.log10Bayes;
    const fitting = this.fitting[member];
    fitting.length = 0;
    for (let i = 0; i < length && fitting.length < most; i++) {
      this.enter(member, items[i]);
      if (kind === 'maxChiSquare' ? detections.chiSquare <= limit : detections.log10Bayes - before >= limit)
        fitting.push(items[i]);
      this.leave(member);
      if (this.pace.endsStep()) yield;
    }
    return fitting.length > 0;
  }

  private *chooseMay(depth: number): Steps {
    const member = this.mays[depth];
    const { items, length } = this.fitting[member];
    // With no row that fits, there is one turn without the member.
    for (let i = 0; i < Math.max(1, length); i++) {
      if (length > 0) this.enter(member, items[i]);
      if (depth + 1 === this.mays.length) this.accept();
      else if (this.couldWin(this.fitting)) yield* this.chooseMay(depth + 1);
      if (length > 0) this.leave(member);
      if (this.pace.endsStep()) yield;
    }
  }

  private accept(): void {
    const { tuple, ranking } = this;
    if (!this.competing) return this.append(tuple);
    const score = ranking.score(tuple);
    if ((this.bestSize - this.size || score - this.bestScore || ranking.breakTie(tuple, this.best)) >= 0) return;
    this.best.set(tuple);
    this.bestSize = this.size;
    this.bestScore = score;
  }

  private append(tuple: Int32Array): void {
    for (let member = 0; member < tuple.length; member++) this.out.push(tuple[member]);
  }

  private enter(member: number, row: number): void {
    this.tuple[member] = row;
    this.pace.effort += ++this.size;
    if (this.size > 2 && ++this.tried > this.mostTried) this.refuse();
    if (!this.statistical) return;
    const { at, points } = this.members[member];
    this.detections.push(at.ra[row], at.dec[row], points.sigma![row]);
  }

  private leave(member: number): void {
    this.tuple[member] = ABSENT;
    this.size--;
    if (this.statistical) this.detections.pop();
  }

  private refuse(): never {
    const { ra, dec } = this.members[0].points;
    throw limitExceeded(
      `The anchor at ra ${ra[this.tuple[0]]}, dec ${dec[this.tuple[0]]} has over ${MAX_COMBINATIONS} combinations of ` +
        'counterparts. Tighten the criterion, or filter the members.',
    );
  }
}
