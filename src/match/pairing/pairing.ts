import type { Steps } from '../../query-context.js';
import type { Scorer } from '../criterion.js';
import { IntList } from '../int-list.js';
import { ABSENT, findCandidates, type PartnerRows, type MemberRows } from '../member.js';
import { Pace } from '../pace.js';
import { TieBreaker } from '../tie-breaker.js';
import { RowHeap } from './row-heap.js';
import { Shortlists } from './shortlists.js';

/** About the comparisons that it takes to put an anchor in the heap or take it out. */
const HEAP_EFFORT = 32;

interface PairCounts {
  /** The pairs that have been scored, each as often as it was. */
  scored: number;
  /** The pairs of the wanted anchors that are in reach, each once. */
  pairs: number;
  /** Those of them that meet the criterion, but for one of each anchor. */
  rivals: number;
}

/**
 * Takes pairs best first, skipping those with a point already taken. It never holds them all: each anchor waits in a
 * heap by the best pair of its shortlist, and is searched again if all of those lose their partners.
 *
 * The anchors may be those of a strip of the sky. Those on its rim may have rivals beyond it, so their partners are
 * uncertain. So is that of any anchor whose best row an uncertain anchor may have taken first. The rest are final.
 */
export class Pairing {
  /** Each anchor's partner, once it is known to have one. */
  readonly partnerOf: Int32Array;
  private counts: PairCounts = { scored: 0, pairs: 0, rivals: 0 };
  private readonly pace = new Pace();
  private readonly ties: TieBreaker;
  private readonly lists: Shortlists;
  private readonly found = new IntList();
  /** For each partner row: how many anchors it meets the criterion with, and whether one surely has it. */
  private readonly uses: Int32Array;
  private readonly taken: Uint8Array;
  /** For each partner row, the anchor and the score of its best pair with an uncertain anchor. */
  private readonly uncertainAnchors: Int32Array;
  private readonly uncertainScores: Float64Array;

  constructor(
    anchors: MemberRows,
    private readonly partner: PartnerRows,
    private readonly scorer: Scorer,
  ) {
    const rowCount = partner.at.ra.length;
    this.partnerOf = new Int32Array(anchors.at.ra.length).fill(ABSENT);
    this.ties = new TieBreaker([anchors, partner]);
    this.lists = new Shortlists(anchors.at.ra.length, this.ties);
    this.uses = new Int32Array(rowCount);
    this.taken = new Uint8Array(rowCount);
    this.uncertainAnchors = new Int32Array(rowCount).fill(ABSENT);
    this.uncertainScores = new Float64Array(rowCount);
  }

  /** Each mask has 1 for some anchors; those not `inner` are the rim. False if a `wanted` one is uncertain. */
  *run(wanted: Uint8Array, inner: Uint8Array): Steps<boolean> {
    const { lists, pace, taken } = this;
    yield* this.listAll(wanted, inner);
    const waiting = new RowHeap((a, b) => this.compare(a, lists.bestScore(a), b, lists.bestScore(b)));
    for (let anchor = 0; anchor < wanted.length; anchor++) {
      pace.effort++;
      if (pace.endsStep()) yield;
      if (lists.length(anchor) === 0) continue;
      // Most anchors have no rival for their best partner, and need not wait in the heap.
      if (this.uses[lists.bestRow(anchor)] === 1) this.take(anchor);
      else {
        waiting.push(anchor);
        pace.effort += HEAP_EFFORT;
      }
    }
    while (waiting.size > 0) {
      const anchor = waiting.pop();
      if (taken[lists.bestRow(anchor)]) {
        while (lists.length(anchor) > 0 && taken[lists.bestRow(anchor)]) lists.dropBest(anchor);
        if (lists.length(anchor) === 0 && lists.isCut(anchor)) yield* this.searchAgain(anchor, false);
        if (lists.length(anchor) > 0) waiting.push(anchor);
      } else if (!this.isUncertain(anchor)) this.take(anchor);
      else if (wanted[anchor]) return false;
      else yield* this.searchAgain(anchor, true);
      pace.effort += HEAP_EFFORT;
      if (pace.endsStep()) yield;
    }
    return true;
  }

  /** The pairs met since this was last asked. */
  takeCounts(): PairCounts {
    const { counts } = this;
    this.counts = { scored: 0, pairs: 0, rivals: 0 };
    return counts;
  }

  /** Gives each inner anchor its first shortlist, and notes the rows that the rim may take. */
  private *listAll(wanted: Uint8Array, inner: Uint8Array): Steps<void> {
    const { found, pace } = this;
    for (let anchor = 0; anchor < wanted.length; anchor++) {
      findCandidates(this.partner, anchor, found, pace);
      if (inner[anchor]) this.lists.begin(anchor, found.length);
      let meeting = 0;
      for (let i = 0; i < found.length; i++) {
        if (this.consider(anchor, found.items[i], !inner[anchor])) {
          this.uses[found.items[i]]++;
          meeting++;
        }
        if (pace.endsStep()) yield;
      }
      if (wanted[anchor]) {
        this.counts.pairs += found.length;
        this.counts.rivals += Math.max(0, meeting - 1);
      }
      if (pace.endsStep()) yield;
    }
  }

  /** Goes over an anchor's pairs whose partners are free: for its next shortlist, or to note that it may take them. */
  private *searchAgain(anchor: number, uncertain: boolean): Steps<void> {
    const { found, pace } = this;
    found.length = 0;
    for (const sweep of this.partner.sweeps) sweep.findAlone(anchor, found, pace);
    if (!uncertain) this.lists.begin(anchor, found.length);
    for (let i = 0; i < found.length; i++) {
      if (!this.taken[found.items[i]]) this.consider(anchor, found.items[i], uncertain);
      if (pace.endsStep()) yield;
    }
  }

  /** False if the pair does not meet the criterion. */
  private consider(anchor: number, row: number, uncertain: boolean): boolean {
    const score = this.scorer.pairScore(anchor, 1, row);
    this.counts.scored++;
    this.pace.effort++;
    if (score > this.scorer.worst) return false;
    if (!uncertain) this.pace.effort += this.lists.offer(anchor, row, score);
    else if (!this.uncertainPrecedes(anchor, row, score)) {
      this.uncertainAnchors[row] = anchor;
      this.uncertainScores[row] = score;
    }
    return true;
  }

  /** Whether an uncertain anchor may have taken the best partner of this one already. */
  private isUncertain(anchor: number): boolean {
    return this.uncertainPrecedes(anchor, this.lists.bestRow(anchor), this.lists.bestScore(anchor));
  }

  private uncertainPrecedes(anchor: number, row: number, score: number): boolean {
    const other = this.uncertainAnchors[row];
    return other !== ABSENT && this.compare(other, this.uncertainScores[row], anchor, score) < 0;
  }

  /** Orders the pairs of two different anchors. */
  private compare(a: number, aScore: number, b: number, bScore: number): number {
    return aScore - bScore || this.ties.compareRows(0, a, b) || a - b;
  }

  private take(anchor: number): void {
    const row = this.lists.bestRow(anchor);
    this.partnerOf[anchor] = row;
    this.taken[row] = 1;
  }
}
