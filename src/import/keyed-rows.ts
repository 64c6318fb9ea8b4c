// Rows with a 32-bit sort key. Moving millions of them straight into order would miss the processor's cache at every
// row, so they are first parted into bands of keys, and each band is sorted by itself.
import type { QueryContext } from '../query-context.js';
import { concatColumns, mapColumns } from '../table/rebatch.js';
import { sliceVector } from '../table/slice-vector.js';
import { takeVector } from '../table/take-vector.js';
import type { ColumnVector } from '../table/vector.js';

export interface Keyed {
  readonly keys: Uint32Array;
  /** Several may be one vector, which is then moved once. */
  readonly columns: readonly ColumnVector[];
}

/** Bands begin at these many even steps from the least key to the greatest. */
const STEP_BITS = 16;

function merged(parts: readonly Keyed[]): Keyed {
  const keys = new Uint32Array(parts.reduce((sum, part) => sum + part.keys.length, 0));
  parts.reduce((offset, part) => (keys.set(part.keys, offset), offset + part.keys.length), 0);
  return { keys, columns: concatColumns(parts.map(({ columns }) => columns)) };
}

export function picked({ keys, columns }: Keyed, rows: Int32Array): Keyed {
  const own = new Uint32Array(rows.length);
  for (let i = 0; i < rows.length; i++) own[i] = keys[rows[i]];
  return { keys: own, columns: mapColumns(columns, (vector) => takeVector(vector, rows)) };
}

/**
 * The rows of `parts`, which it empties, in bands of about `size`. Every key of a band is below those of the next. A
 * band is larger where many rows have nearly one key.
 */
export async function* inBands(parts: Keyed[], size: number, context?: QueryContext): AsyncGenerator<Keyed> {
  const bands = new Bands(parts, size);
  if (bands.count === 1) return yield merged(parts.splice(0));
  const parted: { rows: Keyed; starts: Int32Array }[] = [];
  for (let part = parts.shift(); part; part = parts.shift()) {
    const { order, starts } = bands.order(part.keys);
    parted.push({ rows: picked(part, order), starts });
    await context?.pause();
  }
  for (let band = 0; band < bands.count; band++) {
    const filled = parted.filter(({ starts }) => starts[band] < starts[band + 1]);
    yield merged(
      filled.map(({ rows: { keys, columns }, starts }) => ({
        keys: keys.subarray(starts[band], starts[band + 1]),
        columns: mapColumns(columns, (vector) => sliceVector(vector, starts[band], starts[band + 1])),
      })),
    );
  }
}

class Bands {
  /** None of them is empty. */
  readonly count: number = 1;
  private readonly least: number = 0;
  private readonly shift: number = 0;
  private readonly ofStep?: Int32Array;

  constructor(parts: readonly Keyed[], size: number) {
    if (parts.reduce((sum, { keys }) => sum + keys.length, 0) <= size) return;
    const extremes = parts.map(({ keys }) => extremesOf(keys));
    this.least = extremes.reduce((least, [own]) => Math.min(least, own), Infinity);
    const range = extremes.reduce((most, [, own]) => Math.max(most, own), 0) - this.least;
    this.shift = Math.max(0, 32 - Math.clz32(range) - STEP_BITS);
    const rows = new Int32Array(2 ** STEP_BITS);
    for (const { keys } of parts) this.tally(keys, rows);
    this.ofStep = new Int32Array(rows.length);
    for (let step = 0, held = 0; step < rows.length; held += rows[step++]) {
      if (held > 0 && rows[step] > 0 && held + rows[step] > size) [this.count, held] = [this.count + 1, 0];
      this.ofStep[step] = this.count - 1;
    }
  }

  /** The indices of `keys` band by band, and where in that order each band begins. */
  order(keys: Uint32Array): { order: Int32Array; starts: Int32Array } {
    const [{ least, shift }, ofStep] = [this, this.ofStep!];
    const [order, starts] = [new Int32Array(keys.length), new Int32Array(this.count + 1)];
    for (let i = 0; i < keys.length; i++) starts[ofStep[(keys[i] - least) >>> shift] + 1]++;
    for (let band = 0; band < this.count; band++) starts[band + 1] += starts[band];
    const places = starts.slice();
    for (let i = 0; i < keys.length; i++) order[places[ofStep[(keys[i] - least) >>> shift]]++] = i;
    return { order, starts };
  }

  private tally(keys: Uint32Array, rows: Int32Array): void {
    const { least, shift } = this;
    for (let i = 0; i < keys.length; i++) rows[(keys[i] - least) >>> shift]++;
  }
}

function extremesOf(keys: Uint32Array): [least: number, most: number] {
  let least = keys[0];
  let most = keys[0];
  for (let i = 0; i < keys.length; i++) {
    least = Math.min(least, keys[i]) >>> 0;
    most = Math.max(most, keys[i]) >>> 0;
  }
  return [least, most];
}
