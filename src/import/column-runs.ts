// Sorting a wide table would move each of its columns several times. So only its positions are sorted. Its other columns
// become a record for each row, which is fetched when the row is wanted. If the records are many they go to a file, in
// runs that are each in key order, so rows that are wanted in about that order take one read from each run.
import { sortOrder } from '../indexing/sort-keys.js';
import { concatVectors } from '../table/concat-vectors.js';
import { realVector } from '../table/number-vector.js';
import { decodeRecords } from '../table/records/decode.js';
import { encodeRecords } from '../table/records/encode.js';
import { layoutFor, type Layout } from '../table/records/layout.js';
import { TwoGoes } from '../table/two-goes.js';
import type { ColumnVector } from '../table/vector.js';
import type { Keyed } from './keyed-rows.js';
import { RecordFile } from './record-file.js';

/** Runs double in size after every so many, up to `MOST_GROWTH` times the first, so that a vast table has fewer. */
const RUNS_OF_A_SIZE = 16;
const MOST_GROWTH = 16;
const LEAST_WORDS = 2 ** 16;
/** A read takes about this many words at a time, so that few columns of many rows need little memory. */
const READ_WORDS = 2 ** 21;

export class ColumnRuns {
  /** Each with the place of its first record. Another begins only where a column's numbers become wider. */
  private readonly layouts: { layout: Layout; from: number }[] = [];
  private held: { rows: Keyed; starts: Int32Array }[] = [];
  private words: Int32Array = new Int32Array();
  private used = 0;
  private runs = 0;
  private file?: RecordFile;

  constructor(private readonly runBytes: number) {}

  /** Takes the `others` of some rows. Whenever a run ends it gives back its rows, with their records' places as a last column. */
  async add(rows: Keyed, others: readonly ColumnVector[]): Promise<Keyed[]> {
    const earlier = this.layouts.at(-1)?.layout;
    const layout = layoutFor(others, earlier);
    const mostWords = (this.runBytes / 4) * Math.min(MOST_GROWTH, 2 ** Math.floor(this.runs / RUNS_OF_A_SIZE));
    const ended = earlier && (layout !== earlier || this.used >= mostWords) ? await this.spill() : [];
    if (layout !== earlier) this.layouts.push({ layout, from: this.file?.size ?? 0 });
    const start = this.used;
    const starts = encodeRecords(layout, others, (count) => {
      this.used += count;
      if (this.used > this.words.length) {
        // Memory that is never written to costs nothing.
        const words = new Int32Array(
          this.used < LEAST_WORDS || mostWords === Infinity
            ? 2 * this.used
            : Math.max(this.used, mostWords) + 2 * count,
        );
        words.set(this.words.subarray(0, start));
        this.words = words;
      }
      return this.words.subarray(start, this.used);
    });
    for (let row = 0; row < starts.length; row++) starts[row] += start;
    this.held.push({ rows, starts });
    return ended;
  }

  /** The same for the last run, which must be ended before any row is gathered. An only run stays in memory. */
  async end(): Promise<Keyed[]> {
    if (!this.file)
      return this.held.splice(0).map(({ rows, starts }) => withPlaces(rows, new Float64Array(starts.subarray(0, -1))));
    const ended = await this.spill();
    this.words = new Int32Array();
    return ended;
  }

  /** Columns are known by their place among the `others`. There is at least one record. */
  gather(places: Float64Array, columns: readonly number[], layouts = this.layouts): ColumnVector[] {
    const { layout, from } = layouts[layouts.length - 1];
    if (!this.file) return decodeRecords(layout, { words: this.words, starts: new Int32Array(places) }, columns);
    if (layouts.length > 1 && places.some((place) => place < from)) {
      const goes = new TwoGoes(places, from);
      const early = this.gather(goes.early, columns, layouts.slice(0, -1));
      return goes.late.length === 0 ? early : goes.join(early, this.gather(goes.late, columns, layouts));
    }
    const parts: ColumnVector[][] = [];
    for (let start = 0, step = Math.ceil(READ_WORDS / layout.words); start < places.length; start += step)
      parts.push(decodeRecords(layout, this.file.read(layout, places.subarray(start, start + step)), columns));
    return columns.map((_, k) => concatVectors(parts.map((vectors) => vectors[k])));
  }

  async close(): Promise<void> {
    this.held = [];
    await this.file?.close();
  }

  private async spill(): Promise<Keyed[]> {
    this.file ??= await RecordFile.create();
    const held = this.held.splice(0);
    const keys = new Uint32Array(held.reduce((sum, { rows }) => sum + rows.keys.length, 0));
    const starts = new Int32Array(keys.length + 1);
    let count = 0;
    for (const batch of held) {
      keys.set(batch.rows.keys, count);
      starts.set(batch.starts, count);
      count += batch.rows.keys.length;
    }
    const places = this.file.append({ words: this.words, starts }, sortOrder(keys));
    this.used = 0;
    this.runs++;
    count = 0;
    return held.map(({ rows }) => withPlaces(rows, places.subarray(count, (count += rows.keys.length))));
  }
}

function withPlaces({ keys, columns }: Keyed, places: Float64Array): Keyed {
  return { keys, columns: [...columns, realVector(places)] };
}
