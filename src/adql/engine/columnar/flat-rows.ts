import type { Cutoff, LazyBatch } from '../../../catalog/catalog.js';
import type { QueryContext } from '../../../query-context.js';
import type { ColumnExpr, Expr, QuerySource } from '../../language/checked.js';
import { columnsOf } from '../../language/walk.js';
import { Evaluator } from './evaluator.js';

/** The rows of a FROM that needs no join of the scratch database's: one table, or the pairs of a match. */
export interface FlatRows {
  /** The columns of its batches. */
  readonly slots: readonly { readonly source: QuerySource; readonly index: number }[];
  /** What a row must still meet. */
  readonly where?: Expr;
  readonly context: QueryContext;
  /**
   * Each call reads them anew. `width` is how many columns will be read of most rows, and `likely` about how many rows.
   * The cutoff's column is a slot.
   */
  batches(width: number, likely?: number, cutoff?: Cutoff): AsyncIterable<LazyBatch>;
}

/** The slots that some expressions read. */
export function slotsRead({ slots }: FlatRows, exprs: readonly Expr[]): number[] {
  return [...new Set(columnsOf(exprs).map((column) => slotOf(slots, column)))];
}

/** Reads what the expressions need of a batch, or of some of its rows. */
export async function evaluatorOf(
  flat: FlatRows,
  batch: LazyBatch,
  exprs: readonly Expr[],
  rows?: Int32Array,
): Promise<Evaluator> {
  const read = slotsRead(flat, exprs);
  const vectors = read.length > 0 ? await batch.read(read, rows) : [];
  return new Evaluator(
    rows?.length ?? batch.length,
    (column) => vectors[read.indexOf(slotOf(flat.slots, column))],
    flat.context,
  );
}

/** The rows of a batch that meet the condition, or undefined if there is none. */
export async function rowsMeeting(flat: FlatRows, batch: LazyBatch): Promise<Int32Array | undefined> {
  return flat.where && (await evaluatorOf(flat, batch, [flat.where])).rowsWhere(flat.where);
}

function slotOf(slots: FlatRows['slots'], column: ColumnExpr): number {
  return slots.findIndex(({ source, index }) => source === column.source && index === column.index);
}
