import { limitExceeded, quoted } from '../../errors.js';
import { checkExpression, checkRowwise, refuseAggregates } from './check-expression.js';
import { checkFrom, type From } from './check-from.js';
import type { CheckContext } from './check-query.js';
import type { CheckedSelect, Expr, QuerySource, VoColumn } from './checked.js';
import { itemsCalled } from './names.js';
import { errorAt, type Place, unsupported } from './place.js';
import { describeComputed, describeResult, withUniqueNames } from './result-columns.js';
import { type ScopeField, findField, resolveColumn, resolveRange, type Scope } from './scope.js';
import type { Expression, Query, Select, SelectItem } from './syntax.js';
import { need } from './types.js';
import { columnsOf, isSame, outerColumnsOf, partsOf, sourcesOf } from './walk.js';

/** SQLite's own limit is 2,000, and a scratch table has columns of ours. */
export const MAX_COLUMNS = 1990;
const MAX_KEYS = 200;

type Ending = Pick<Query, 'orderBy' | 'offset'>;

interface Output {
  readonly name: string;
  readonly column: VoColumn;
  readonly value: Expr;
}

export function checkSelect(
  select: Select,
  ending: Ending,
  outer: Scope | undefined,
  context: CheckContext,
): CheckedSelect {
  return checkClauses(select, ending, checkFrom(select.from, outer, context), context);
}

/** Every clause but FROM. */
export function checkClauses(
  select: Omit<Select, 'kind' | 'from'>,
  { orderBy: sortKeys, offset }: Ending,
  { relation, scope }: From,
  context: CheckContext,
): CheckedSelect {
  const { distinct, top } = select;
  const outputs: Output[] = [];
  for (const item of select.items) {
    if (outputs.push(...checkItem(item, scope, context)) > MAX_COLUMNS) {
      throw limitExceeded(`The query selects more than ${MAX_COLUMNS} columns.`);
    }
  }
  const values = outputs.map(({ value }) => value);
  const where = select.where && checkRowwise(select.where, 'a condition', 'WHERE', scope, context);

  if (Math.max(select.groupBy.length, sortKeys.length) > MAX_KEYS) {
    throw limitExceeded(`GROUP BY and ORDER BY take at most ${MAX_KEYS} keys.`);
  }
  const keys = select.groupBy.map((key) => {
    const isColumn = key.kind === 'column' && findField(scope.fields, key.path[0]);
    const expr = (isColumn ? undefined : findOutput(key, outputs)) ?? checkExpression(key, scope, context);
    refuseAggregates({ expr, at: key.at }, 'GROUP BY');
    return expr;
  });
  const having =
    select.having &&
    need('a condition', { expr: checkExpression(select.having, scope, context), at: select.having.at }, 'HAVING');

  const orderBy = sortKeys.map(({ value: key, descending }) => {
    const expr = findOutput(key, outputs) ?? checkExpression(key, scope, context);
    if (distinct && !values.some((value) => isSame(value, expr))) {
      throw errorAt(key.at, 'with DISTINCT, ORDER BY can use only what is selected.');
    }
    return { value: need('a number or text', { expr, at: key.at }, 'ORDER BY'), descending };
  });

  const ofGroups = [...values, ...(having ? [having] : []), ...orderBy.map(({ value }) => value)];
  const grouped = keys.length > 0 || having || partsOf(ofGroups).some(({ kind }) => kind === 'aggregate');
  if (grouped) for (const expr of ofGroups) checkGrouped(expr, keys, sourcesOf(relation));

  const columns = withUniqueNames(outputs.map(({ name, column }) => ({ ...column, name })));
  const groupBy = grouped ? [...new Set(keys)] : undefined;
  return { columns, values, distinct, from: relation, where, groupBy, having, orderBy, offset, top };
}

function checkItem(item: SelectItem, scope: Scope, context: CheckContext): Output[] {
  if (item.kind === 'all') {
    const { fields } = item.table.length > 0 ? resolveRange(scope, item.table) : scope;
    return fields.map((field) => outputOfField(field, field.name, item.at));
  }
  const { value: written, alias } = item;
  if (written.kind === 'column') {
    const field = resolveColumn(scope, written.path);
    return [outputOfField(field, alias?.text ?? field.name, written.at)];
  }
  const value = checkExpression(written, scope, context);
  const column = describeComputed(written, value);
  return [{ name: alias?.text ?? column.name, column, value }];
}

function outputOfField(field: ScopeField, name: string, at: Place): Output {
  const value = field.read(at);
  return { name, column: describeResult(name, value.type, field.column), value };
}

/** The selected value that a key of ORDER BY or GROUP BY names, by its number or its name. */
function findOutput(key: Expression, outputs: readonly Output[]): Expr | undefined {
  if (key.kind === 'literal' && typeof key.value === 'bigint') {
    if (key.value >= 1 && key.value <= outputs.length) return outputs[Number(key.value) - 1].value;
    throw errorAt(key.at, `there is no column number ${key.value}: the query selects ${outputs.length}.`);
  }
  if (key.kind !== 'column' || key.path.length > 1) return undefined;
  const found = itemsCalled(outputs, key.path[0]).map(({ value }) => value);
  if (found.every((value) => isSame(value, found[0]))) return found[0];
  throw errorAt(key.at, `more than one selected column is called ${quoted(key.path[0].text)}.`);
}

/** Refuses a column that has no one value in a group, for which SQLite would pick any row's. */
function checkGrouped(expr: Expr, keys: readonly Expr[], own: readonly QuerySource[]): void {
  if (expr.kind === 'literal' || keys.some((key) => isSame(key, expr))) return;
  if (expr.kind === 'aggregate') {
    const columns = columnsOf(expr.args);
    if (columns.length === 0 || columns.some(({ source }) => own.includes(source))) return;
    throw unsupported(columns[0].at, `${expr.name} of a column of the outer query`);
  }
  if (expr.kind === 'column' && own.includes(expr.source)) {
    const { name } = expr.source.columns[expr.index];
    throw errorAt(expr.at, `${quoted(name)} must be in GROUP BY, or inside a function such as MIN.`);
  }
  const parts = expr.kind === 'subquery' ? [...expr.args, ...outerColumnsOf(expr.select)] : expr.args;
  for (const part of parts) checkGrouped(part, keys, own);
}
