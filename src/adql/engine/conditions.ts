// Which conditions may be applied to a table before it is joined.
import { allOf } from '../language/build.js';
import type { CheckedSelect, Expr, Relation, QuerySource } from '../language/checked.js';
import type { JoinType } from '../language/syntax.js';
import { conjunctsOf, expressionsOf, partsOf } from '../language/walk.js';

/** One table of a query, and the conditions that each of its rows must meet to appear in the result. */
export interface Placed {
  readonly source: QuerySource;
  readonly conditions: readonly Condition[];
  /** Those of the FULL JOINs above it, which take none of its rows away. */
  readonly joinedBy: readonly Expr[];
}

interface Condition {
  readonly expr: Expr;
  /**
   * An outer join lies between the table and the condition. A row taken away early then comes back as NULLs, so that
   * is safe only if NULLs fail the condition too.
   */
  readonly padded: boolean;
}

/** The tables of a SELECT, and of the subqueries in its expressions. */
export function placeConditions(select: CheckedSelect): Placed[] {
  const where = conjunctsOf(select.where).map((expr) => ({ expr, padded: false }));
  const inner = partsOf(expressionsOf(select)).flatMap((part) =>
    part.kind === 'subquery' ? placeConditions(part.select) : [],
  );
  return [...place(select.from, where), ...inner];
}

function place(relation: Relation, conditions: readonly Condition[], joinedBy: readonly Expr[] = []): Placed[] {
  if (relation.kind === 'source') return [{ source: relation, conditions, joinedBy }];
  const { type, on } = relation;
  return (['left', 'right'] as const).flatMap((side) => {
    const other = side === 'left' ? 'right' : 'left';
    const above = keeps(type, other) ? conditions.map(({ expr }) => ({ expr, padded: true })) : conditions;
    const own = keeps(type, side) ? [] : conjunctsOf(on).map((expr) => ({ expr, padded: false }));
    return place(relation[side], [...above, ...own], type === 'FULL' ? [...joinedBy, ...conjunctsOf(on)] : joinedBy);
  });
}

/** The tables that no outer join pads. The rows of a query are the sum of those from each part of such a table. */
export function unpaddedSources(relation: Relation): QuerySource[] {
  if (relation.kind === 'source') return [relation];
  return [
    ...(keeps(relation.type, 'right') ? [] : unpaddedSources(relation.left)),
    ...(keeps(relation.type, 'left') ? [] : unpaddedSources(relation.right)),
  ];
}

/** Whether a join keeps the rows of one side that have no partner. */
function keeps(type: JoinType, side: 'left' | 'right'): boolean {
  return type === 'FULL' || type === side.toUpperCase();
}

/** The same SELECT without some of the conditions of its own WHERE and ONs. */
export function withoutConditions(select: CheckedSelect, met: ReadonlySet<Expr>): CheckedSelect {
  const prune = (condition?: Expr): Expr | undefined => allOf(conjunctsOf(condition).filter((expr) => !met.has(expr)));
  const pruneJoins = (relation: Relation): Relation =>
    relation.kind === 'source'
      ? relation
      : { ...relation, left: pruneJoins(relation.left), right: pruneJoins(relation.right), on: prune(relation.on) };
  return { ...select, from: pruneJoins(select.from), where: prune(select.where) };
}

/** Whether the expression can be worked out from one row of `source`, and gives the same value each time. */
export function dependsOnlyOn(expr: Expr, source?: QuerySource): boolean {
  return partsOf([expr]).every((part) => {
    if (part.kind === 'column') return part.source === source;
    return part.kind !== 'subquery' && part.kind !== 'aggregate' && !(part.kind === 'function' && part.name === 'rand');
  });
}
