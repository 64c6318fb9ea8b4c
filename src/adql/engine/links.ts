// Chooses how each join by position or by id is run: which table is read first, and which is searched for its rows.
import type { CatalogShape } from '../../store/descriptor.js';
import type { Expr, QuerySource } from '../language/checked.js';
import { columnsOf } from '../language/walk.js';
import { dependsOnlyOn, type Placed } from './conditions.js';
import { columnIn, isIndexed, type PositionExpr, proximityOf } from './proximity.js';
import { radiusBound } from './radius-bound.js';

/** Finding a row by its id costs about as much as copying this many to the scratch database. */
const ID_COST = 8;

interface LinkBase {
  readonly condition: Expr;
  readonly anchor: QuerySource;
  readonly target: QuerySource;
}

/**
 * `near`: the target is a catalog, searched by its index. Its table holds only rows near those of the anchor: a copy for
 * each, marked with the anchor's number. `pairs`: its table is whole, and another has the numbers of the rows that are near.
 */
export interface PositionLink extends LinkBase {
  readonly kind: 'near' | 'pairs';
  readonly anchorPosition: PositionExpr;
  readonly targetPosition: PositionExpr;
  /** It has a `radiusBound`. */
  readonly radius: Expr;
}

/** The target is a catalog, and its table holds only the rows whose ids the anchor's rows give. */
export interface IdLink extends LinkBase {
  readonly kind: 'ids';
  readonly id: Expr;
}

export type Link = PositionLink | IdLink;

interface Linkable extends Placed {
  readonly key?: CatalogShape['key'];
  readonly findsIds?: boolean;
  /** Rows, roughly. */
  readonly size: number;
}

/** In an order in which they can be run: no table is an anchor before it has been a target. */
export function chooseLinks(tables: readonly Linkable[]): Link[] {
  const byPosition = tables.flatMap(positionLinksTo);
  // A radius that must be bounded widens the search, so the other way round is better where there is one.
  const isTight = ({ radius, anchor }: PositionLink): boolean => dependsOnlyOn(radius, anchor);
  const tight = new Set(byPosition.filter(isTight).map(({ condition }) => condition));
  const possible = [
    ...byPosition.filter((link) => isTight(link) || !tight.has(link.condition)),
    ...tables.flatMap((table) => idLinksTo(table, tables)),
  ];
  // Start from a table that nothing leads to; else from one with no index to lose; else from the smallest.
  const rank = ({ source, size }: Linkable): [number, number] => {
    const incoming = possible.filter(({ target }) => target === source);
    return incoming.some(({ kind }) => kind !== 'pairs') ? [2, size] : [incoming.length > 0 ? 1 : 0, -size];
  };
  const roots = tables
    .map((table) => ({ source: table.source, rank: rank(table) }))
    .sort((a, b) => a.rank[0] - b.rank[0] || a.rank[1] - b.rank[1]);

  const links: Link[] = [];
  const reached = new Set<QuerySource>();
  for (const { source } of roots) {
    reached.add(source);
    for (;;) {
      const link = possible.find(({ anchor, target }) => reached.has(anchor) && !reached.has(target));
      if (!link) break;
      links.push(link);
      reached.add(link.target);
    }
  }
  return links;
}

function positionLinksTo({ source: target, conditions, joinedBy, key }: Linkable): PositionLink[] {
  const links = [...conditions.map(({ expr }) => expr), ...joinedBy].flatMap((condition) => {
    const proximity = proximityOf(condition);
    if (!proximity) return [];
    const { positions, radius } = proximity;
    return [0, 1].flatMap((side): PositionLink[] => {
      const [targetPosition, anchorPosition] = [positions[side], positions[1 - side]];
      const anchor = columnsOf(anchorPosition)[0]?.source;
      const fits =
        anchor &&
        anchor !== target &&
        anchorPosition.every((expr) => dependsOnlyOn(expr, anchor)) &&
        targetPosition.every((expr) => dependsOnlyOn(expr, target)) &&
        radiusBound(radius, anchor, target, (expr) => expr) &&
        // A row of NULLs has no copy and no number, so it must fail the condition.
        [targetPosition, anchorPosition].every(isMissingWithItsRow);
      const isNear = key && isIndexed(targetPosition, target, key) && !joinedBy.includes(condition);
      return fits
        ? [{ kind: isNear ? 'near' : 'pairs', condition, anchor, target, anchorPosition, targetPosition, radius }]
        : [];
    });
  });
  return links.sort((a, b) => Number(b.kind === 'near') - Number(a.kind === 'near'));
}

function idLinksTo(
  { source: target, conditions, key, findsIds, size }: Linkable,
  tables: readonly Linkable[],
): IdLink[] {
  return (findsIds ? conditions : []).flatMap(({ expr: condition }) => {
    if (condition.kind !== 'operator' || condition.name !== '=') return [];
    return [0, 1].flatMap((side): IdLink[] => {
      const [own, id] = [condition.args[side], condition.args[1 - side]];
      const anchor = tables.find(({ source }) => source !== target && source === columnsOf([id])[0]?.source);
      const fits =
        anchor &&
        ID_COST * anchor.size < size &&
        columnIn(target, own) === key!.id &&
        id.type === own.type &&
        dependsOnlyOn(id, anchor.source) &&
        isMissingWithItsRow([id]);
      return fits ? [{ kind: 'ids', condition, anchor: anchor.source, target, id }] : [];
    });
  });
}

function isMissingWithItsRow(position: readonly Expr[]): boolean {
  return position.some((expr) => {
    if (expr.kind === 'column') return true;
    const passesNulls = expr.kind === 'function' || (expr.kind === 'operator' && '+-*/'.includes(expr.name));
    return passesNulls && isMissingWithItsRow(expr.args);
  });
}
