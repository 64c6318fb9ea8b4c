// Gathers rows into groups in the gateway. What is left of the query then runs on a table with a row for each group.
import { readAhead } from '../../../formats/read-ahead.js';
import { vectorFrom } from '../../../table/build-vector.js';
import type { ScalarType, Value } from '../../../table/table.js';
import { valuesOf } from '../../../table/value-at.js';
import type { ColumnVector } from '../../../table/vector.js';
import type { CheckedSelect, ColumnExpr, Expr, QuerySource, VoColumn } from '../../language/checked.js';
import { isSame, partsOf, sourcesOf } from '../../language/walk.js';
import type { MemoryTable } from '../tables.js';
import { canEvaluate } from './can-evaluate.js';
import { UNSURE, type Evaluator } from './evaluator.js';
import { evaluatorOf, rowsMeeting, slotsRead, type FlatRows } from './flat-rows.js';
import { Groups, type KeyValues } from './groups.js';
import { tallyOf, type AggregateExpr } from './tallies.js';

/** Beyond this many keys and aggregates, or values in all, the groups are left to the scratch database. */
const MOST = { columns: 500, values: 2 ** 21 };
/** No message names a column of the groups. */
const NOWHERE = { line: 1, column: 1 };

/** For a SELECT with groups: one that gives the same rows from a table of those. Undefined if it cannot be made. */
export async function summarize(select: CheckedSelect, flat: FlatRows): Promise<CheckedSelect | undefined> {
  const { values, groupBy: keys = [], having, orderBy } = select;
  const parts = partsOf([...values, ...(having ? [having] : []), ...orderBy.map(({ value }) => value)]);
  const aggregates = parts.filter((part) => part.kind === 'aggregate');
  const isPossible =
    keys.length + aggregates.length > 0 &&
    keys.length + aggregates.length <= MOST.columns &&
    (!flat.where || canEvaluate(flat.where)) &&
    keys.every((key) => isTextColumn(key) || canEvaluate(key)) &&
    aggregates.every((aggregate) => canTally(aggregate, keys));
  const vectors = isPossible && (await groupRows(flat, keys, aggregates));
  if (!vectors) return undefined;

  const held = [...keys, ...aggregates];
  const { length } = vectors[0];
  const table: MemoryTable = {
    kind: 'memory',
    schema: '',
    name: 'groups',
    columns: held.map(columnFor),
    rowCount: length,
    batches: [{ length, vectors }],
  };
  const from: QuerySource = { ...sourcesOf(select.from)[0], columns: table.columns, origin: { kind: 'table', table } };
  const rewritten = new Map<Expr, Expr>();
  const ofGroups = (expr: Expr): Expr => {
    if (!rewritten.has(expr)) {
      const index = held.findIndex((own) => isSame(own, expr));
      const column: ColumnExpr = { kind: 'column', type: expr.type, source: from, index, at: NOWHERE, args: [] };
      rewritten.set(expr, index < 0 ? { ...expr, args: expr.args.map(ofGroups) } : column);
    }
    return rewritten.get(expr)!;
  };
  // Grouping again changes no row, but gives them the order that groups have.
  return {
    ...select,
    from,
    where: undefined,
    values: values.map(ofGroups),
    groupBy: keys.map(ofGroups),
    having: having && ofGroups(having),
    orderBy: orderBy.map(({ value, descending }) => ({ value: ofGroups(value), descending })),
  };
}

function isTextColumn(expr: Expr): expr is ColumnExpr {
  return expr.kind === 'column' && expr.type === 'text';
}

function canTally({ name, distinct, args }: AggregateExpr, keys: readonly Expr[]): boolean {
  if (distinct || (name === 'IVO_HISTOGRAM' && keys.length > 0)) return false;
  return args.every((arg) => (name === 'COUNT' && arg.kind === 'column') || canEvaluate(arg));
}

function columnFor({ type }: Expr): VoColumn {
  if (type === 'list') return { name: '', type: 'long', array: true };
  return { name: '', type: type === 'null' ? 'double' : (type as ScalarType) };
}

/** A vector for each key and then for each aggregate, with a row for each group. */
async function groupRows(
  flat: FlatRows,
  keys: readonly Expr[],
  aggregates: readonly AggregateExpr[],
): Promise<ColumnVector[] | undefined> {
  const exprs = [...keys, ...aggregates];
  const groups = new Groups(keys.length);
  const tallies = aggregates.map(tallyOf);
  async function* evaluators(): AsyncGenerator<Evaluator> {
    for await (const batch of flat.batches(slotsRead(flat, [...exprs, ...(flat.where ? [flat.where] : [])]).length)) {
      const rows = await rowsMeeting(flat, batch);
      if (rows?.length !== 0) yield await evaluatorOf(flat, batch, exprs, rows);
    }
  }
  try {
    for await (const evaluator of readAhead(evaluators())) {
      const keyValues: KeyValues[] = [];
      for (const key of keys)
        keyValues.push(isTextColumn(key) ? valuesOf(evaluator.vectorOf(key)) : await evaluator.numbers(key));
      const own = groups.add(keyValues, evaluator.length);
      if (groups.count * exprs.length > MOST.values) return undefined;
      for (const [k, { name, args }] of aggregates.entries()) {
        const given: Float64Array[] = [];
        for (const arg of args) given.push(await (name === 'COUNT' ? evaluator.presence(arg) : evaluator.numbers(arg)));
        tallies[k].add(own, given, groups.count);
        await flat.context.pause();
      }
    }
  } catch (error) {
    if (error === UNSURE) return undefined;
    throw error;
  }
  const vectors: ColumnVector[] = [];
  for (const [k, expr] of exprs.entries()) {
    const valueOf = (group: number): Value =>
      k < keys.length ? groups.keys[k][group] : tallies[k - keys.length].result(group);
    vectors.push(vectorFrom(columnFor(expr), groups.count, valueOf));
    await flat.context.pause();
  }
  return vectors;
}
