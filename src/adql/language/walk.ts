import type { CheckedSelect, ColumnExpr, Expr, Relation, QuerySource } from './checked.js';

export function sourcesOf(relation: Relation): QuerySource[] {
  return relation.kind === 'source' ? [relation] : [...sourcesOf(relation.left), ...sourcesOf(relation.right)];
}

/** Every expression that stands directly in a SELECT. */
export function expressionsOf(select: CheckedSelect): Expr[] {
  const { values, from, where, groupBy = [], having, orderBy } = select;
  const all = [...values, ...conditionsOf(from), where, ...groupBy, having, ...orderBy.map(({ value }) => value)];
  return all.filter((expr) => expr !== undefined);
}

function conditionsOf(relation: Relation): (Expr | undefined)[] {
  if (relation.kind === 'source') return [];
  return [...conditionsOf(relation.left), ...conditionsOf(relation.right), relation.on];
}

/** The expressions and all their parts, each once though it be shared, without entering subqueries. */
export function partsOf(exprs: readonly Expr[]): Expr[] {
  const parts = new Set(exprs);
  for (const { args } of parts) for (const arg of args) parts.add(arg);
  return [...parts];
}

/** The columns that the expressions read. Of a subquery, those that it takes from the queries around it. */
export function columnsOf(exprs: readonly Expr[]): ColumnExpr[] {
  return partsOf(exprs).flatMap((part) =>
    part.kind === 'column' ? [part] : part.kind === 'subquery' ? outerColumnsOf(part.select) : [],
  );
}

export function outerColumnsOf(select: CheckedSelect): ColumnExpr[] {
  const own = sourcesOf(select.from);
  return columnsOf(expressionsOf(select)).filter(({ source }) => !own.includes(source));
}

const writtenSizes = new WeakMap<Expr, number>();

/** How many terms its SQL will have. A computed point is written twice, once for each of its coordinates. */
export function writtenSize(expr: Expr): number {
  if (expr.kind === 'literal' || expr.kind === 'column') return 1;
  const parts = expr.kind === 'subquery' ? [...expr.args, ...expressionsOf(expr.select)] : expr.args;
  if (!writtenSizes.has(expr))
    writtenSizes.set(
      expr,
      parts.reduce((sum, part) => sum + writtenSize(part), 1),
    );
  return writtenSizes.get(expr)!;
}

export function conjunctsOf(condition?: Expr): Expr[] {
  if (!condition) return [];
  return condition.kind === 'operator' && condition.name === 'AND' ? condition.args.flatMap(conjunctsOf) : [condition];
}

export function isSame(a: Expr, b: Expr): boolean {
  if (a === b) return true;
  if (a.kind === 'subquery' || a.kind !== b.kind || a.args.length !== b.args.length) return false;
  return labelOf(a) === labelOf(b) && a.args.every((arg, index) => isSame(arg, b.args[index]));
}

function labelOf(expr: Expr): string {
  switch (expr.kind) {
    case 'literal':
      return `${expr.type} ${String(expr.value)}`;
    case 'column':
      return `${expr.source.id} ${expr.index}`;
    case 'aggregate':
      return `${expr.name} ${expr.distinct}`;
    case 'subquery':
      return expr.form;
    default:
      return expr.name;
  }
}
