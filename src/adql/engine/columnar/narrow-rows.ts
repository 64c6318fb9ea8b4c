// Keeps from the scratch database the rows that cannot be in a result: those that fail its condition, and those that
// are not among its first. The scratch database still applies both, so to let too many through does no harm.
import type { Cutoff, LazyBatch } from '../../../catalog/catalog.js';
import { readAhead } from '../../../formats/read-ahead.js';
import { take } from '../../../table/positions.js';
import type { Batch } from '../../../table/table.js';
import type { CheckedSelect } from '../../language/checked.js';
import { canEvaluate } from './can-evaluate.js';
import { UNSURE } from './evaluator.js';
import { evaluatorOf, rowsMeeting, slotsRead, type FlatRows } from './flat-rows.js';

/** For more, keeping the first keys would cost more than it saves. */
const MOST_FIRSTS = 200_000;
/** The other columns are read for about this many values at a time. */
const READ_VALUES = 2 ** 18;
const HELD_BATCHES = 8;

/** For a SELECT with no groups and no DISTINCT. Undefined if no row could be left out. */
export function narrowRows(select: CheckedSelect, flat: FlatRows, likely: number): AsyncIterable<Batch> | undefined {
  const { where } = flat;
  if (where && !canEvaluate(where)) return undefined;
  const wanted = select.offset + (select.top ?? Infinity);
  const [first] = select.orderBy;
  const order = first && wanted <= MOST_FIRSTS && canEvaluate(first.value) ? first : undefined;
  // The pairs of a match nearly all meet its condition.
  if (!order && (!where || select.from.kind === 'join')) return undefined;
  const firsts = new FirstKeys(Math.max(1, wanted), order?.descending ? -1 : 1);
  const cutoff = order?.value.kind === 'column' ? firsts.cutoff(slotsRead(flat, [order.value])[0]) : undefined;

  async function* candidates(): AsyncGenerator<Candidates> {
    const tested = slotsRead(flat, [where ?? [], order?.value ?? []].flat());
    for await (const batch of flat.batches(tested.length, likely, cutoff)) {
      try {
        const rows = await rowsMeeting(flat, batch);
        if (rows?.length === 0) continue;
        const keys = order && (await (await evaluatorOf(flat, batch, [order.value], rows)).numbers(order.value));
        yield { batch, rows, keys };
      } catch (error) {
        if (error !== UNSURE) throw error;
        yield { batch, rows: new Int32Array(batch.length).map((_, row) => row) };
      }
    }
  }

  async function* read({ batch, rows, keys }: Candidates): AsyncGenerator<Batch> {
    const all = [...flat.slots.keys()];
    const step = Math.ceil(READ_VALUES / Math.max(1, all.length));
    const kept = keys ? firsts.among(keys).map((k) => rows![k]) : rows!;
    for (let start = 0; start < kept.length; start += step) {
      const some = kept.subarray(start, start + step);
      yield { length: some.length, vectors: await batch.read(all, some) };
    }
  }

  async function* batches(): AsyncGenerator<Batch> {
    // Later rows displace most of the first ones, whose other columns then need not be read.
    const held: Candidates[] = [];
    // To read ahead would be to read by a looser cutoff.
    for await (const found of likely === Infinity && !cutoff ? readAhead(candidates()) : candidates()) {
      held.push(firsts.admit(found));
      while (held.length > (order ? HELD_BATCHES : 0)) yield* read(held.shift()!);
    }
    for (const found of held) yield* read(found);
  }
  return batches();
}

/** The rows of a batch that may meet the condition, if not all do, and their first keys, if those are known. */
interface Candidates {
  readonly batch: LazyBatch;
  readonly rows?: Int32Array;
  readonly keys?: Float64Array;
}

/** The least keys so far. NULL comes after all others. */
class FirstKeys {
  private least = new Float64Array();

  /** Keys are multiplied by `sign`. */
  constructor(
    private readonly wanted: number,
    private readonly sign: number,
  ) {}

  /** Takes in the keys of some candidates, and gives those that are left. */
  admit(candidates: Candidates): Candidates {
    const { batch, rows, keys } = candidates;
    if (!keys) return candidates;
    // The first few set a bound, which spares sorting most of the rest.
    for (let start = 0, end = this.wanted; start < keys.length; start = end, end *= 8)
      this.add(keys.subarray(start, end));
    const left = this.among(keys);
    return { batch, rows: rows ? left.map((k) => rows[k]) : left, keys: take(keys, left) };
  }

  /** The places of the keys that are among the least so far, or tie with the last of those. */
  among(keys: Float64Array): Int32Array {
    return rowsUpTo(this.last, keys, this.sign);
  }

  /** Where the keys are the values of this column. */
  cutoff(column: number): Cutoff {
    return { column, descending: this.sign < 0, value: () => this.sign * this.last };
  }

  private get last(): number {
    return this.least[this.wanted - 1] ?? NaN;
  }

  private add(keys: Float64Array): void {
    const rows = this.among(keys);
    if (rows.length === 0) return;
    const all = new Float64Array(this.least.length + rows.length);
    all.set(this.least);
    rows.forEach((row, k) => (all[this.least.length + k] = this.sign * keys[row]));
    // A typed array puts NaN last.
    this.least = all.sort().subarray(0, this.wanted);
  }
}

/** All the rows, if `last` is NaN. */
function rowsUpTo(last: number, keys: Float64Array, sign: number): Int32Array {
  const rows: number[] = [];
  for (let row = 0; row < keys.length; row++) if (sign * keys[row] <= last || Number.isNaN(last)) rows.push(row);
  return new Int32Array(rows);
}
