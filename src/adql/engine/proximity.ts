import type { CatalogShape } from '../../store/descriptor.js';
import { arithmetic, numberOf } from '../language/build.js';
import type { Expr, QuerySource } from '../language/checked.js';

export type PositionExpr = readonly [lon: Expr, lat: Expr];

/** A condition that can hold only if two positions are within `radius` degrees. */
interface Proximity {
  readonly positions: readonly [PositionExpr, PositionExpr];
  readonly radius: Expr;
}

/** Knows CONTAINS with a circle, and each way of bounding a DISTANCE from above. */
export function proximityOf(condition: Expr): Proximity | undefined {
  const { args } = condition;
  if (condition.kind === 'function') return condition.name === 'inCircle' ? between(args, args[4]) : undefined;
  if (condition.kind !== 'operator') return undefined;
  switch (condition.name) {
    case '<':
    case '<=':
    case '=':
      return boundOnDistance(args[0], args[1]);
    case '>':
    case '>=':
      return boundOnDistance(args[1], args[0]);
    case 'BETWEEN':
      return boundOnDistance(args[0], args[2]);
    default:
      return undefined;
  }
}

/** Also for a distance in other units, as in `DISTANCE(...) * 3600 < 5`. */
function boundOnDistance(value: Expr, bound: Expr): Proximity | undefined {
  if (value.kind === 'function') return value.name === 'distance' ? between(value.args, bound) : undefined;
  if (value.kind !== 'operator' || value.name !== '*') return undefined;
  const factor = value.args.findIndex((arg) => (numberOf(arg) ?? 0) > 0);
  if (factor < 0) return undefined;
  return boundOnDistance(value.args[1 - factor], arithmetic('/', bound, value.args[factor]));
}

function between([lon1, lat1, lon2, lat2]: readonly Expr[], radius: Expr): Proximity {
  return {
    positions: [
      [lon1, lat1],
      [lon2, lat2],
    ],
    radius,
  };
}

/** Whether these are the columns on which a catalog is indexed. */
export function isIndexed([lon, lat]: readonly Expr[], source: QuerySource, { ra, dec }: CatalogShape['key']): boolean {
  return columnIn(source, lon) === ra && columnIn(source, lat) === dec;
}

export function columnIn(source: QuerySource, expr: Expr): number | undefined {
  return expr.kind === 'column' && expr.source === source ? expr.index : undefined;
}
