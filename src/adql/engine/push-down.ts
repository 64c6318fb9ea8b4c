// Turns conditions into a region and a filter, for a catalog to apply. These may keep rows that the conditions do
// not, and never the reverse.
import { MAX_FILTER_TERMS } from '../../catalog/check-filter.js';
import type { Region } from '../../region/region.js';
import { circle, NO_SKY } from '../../region/shapes.js';
import { MARGIN_DEG } from '../../sphere/angle.js';
import type { CatalogShape } from '../../store/descriptor.js';
import { leavesOf, type Filter, type FilterValue } from '../../table/filter.js';
import { compare, numberOf } from '../language/build.js';
import type { Expr, QuerySource } from '../language/checked.js';
import { regionOfShape } from '../language/geometry.js';
import type { Placed } from './conditions.js';
import { regionOfBounds } from './coordinate-bounds.js';
import { columnIn, isIndexed, proximityOf } from './proximity.js';

type Key = CatalogShape['key'];

export interface PushedSelection {
  readonly region?: Region;
  readonly filter?: Filter;
}

interface Pushed extends PushedSelection {
  /** It keeps the very rows that the condition does. */
  readonly exact: boolean;
}

const NOTHING: Pushed = { exact: false };

/** `met` has the conditions that need no second look. Too large a filter is left to the scratch database. */
export function pushDown(
  { source, conditions }: Placed,
  key: Key,
): PushedSelection & { readonly met: readonly Expr[] } {
  const met: Expr[] = [];
  let terms = 0;
  const parts = conditions.map(({ expr, padded }) => {
    const pushed = translate(expr, false, source, key);
    const leaves = leavesOf(pushed.filter);
    terms += leaves.reduce((sum, leaf) => sum + (leaf.op === 'in' ? leaf.values.length : 1), 0);
    if (terms > MAX_FILTER_TERMS || (padded && leaves.some(({ op }) => op === 'isNull'))) {
      return { region: pushed.region, exact: false };
    }
    if (pushed.exact && !padded) met.push(expr);
    return pushed;
  });
  const { filter } = both(parts);
  return { region: both([...parts, { region: regionOfBounds(filter, key), exact: false }]).region, filter, met };
}

/** NOT goes down to the leaves: a wider condition, once negated, would be a narrower one. */
function translate(expr: Expr, negated: boolean, source: QuerySource, key: Key): Pushed {
  if (expr.kind === 'operator') {
    const { name, args } = expr;
    if (name === 'NOT') return translate(args[0], !negated, source, key);
    if (name === 'AND' || name === 'OR') {
      const parts = args.map((arg) => translate(arg, negated, source, key));
      return (name === 'AND') !== negated ? both(parts) : either(parts);
    }
    if (name === 'BETWEEN' && args[0].kind === 'column') {
      const parts = [compare('>=', args[0], args[1]), compare('<=', args[0], args[2])];
      return (negated ? either : both)(parts.map((part) => translate(part, negated, source, key)));
    }
  }
  // The outside of a region is nearly all of the sky, which no index narrows.
  return (negated ? undefined : spatial(expr, source, key)) ?? comparison(expr, negated, source) ?? NOTHING;
}

function spatial(expr: Expr, source: QuerySource, key: Key): Pushed | undefined {
  if (expr.kind === 'function' && expr.name === 'inPolygon') {
    const shape = expr.args[2];
    if (!isIndexed(expr.args, source, key) || shape.kind !== 'literal' || !shape.value) return undefined;
    return { region: regionOfShape(shape.value as number[]), exact: true };
  }
  const proximity = proximityOf(expr);
  const indexed = proximity?.positions.findIndex((position) => isIndexed(position, source, key)) ?? -1;
  if (!proximity || indexed < 0) return undefined;
  const [ra, dec, radius] = [...proximity.positions[1 - indexed], proximity.radius].map(numberOf);
  if (ra === undefined || dec === undefined || radius === undefined) return undefined;
  const exact = expr.kind === 'function';
  return { region: radius < 0 ? NO_SKY : circle(ra, dec, exact ? radius : radius + MARGIN_DEG), exact };
}

function comparison(expr: Expr, negated: boolean, source: QuerySource): Pushed | undefined {
  const [subject, ...others] = expr.kind === 'column' ? [expr] : expr.args;
  const column = subject && columnIn(source, subject);
  if (column === undefined || source.columns[column].array) return undefined;
  const values = others.map((other) => operandOf(other, subject));
  if (!values.every((value) => value !== undefined)) return undefined;
  const name = expr.kind === 'operator' ? expr.name : expr.kind;
  // Another archive may ignore case and trailing spaces. That can only widen an equality.
  const exact = subject.type !== 'text' || name === 'IS NULL';
  if (!exact && (negated || (name !== '=' && name !== 'IN'))) return undefined;

  const signed = (filter: Filter): Pushed => ({ filter: negated ? { op: 'not', of: filter } : filter, exact });
  switch (name) {
    case 'column':
      return signed({ op: '=', column, value: true });
    case 'IS NULL':
      return signed({ op: 'isNull', column });
    case 'IN':
      // A filter's list must be of the column's own type.
      if (subject.type === 'long' && values.some((value) => typeof value !== 'bigint')) return undefined;
      return signed({ op: 'in', column, values });
    case '=':
    case '<>':
    case '<':
    case '<=':
    case '>':
    case '>=':
      return signed({ op: name, column, value: values[0] });
    default:
      return undefined;
  }
}

/** A constant, if every database compares it with the column alike: they differ past 2^53 when the types do. */
function operandOf(constant: Expr, column: Expr): FilterValue | undefined {
  if (constant.kind !== 'literal' || constant.value === null) return undefined;
  const value = constant.value as FilterValue;
  if (column.type === 'text' || column.type === 'boolean') return constant.type === column.type ? value : undefined;
  if (column.type === 'long' && typeof value === 'bigint') return value;
  const number = numberOf(constant);
  if (number === undefined || !Number.isFinite(number)) return undefined;
  if (column.type === 'long' && Number.isSafeInteger(number)) return BigInt(number);
  const sameType = column.type !== 'long' && typeof value === 'number';
  return sameType || Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : undefined;
}

function both(parts: readonly Pushed[]): Pushed {
  const regions = parts.flatMap(({ region }) => region ?? []);
  const filters = parts.flatMap(({ filter }) => filter ?? []);
  return {
    region: regions.length > 1 ? { kind: 'intersection', parts: regions } : regions[0],
    filter: filters.length > 1 ? { op: 'and', parts: filters } : filters[0],
    exact: parts.every(({ exact }) => exact),
  };
}

function either(parts: readonly Pushed[]): Pushed {
  const regions = parts.flatMap(({ region }) => region ?? []);
  const filters = parts.flatMap(({ filter }) => filter ?? []);
  return {
    region: regions.length === parts.length ? { kind: 'union', parts: regions } : undefined,
    filter: filters.length === parts.length ? { op: 'or', parts: filters } : undefined,
    exact: parts.every(({ exact }) => exact) && (regions.length === 0 || filters.length === 0),
  };
}
