// Chooses how each positional join is run: which table gives the positions, and which is searched about them.
import type { CatalogShape } from '../../store/descriptor.js';
import type { Expr, QuerySource } from '../language/checked.js';
import { columnsOf } from '../language/walk.js';
import { dependsOnlyOn, type Placed } from './conditions.js';
import { isIndexed, type PositionExpr, proximityOf } from './proximity.js';

/** The target's table holds only rows near those of the anchor: a copy for each, marked with the anchor's number. */
export interface Link {
  readonly condition: Expr;
  readonly anchor: QuerySource;
  readonly target: QuerySource;
  readonly anchorPosition: PositionExpr;
  readonly targetPosition: PositionExpr;
  /** A constant, or from the anchor's row. */
  readonly radius: Expr;
  /** The target is a catalog, and these are the positions in its index. */
  readonly indexed: boolean;
}

interface Linkable extends Placed {
  readonly key?: CatalogShape['key'];
  /** Rows, roughly. */
  readonly size: number;
}

/** In an order in which they can be run: no table is an anchor before it has been a target. */
export function chooseLinks(tables: readonly Linkable[]): Link[] {
  const possible = tables.flatMap(linksTo);
  // Start from a table that nothing leads to; else from one with no index to lose; else from the smallest.
  const rank = ({ source, size }: Linkable): [number, number] => {
    const incoming = possible.filter(({ target }) => target === source);
    return incoming.some(({ indexed }) => indexed) ? [2, size] : [incoming.length > 0 ? 1 : 0, -size];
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

function linksTo({ source: target, conditions, key }: Linkable): Link[] {
  const links = conditions.flatMap(({ expr: condition }) => {
    const proximity = proximityOf(condition);
    if (!proximity) return [];
    const { positions, radius } = proximity;
    return [0, 1].flatMap((side) => {
      const [targetPosition, anchorPosition] = [positions[side], positions[1 - side]];
      const anchor = columnsOf(anchorPosition)[0]?.source;
      const fits =
        anchor &&
        anchor !== target &&
        [...anchorPosition, radius].every((expr) => dependsOnlyOn(expr, anchor)) &&
        targetPosition.every((expr) => dependsOnlyOn(expr, target)) &&
        // A row of NULLs has no copy and no number, so it must fail the condition.
        [targetPosition, anchorPosition].every(isMissingWithItsRow);
      const indexed = key !== undefined && isIndexed(targetPosition, target, key);
      return fits ? [{ condition, anchor, target, anchorPosition, targetPosition, radius, indexed }] : [];
    });
  });
  return links.sort((a, b) => Number(b.indexed) - Number(a.indexed));
}

function isMissingWithItsRow(position: readonly Expr[]): boolean {
  return position.some((expr) => {
    if (expr.kind === 'column') return true;
    const passesNulls = expr.kind === 'function' || (expr.kind === 'operator' && '+-*/'.includes(expr.name));
    return passesNulls && isMissingWithItsRow(expr.args);
  });
}
