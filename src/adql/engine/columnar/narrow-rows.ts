// Keeps from the scratch database the rows that cannot be in a result: those that fail its condition, and those that
// are not among its first. The scratch database still applies both, so to let too many through does no harm.
import type { LazyBatch } from '../../../catalog/catalog.js';
import { readAhead } from '../../../formats/read-ahead.js';
import type { Batch } from '../../../table/table.js';
import type { CheckedSelect } from '../../language/checked.js';
import { canEvaluate } from './can-evaluate.js';
import { UNSURE } from './evaluator.js';
import { evaluatorOf, rowsMeeting, slotsRead, type FlatRows } from './flat-rows.js';

/** For more, keeping the first keys would cost more than it saves. */
const MOST_FIRSTS = 200_000;
/** The other columns are read for about this many values at a time. */
const READ_VALUES = 2 ** 18;

/** For a SELECT with no groups and no DISTINCT. Undefined if no row could be left out. */
export function narrowRows(select: CheckedSelect, flat: FlatRows, likely: number): AsyncIterable<Batch> | undefined {
  const { where } = flat;
  if (where && !canEvaluate(where)) return undefined;
  const wanted = select.offset + (select.top ?? Infinity);
  const [first] = select.orderBy;
  const order = first && wanted <= MOST_FIRSTS && canEvaluate(first.value) ? first : undefined;
  // The pairs of a match nearly all meet its condition.
  if (!order && (!where || select.from.kind === 'join')) return undefined;
  const firsts = new FirstKeys(Math.max(1, wanted));

  async function* candidates(): AsyncGenerator<Candidates> {
    const tested = slotsRead(flat, [where ?? [], order?.value ?? []].flat());
    for await (const batch of flat.batches(tested.length, likely)) {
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

  async function* batches(): AsyncGenerator<Batch> {
    const all = [...flat.slots.keys()];
    const step = Math.ceil(READ_VALUES / Math.max(1, all.length));
    for await (const { batch, rows, keys } of likely === Infinity ? readAhead(candidates()) : candidates()) {
      const admitted = keys && firsts.admit(keys, order!.descending ? -1 : 1);
      const kept = rows && admitted ? admitted.map((k) => rows[k]) : (admitted ?? rows!);
      for (let start = 0; start < kept.length; start += step) {
        const some = kept.subarray(start, start + step);
        yield { length: some.length, vectors: await batch.read(all, some) };
      }
    }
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

  constructor(private readonly wanted: number) {}

  /** The rows whose keys, times `sign`, are among the least or tie with the last of those. */
  admit(keys: Float64Array, sign: number): Int32Array {
    const rows = rowsUpTo(this.last, keys, sign);
    if (rows.length === 0) return rows;
    const all = new Float64Array(this.least.length + rows.length);
    all.set(this.least);
    rows.forEach((row, k) => (all[this.least.length + k] = sign * keys[row]));
    // A typed array puts NaN last.
    this.least = all.sort().subarray(0, this.wanted);
    return rowsUpTo(this.last, keys, sign);
  }

  private get last(): number {
    return this.least[this.wanted - 1] ?? NaN;
  }
}

/** All the rows, if `last` is NaN. */
function rowsUpTo(last: number, keys: Float64Array, sign: number): Int32Array {
  const rows: number[] = [];
  for (let row = 0; row < keys.length; row++) if (sign * keys[row] <= last || last !== last) rows.push(row);
  return new Int32Array(rows);
}
