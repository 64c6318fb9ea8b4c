import { Spool } from '../formats/spool.js';
import { lowerBound, sortOrder } from '../indexing/sort-keys.js';
import type { QueryContext } from '../query-context.js';
import { integerVector } from '../table/number-vector.js';
import { byteLengthOf, type ColumnVector, type NumberVector } from '../table/vector.js';
import { inBands, picked, type Keyed } from './keyed-rows.js';

/** Orders rows of equal key. */
export type TieBreak = (columns: readonly ColumnVector[]) => (a: number, b: number) => number;

/** A run is written in this many chunks, and the merge holds about one chunk of each run. */
const CHUNKS_A_RUN = 256;
/** The merge sorts, and hands on, about these shares of the memory allowed at a time. */
const MERGE_SHARE = 1 / 8;
const BATCH_SHARE = 1 / 64;
/** A column of this many rows stays in the processor's cache while it is put in order. */
const BAND_ROWS = 65_536;

/** Sorts any number of rows by a 32-bit key in bounded memory, through sorted runs in a temporary file. */
export class Sorter {
  private held: Keyed[] = [];
  private heldBytes = 0;
  private rowBytes = 1;
  private readonly spool = new Spool(0);
  /** `places` says which of the spooled vectors each column is. The first of those has the keys. */
  private readonly chunks: { firstKey: number; number: number; places: readonly number[] }[] = [];

  constructor(
    private readonly memoryBytes: number,
    private readonly context?: QueryContext,
  ) {}

  async add(rows: Keyed): Promise<void> {
    if (rows.keys.length === 0) return;
    const bytes = [...new Set(rows.columns)].reduce((sum, vector) => sum + byteLengthOf(vector), 0);
    this.rowBytes = Math.max(this.rowBytes, bytes / rows.keys.length);
    this.held.push(rows);
    this.heldBytes += bytes;
    if (this.heldBytes > this.memoryBytes) await this.spill();
  }

  /** The rows in order, in batches that never part those of one key. It can be read once. */
  async *sorted(tieBreak?: TieBreak): AsyncGenerator<Keyed> {
    if (this.chunks.length > 0) await this.spill();
    const chunks = this.chunks.sort((a, b) => b.firstKey - a.firstKey);
    const rowsIn = (share: number): number => Math.ceil((share * this.memoryBytes) / this.rowBytes);
    while (this.held.length > 0 || chunks.length > 0) {
      for (let loaded = 0; chunks.length > 0 && loaded < rowsIn(MERGE_SHARE);) {
        const { number, places } = chunks.pop()!;
        const [keys, ...vectors] = await this.spool.get(number);
        loaded += keys.length;
        this.held.push({ keys: (keys as NumberVector).values as Uint32Array, columns: places.map((k) => vectors[k]) });
      }
      const batchRows = Math.min(BAND_ROWS, rowsIn(BATCH_SHARE));
      for await (const rows of inBands(this.held.splice(0), batchRows, this.context)) {
        await this.context?.pause();
        const order = sortOrder(rows.keys, tieBreak?.(rows.columns));
        await this.context?.pause();
        const keys = picked({ keys: rows.keys, columns: [] }, order).keys;
        // No chunk that is still on disk has a key below the first of the next.
        const ready = lowerBound(keys, chunks.at(-1)?.firstKey ?? Infinity);
        for (let start = 0, end; start < ready; start = end) {
          end = lowerBound(keys, keys[Math.min(start + batchRows, ready) - 1] + 1);
          yield picked(rows, order.subarray(start, end));
        }
        if (ready < order.length) this.held.push(picked(rows, order.subarray(ready)));
      }
    }
  }

  close(): Promise<void> {
    this.held = [];
    return this.spool.close();
  }

  private async spill(): Promise<void> {
    if (this.held.length === 0) return;
    const length = Math.ceil(this.held.reduce((sum, { keys }) => sum + keys.length, 0) / CHUNKS_A_RUN);
    this.heldBytes = 0;
    for await (const rows of inBands(this.held.splice(0), BAND_ROWS, this.context)) {
      const order = sortOrder(rows.keys);
      for (let start = 0; start < order.length; start += length) {
        const { keys, columns } = picked(rows, order.subarray(start, start + length));
        const vectors = [...new Set(columns)];
        const number = await this.spool.add([integerVector(keys), ...vectors]);
        this.chunks.push({ firstKey: keys[0], number, places: columns.map((vector) => vectors.indexOf(vector)) });
      }
    }
  }
}
