import { IntList } from '../int-list.js';
import type { TieBreaker } from '../tie-breaker.js';

/** An anchor seldom loses more of its best partners than this. Each time it does, its list is made longer. */
const FIRST_LENGTH = 8;
const GROWTH = 4;
const MOST_LENGTH = 128;
/** No list is made longer once they have room for this many pairs in all, at 12 bytes each. */
const MOST_PAIRS = 2_000_000;

/** The best few pairs of each anchor, in order. They take memory by the anchor, however many pairs there are. */
export class Shortlists {
  private readonly rows = new IntList();
  private scores = new Float64Array(this.rows.items.length);
  /** Each anchor has room from `starts` for `rooms` pairs. Its list runs from `heads` up to `ends`. */
  private readonly starts: Int32Array;
  private readonly rooms: Int32Array;
  private readonly heads: Int32Array;
  private readonly ends: Int32Array;
  /** 1 for an anchor that was offered more pairs than it had room for. */
  private readonly cut: Uint8Array;

  constructor(
    anchorCount: number,
    private readonly ties: TieBreaker,
  ) {
    this.starts = new Int32Array(anchorCount);
    this.rooms = new Int32Array(anchorCount);
    this.heads = new Int32Array(anchorCount);
    this.ends = new Int32Array(anchorCount);
    this.cut = new Uint8Array(anchorCount);
  }

  /** Empties an anchor's list, to be offered up to `count` pairs. */
  begin(anchor: number, count: number): void {
    const { rows } = this;
    const had = this.rooms[anchor];
    const room = Math.min(count, had === 0 ? FIRST_LENGTH : GROWTH * had, MOST_LENGTH);
    if (had === 0 || (room > had && rows.length < MOST_PAIRS)) {
      this.starts[anchor] = rows.length;
      this.rooms[anchor] = room;
      rows.length += room;
      if (rows.length > this.scores.length) {
        const scores = new Float64Array(rows.reserve(rows.length).length);
        scores.set(this.scores);
        this.scores = scores;
      }
    }
    this.heads[anchor] = this.ends[anchor] = this.starts[anchor];
    this.cut[anchor] = 0;
  }

  /** Inserts a pair in the list, unless that is full of better ones. Gives the number of pairs that it passed. */
  offer(anchor: number, row: number, score: number): number {
    const { scores } = this;
    const rows = this.rows.items;
    const start = this.starts[anchor];
    const limit = start + this.rooms[anchor];
    const end = this.ends[anchor];
    if (end < limit) this.ends[anchor]++;
    else this.cut[anchor] = 1;
    let slot = end;
    for (; slot > start; slot--) {
      if ((score - scores[slot - 1] || this.ties.compareRows(1, row, rows[slot - 1])) >= 0) break;
      if (slot === limit) continue;
      scores[slot] = scores[slot - 1];
      rows[slot] = rows[slot - 1];
    }
    if (slot < limit) {
      scores[slot] = score;
      rows[slot] = row;
    }
    return end - slot;
  }

  length(anchor: number): number {
    return this.ends[anchor] - this.heads[anchor];
  }

  /** Whether the anchor has pairs that are worse than all those of its list. */
  isCut(anchor: number): boolean {
    return this.cut[anchor] === 1;
  }

  bestRow(anchor: number): number {
    return this.rows.items[this.heads[anchor]];
  }

  bestScore(anchor: number): number {
    return this.scores[this.heads[anchor]];
  }

  dropBest(anchor: number): void {
    this.heads[anchor]++;
  }
}
