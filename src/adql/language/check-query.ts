import { limitExceeded } from '../../errors.js';
import { columnOf } from './build.js';
import { fromSource } from './check-from.js';
import { checkClauses, checkSelect } from './check-select.js';
import type { AdqlTable, CheckedSelect, QuerySource, VoColumn } from './checked.js';
import { MAX_TABLES } from './parse-query.js';
import { errorAt, type Place } from './place.js';
import { describeResult } from './result-columns.js';
import type { Scope } from './scope.js';
import type { Query, QueryBody, SetOperation } from './syntax.js';
import { commonType, widen } from './types.js';
import { outerColumnsOf } from './walk.js';

/** Each use of a WITH query counts, because it is a copy: a short text can stand for millions of tables. */
const MOST = { tables: MAX_TABLES, terms: 20_000, constants: 250_000 };

export interface CheckContext {
  readonly tables: readonly AdqlTable[];
  /** The WITH queries in reach, innermost first, each with the context in which it was written. */
  readonly named: readonly { readonly name: string; readonly query: Query; readonly context: CheckContext }[];
  /** What the whole query has used so far. */
  readonly used: Record<keyof typeof MOST, number>;
}

/** Resolves the names of a query and checks its types. Any fault is thrown with its line and column. */
export function checkAdql(query: Query, tables: readonly AdqlTable[]): CheckedSelect {
  return checkQuery(query, undefined, { tables, named: [], used: { tables: 0, terms: 0, constants: 0 } });
}

export function use(what: keyof typeof MOST, { used }: CheckContext): number {
  if (++used[what] > MOST[what]) throw limitExceeded(`The query has more than ${MOST[what]} ${what}.`);
  return used[what];
}

export function newSource(
  columns: readonly VoColumn[],
  origin: QuerySource['origin'],
  context: CheckContext,
): QuerySource {
  return { kind: 'source', id: use('tables', context), columns, origin };
}

/** A query that stands as a table. */
export function checkDerived(query: QueryBody, outer: Scope | undefined, context: CheckContext): QuerySource {
  if (query.kind === 'set') return checkSet(query, outer, context);
  return sourceOfSelect(checkBody(query, outer, context), context);
}

/** A query within an expression. One that needs nothing from around it becomes a table, to be run once. */
export function checkSubquery(query: Query, outer: Scope, context: CheckContext): CheckedSelect {
  const select = checkQuery(query, outer, context);
  return outerColumnsOf(select).length > 0 ? select : selectAll(sourceOfSelect(select, context), query.at);
}

function checkQuery(query: Query, outer: Scope | undefined, context: CheckContext): CheckedSelect {
  for (const { name, query: named } of query.with) {
    context = { ...context, named: [{ name: name.text, query: named, context }, ...context.named] };
  }
  const { body, orderBy, offset, at } = query;
  if (body.kind === 'select') return checkSelect(body, query, outer, context);
  if (body.kind === 'query' && orderBy.length === 0 && offset === 0) return checkQuery(body, outer, context);
  const from = fromSource(checkDerived(body, outer, context), '');
  return checkClauses({ distinct: false, items: [{ kind: 'all', table: [], at }], groupBy: [] }, query, from, context);
}

function checkBody(body: QueryBody, outer: Scope | undefined, context: CheckContext): CheckedSelect {
  const sealed: Scope = { ranges: [], fields: [], outer, sealed: true };
  if (body.kind === 'set') return selectAll(checkSet(body, outer, context), body.at);
  if (body.kind === 'query') return checkQuery(body, sealed, context);
  return checkSelect(body, { orderBy: [], offset: 0 }, sealed, context);
}

function checkSet(
  { operator, left, right, at }: SetOperation,
  outer: Scope | undefined,
  context: CheckContext,
): QuerySource {
  const [a, b] = [left, right].map((side) => checkBody(side, outer, context));
  if (a.values.length !== b.values.length) {
    throw errorAt(
      at,
      `the sides of ${operator} must have as many columns, not ${a.values.length} and ${b.values.length}.`,
    );
  }
  const types = a.values.map((value, index) => {
    const operands = [value, b.values[index]].map((expr) => ({ expr, at }));
    const type = commonType(operands, `column ${index + 1} of ${operator}`);
    if (type !== 'list' || a.columns[index].type === b.columns[index].type) return type;
    throw errorAt(at, `column ${index + 1} of ${operator} cannot mix arrays of two types.`);
  });
  const columns = a.columns.map((column, index) => {
    const { name } = column;
    const alike = (['unit', 'ucd', 'datatype', 'xtype'] as const).every((key) => column[key] === b.columns[index][key]);
    return describeResult(name, types[index], alike ? column : { name, type: column.type });
  });
  const sides = [a, b].map((side) => {
    return { ...side, columns, values: side.values.map((value, index) => widen(value, types[index])) };
  });
  return newSource(columns, { kind: 'set', operator, sides }, context);
}

function sourceOfSelect(select: CheckedSelect, context: CheckContext): QuerySource {
  return newSource(select.columns, { kind: 'select', select }, context);
}

function selectAll(source: QuerySource, at: Place): CheckedSelect {
  const { columns } = source;
  const values = columns.map((_, index) => columnOf(source, index, at));
  return { columns, values, distinct: false, from: source, orderBy: [], offset: 0 };
}
