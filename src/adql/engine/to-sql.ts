// SQL for the scratch database, from a checked tree. Every name in it is ours, and every value is bound.
import { toParam } from '../../store/scratch/params.js';
import { join, NOTHING, raw, sql, type Sql } from '../../store/sql.js';
import type { CheckedSelect, Expr, Relation, QuerySource } from '../language/checked.js';
import type { Link } from './links.js';

/** The numbers of a link's rows that were found near each other. */
export const ANCHOR_COLUMN = 'anchor';
export const TARGET_COLUMN = 'target';

export function tableName({ id }: QuerySource): string {
  return `t${id}`;
}

export function pairsTableName(target: QuerySource): string {
  return `${tableName(target)}_pairs`;
}

export function columnName(index: number): string {
  return `c${index}`;
}

export function sortKey(value: Sql, descending: boolean): Sql {
  return sql`${value} ${raw(descending ? 'DESC' : 'ASC')} NULLS LAST`;
}

export class SqlWriter {
  constructor(private readonly links: readonly Link[] = []) {}

  select(select: CheckedSelect): Sql {
    const { values, distinct, from, where, groupBy = [], having, orderBy, offset, top } = select;
    const items = values.map((value, index) => sql`${this.expr(value)} AS ${raw(`v${index}`)}`);
    // By number where it can be, so that RAND() is not drawn again to sort by.
    const key = (value: Expr): Sql =>
      values.includes(value) ? raw(String(values.indexOf(value) + 1)) : this.expr(value);
    const sortKeys = orderBy.map(({ value, descending }) => sortKey(key(value), descending));
    // SQLite knows a query for one of groups only by GROUP BY or an aggregate among its values.
    const oneGroup = select.groupBy?.length === 0;
    const clauses = [
      sql`SELECT ${raw(distinct ? 'DISTINCT' : 'ALL')} ${join(oneGroup ? [...items, raw('COUNT(*)')] : items)}`,
      sql`FROM ${this.relation(from)}`,
      where ? sql`WHERE ${this.expr(where)}` : NOTHING,
      groupBy.length > 0 ? sql`GROUP BY ${join(groupBy.map(key))}` : NOTHING,
      having ? sql`HAVING ${this.expr(having)}` : NOTHING,
      sortKeys.length > 0 ? sql`ORDER BY ${join(sortKeys)}` : NOTHING,
      top !== undefined || offset > 0 ? sql`LIMIT ${BigInt(top ?? -1)} OFFSET ${BigInt(offset)}` : NOTHING,
    ];
    return join(clauses, ' ');
  }

  expr(expr: Expr): Sql {
    const link = this.links.find(({ condition, kind }) => condition === expr && kind !== 'ids');
    if (link) return sql`(${paired(link)} AND ${this.node(expr)})`;
    return canOverflow(expr) ? sql`within_64_bits(${this.node(expr)})` : this.node(expr);
  }

  private relation(relation: Relation): Sql {
    if (relation.kind === 'source') return raw(tableName(relation));
    const { type, left, right, on } = relation;
    const second = right.kind === 'join' ? sql`(${this.relation(right)})` : this.relation(right);
    return sql`${this.relation(left)} ${raw(type)} JOIN ${second} ${on ? sql`ON ${this.expr(on)}` : NOTHING}`;
  }

  private node(expr: Expr): Sql {
    // An overflow reaches the end of a chain of arithmetic, and does no harm where a real number is wanted anyway.
    const tolerant =
      canOverflow(expr) || [expr, ...expr.args].some(({ type }) => type === 'double' || type === 'float');
    const args = expr.args.map((arg) => (tolerant && canOverflow(arg) ? this.node(arg) : this.expr(arg)));
    switch (expr.kind) {
      case 'literal':
        return sql`${toParam(expr.value)}`;
      case 'column':
        return raw(`${tableName(expr.source)}.${columnName(expr.index)}`);
      case 'function': {
        const isConstantShape = (arg: Expr): boolean => arg.kind === 'literal' && Array.isArray(arg.value);
        const given = args.map((arg, index) => (isConstantShape(expr.args[index]) ? sql`constant_shape(${arg})` : arg));
        return sql`${raw(`adql_${expr.name}`)}(${join(given)})`;
      }
      case 'aggregate': {
        const given = args.length > 0 ? join(args) : raw('*');
        return sql`${raw(expr.name)}(${raw(expr.distinct ? 'DISTINCT ' : '')}${given})`;
      }
      case 'subquery': {
        const rows = this.select(expr.select);
        if (expr.form === 'exists') return sql`EXISTS (${rows})`;
        if (expr.form === 'in') return sql`(${args[0]} IN (SELECT v0 FROM (${rows})))`;
        return sql`(SELECT sole_value(COUNT(*), MIN(v0)) FROM (${rows}))`;
      }
      case 'operator':
        return operation(expr.name, args);
    }
  }
}

/** The condition by which SQLite finds the rows of either table of a link from one of the other. */
function paired({ kind, anchor, target }: Link): Sql {
  const [a, t, pairs] = [tableName(anchor), tableName(target), pairsTableName(target)];
  if (kind === 'near') return raw(`${t}.${ANCHOR_COLUMN} = ${a}.n`);
  const targets = `SELECT ${TARGET_COLUMN} FROM ${pairs} WHERE ${ANCHOR_COLUMN} = ${a}.n`;
  const anchors = `SELECT ${ANCHOR_COLUMN} FROM ${pairs} WHERE ${TARGET_COLUMN} = ${t}.n`;
  return raw(`${t}.n IN (${targets}) AND ${a}.n IN (${anchors})`);
}

/** SQLite's integer arithmetic turns to floating point, silently, when it overflows. */
function canOverflow(expr: Expr): boolean {
  return expr.kind === 'operator' && expr.type === 'long' && ['+', '-', '*', 'DIV'].includes(expr.name);
}

function operation(name: Extract<Expr, { kind: 'operator' }>['name'], args: readonly Sql[]): Sql {
  const [a, b, c] = args;
  switch (name) {
    case 'AND':
    case 'OR': {
      if (args.length === 1) return a;
      // In halves, because SQLite takes an expression only 1,000 deep.
      const middle = args.length >> 1;
      return sql`(${operation(name, args.slice(0, middle))} ${raw(name)} ${operation(name, args.slice(middle))})`;
    }
    case 'NOT':
      return sql`(NOT ${a})`;
    case 'IS NULL':
      return sql`(${a} IS NULL)`;
    case 'IN':
      return sql`(${a} IN (${join(args.slice(1))}))`;
    case 'BETWEEN':
      return sql`(${a} BETWEEN ${b} AND ${c})`;
    case 'COALESCE':
      return sql`COALESCE(${join(args)})`;
    case 'CASE':
      return sql`(CASE ${branches(args)} END)`;
    case 'CASE OF':
      return sql`(CASE ${a} ${branches(args.slice(1))} END)`;
    case 'DIV':
      return sql`(${a} / ${b})`;
    case '/':
      return sql`(CAST(${a} AS REAL) / ${b})`;
    default:
      return sql`(${a} ${raw(name)} ${b})`;
  }
}

function branches(args: readonly Sql[]): Sql {
  const keyword = (k: number): string => (k === args.length - 1 ? 'ELSE' : k % 2 === 0 ? 'WHEN' : 'THEN');
  return join(
    args.map((arg, k) => sql`${raw(keyword(k))} ${arg}`),
    ' ',
  );
}
