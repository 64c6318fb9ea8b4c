import type { Steps } from '../../query-context.js';
import type { Criterion, TupleTest } from '../criterion.js';
import type { ErrorModel } from '../error-models/error-model.js';
import { IntList } from '../int-list.js';
import type { Keeper, KeeperKind } from '../keepers/keeper.js';
import { membersWith, tupleOrder, type MemberRows, type PartnerRows, type Role } from '../member.js';
import type { Pace } from '../pace.js';
import { sortInSteps } from '../sort-in-steps.js';
import { MAX_COMBINATIONS, PartialTuple } from './partial-tuple.js';

/** Up to this many combinations, trying them all is quicker than sifting their candidates first. */
const FEW_COMBINATIONS = 32;

/** What makes some points a tuple. */
export interface TupleRules {
  readonly criterion: Criterion;
  readonly errors: ErrorModel;
  /** No point is paired with one that has its id. */
  readonly distinct: boolean;
}

/** Forms the tuples of one anchor after another from its candidates: each MUST member in turn, and then the rest. */
export class Combinations {
  /** For each member after the first, its rows in reach of the anchor. The caller fills them. */
  readonly candidates: IntList[];
  readonly tuple: PartialTuple;
  readonly keeper: Keeper;
  private readonly members: readonly MemberRows[];
  private readonly musts: number[];
  private readonly mays: number[];
  private readonly nots: number[];
  private readonly order: number[];
  private readonly distinct: boolean;
  /** For each MAY member, those of its candidates that fit the MUST points. */
  private readonly fitting: IntList[];

  constructor(
    anchors: MemberRows,
    partners: readonly PartnerRows[],
    { criterion, errors, distinct }: TupleRules,
    keeperKind: KeeperKind,
    private readonly out: IntList,
    private readonly pace: Pace,
  ) {
    const members = [anchors, ...partners];
    const roles: Role[] = ['MUST', ...partners.map(({ role }) => role)];
    this.members = members;
    this.musts = membersWith('MUST', roles);
    this.mays = membersWith('MAY', roles);
    this.nots = membersWith('NOT', roles);
    this.order = tupleOrder(roles);
    this.distinct = distinct;
    this.tuple = new PartialTuple(members, criterion.test(members, errors), errors, pace);
    this.candidates = members.map(() => new IntList());
    this.fitting = this.tuple.test ? members.map(() => new IntList()) : this.candidates;
    const scorer = criterion.scorer(members, errors);
    this.keeper = new keeperKind({ members, order: this.order, tuple: this.tuple, scorer, out, pace });
  }

  /** Forms the anchor's tuples, and appends to `out` those that the keeper keeps. */
  *form(anchor: number): Steps<void> {
    const { candidates, keeper, tuple } = this;
    const { test } = tuple;
    if (!test) for (const member of this.nots) if (candidates[member].length > 0) return;
    const possible = this.possible();
    keeper.begin(possible > this.order.length);
    tuple.enterAnchor(anchor);
    if (this.members.length > 2) {
      if (test) for (const member of this.order) test.noteCandidates(member, candidates[member]);
      if (possible > (test ? FEW_COMBINATIONS : MAX_COMBINATIONS)) yield* this.narrow();
    }
    for (let member = 1; member < this.members.length; member++) {
      const compare = keeper.rowOrders[member];
      if (compare && candidates[member].length > 1) yield* sortInSteps(candidates[member].view(), compare, this.pace);
    }
    yield* this.musts.length > 0 ? this.chooseMust(0) : this.chooseRest();
    tuple.leave(0);
    keeper.end();
  }

  /** A short cut for the usual anchor, with one candidate in each member and all of them MUST. False for any other. */
  formAlone(anchor: number): boolean {
    const { candidates, members, tuple } = this;
    if (this.musts.length < members.length - 1 || this.distinct) return false;
    for (let member = 1; member < members.length; member++) if (candidates[member].length !== 1) return false;
    tuple.enterAnchor(anchor);
    for (let member = 1; member < members.length; member++) tuple.enter(member, candidates[member].items[0]);
    if (tuple.meetsCriterion()) this.out.pushAll(tuple.rows);
    for (let member = members.length - 1; member >= 0; member--) tuple.leave(member);
    return true;
  }

  /** How many partial and whole tuples there would be if none were given up. */
  private possible(): number {
    let product = 1;
    let sum = 0;
    for (const member of this.order) sum += product *= Math.max(1, this.candidates[member].length);
    for (const member of this.nots) sum += product * this.candidates[member].length;
    return sum;
  }

  /** Drops the candidates that cannot affect the answer, whatever the other members give. */
  private *narrow(): Steps<void> {
    const { test } = this.tuple;
    if (test) for (const member of [...this.order, ...this.nots]) yield* this.sift(member, test);
    if (this.keeper.narrow) yield* this.keeper.narrow(this.candidates);
  }

  /** Keeps the candidates that could meet the criterion, or fit, to judge by the anchor alone. */
  private *sift(member: number, test: TupleTest): Steps<void> {
    const { musts, tuple } = this;
    const worst = musts.length > 0 && !musts.includes(member) ? test.worstWithFit : test.worst;
    const found = this.candidates[member];
    const { items, length } = found;
    let kept = 0;
    for (let i = 0; i < length; i++) {
      tuple.enter(member, items[i]);
      if (tuple.couldScore(worst, musts, this.candidates)) items[kept++] = items[i];
      tuple.leave(member);
      if (this.pace.endsStep()) yield;
    }
    found.length = kept;
    test.noteCandidates(member, found);
  }

  private *chooseMust(depth: number): Steps<void> {
    const { musts, candidates, keeper, tuple } = this;
    const member = musts[depth];
    const { items, length } = candidates[member];
    if (depth === 0) for (const other of musts) if (candidates[other].length === 0) return;
    for (let i = 0; i < length; i++) {
      if (this.distinct && this.isAnchor(member, items[i])) continue;
      tuple.enter(member, items[i]);
      if (depth + 1 < musts.length) {
        if (tuple.couldMeetCriterion(musts, candidates) && keeper.couldKeep(candidates)) {
          yield* this.chooseMust(depth + 1);
        }
      } else if (tuple.meetsCriterion() && keeper.couldKeep(candidates)) {
        if (tuple.size === this.members.length) keeper.offer();
        else yield* this.chooseRest();
      }
      tuple.leave(member);
      if (this.pace.endsStep()) yield;
    }
  }

  private isAnchor(member: number, row: number): boolean {
    return this.members[member].points.ids![row] === this.members[0].points.ids![this.tuple.rows[0]];
  }

  /** Judges the NOT and MAY members against the MUST points. */
  private *chooseRest(): Steps<void> {
    const { test } = this.tuple;
    if (test) {
      for (const member of this.nots) if (yield* this.fit(member, test, 1)) return;
      for (const member of this.mays) yield* this.fit(member, test, Infinity);
    }
    if (this.mays.length === 0) this.keeper.offer();
    else yield* this.chooseMay(0);
  }

  /** Lists up to `most` of the member's candidates that fit the MUST points, and tells whether any does. */
  private *fit(member: number, test: TupleTest, most: number): Steps<boolean> {
    const { tuple } = this;
    const { items, length } = this.candidates[member];
    const before = test.score(tuple.detections);
    const fitting = this.fitting[member];
    fitting.length = 0;
    for (let i = 0; i < length && fitting.length < most; i++) {
      tuple.enter(member, items[i]);
      if (test.fits(tuple.detections, before)) fitting.push(items[i]);
      tuple.leave(member);
      if (this.pace.endsStep()) yield;
    }
    return fitting.length > 0;
  }

  private *chooseMay(depth: number): Steps<void> {
    const { keeper, tuple } = this;
    const member = this.mays[depth];
    const { items, length } = this.fitting[member];
    // If no row fits, the loop runs once without the member.
    for (let i = 0; i < Math.max(1, length); i++) {
      if (length > 0) tuple.enter(member, items[i]);
      if (depth + 1 === this.mays.length) keeper.offer();
      else if (keeper.couldKeep(this.fitting)) yield* this.chooseMay(depth + 1);
      if (length > 0) tuple.leave(member);
      if (this.pace.endsStep()) yield;
    }
  }
}
