import { badInput, limitExceeded, quoted } from '../errors.js';
import { DECIMAL } from '../table/decimal.js';
import type { Column } from '../table/table.js';
import { parseLong } from '../table/ids.js';
import type { Comparison, Filter, FilterValue } from '../table/filter.js';
import { phrase, option } from '../vocabulary.js';
import type { Catalog } from './catalog.js';
import { columnIndex } from './columns.js';

const COMPARISONS = { eq: '=', ne: '<>', lt: '<', lte: '<=', gt: '>', gte: '>=' } as const;

/** The `Filter` of the GraphQL schema. */
export type FilterInput = { readonly [name in keyof typeof COMPARISONS]?: unknown } & {
  readonly column?: string | null;
  readonly in?: readonly unknown[] | null;
  readonly isNull?: boolean | null;
  readonly and?: readonly FilterInput[] | null;
  readonly or?: readonly FilterInput[] | null;
  readonly not?: FilterInput | null;
};

/** With the ranges of a scan and the padding of lists, this stays within what SQLite binds to one statement. */
export const MAX_FILTER_TERMS = 10_000;

const WHERE = option('where');

/** Checks a user's filter against a catalog's columns. */
export function checkFilter(
  input: FilterInput | null | undefined,
  catalog: Catalog,
  maxDepth: number,
): Filter | undefined {
  let terms = 0;
  const spend = (count: number): void => {
    terms += count;
    if (terms > MAX_FILTER_TERMS)
      throw limitExceeded(
        phrase`${WHERE}: a filter may have ${MAX_FILTER_TERMS} conditions and values. Split the query.`,
      );
  };
  const check = (part: FilterInput, depth: number): Filter => {
    if (depth > maxDepth) throw limitExceeded(phrase`${WHERE}: filters may be nested ${maxDepth} deep.`);
    const parts = columnConditions(part, catalog);
    spend(Math.max(1, parts.length) + (part.in?.length ?? 0));
    for (const op of ['and', 'or'] as const) {
      if (part[op]) parts.push({ op, parts: part[op].map((inner) => check(inner, depth + 1)) });
    }
    if (part.not) parts.push({ op: 'not', of: check(part.not, depth + 1) });
    return parts.length === 1 ? parts[0] : { op: 'and', parts };
  };
  return input ? check(input, 1) : undefined;
}

function columnConditions(input: FilterInput, catalog: Catalog): Filter[] {
  const comparisons = (Object.entries(COMPARISONS) as [keyof typeof COMPARISONS, Comparison][]).filter(
    ([name]) => input[name] !== undefined,
  );
  const anyGiven = comparisons.length > 0 || input.in != null || input.isNull != null;
  if (input.column == null) {
    if (anyGiven) throw badInput(phrase`${WHERE}: a comparison needs a \`column\` beside it.`);
    return [];
  }
  const column = columnIndex(catalog, input.column);
  if (!anyGiven)
    throw badInput(
      phrase`${WHERE}: the column ${quoted(input.column)} needs a comparison, such as eq, lt, in or isNull.`,
    );
  const definition = catalog.shape.columns[column];
  const parts: Filter[] = comparisons.map(([name, op]) => ({ op, column, value: operand(input[name], definition) }));
  if (input.in)
    parts.push(
      membership(
        column,
        input.in.map((value) => operand(value, definition)),
      ),
    );
  if (input.isNull != null)
    parts.push(input.isNull ? { op: 'isNull', column } : { op: 'not', of: { op: 'isNull', column } });
  return parts;
}

/** One double in a list of 64-bit integers would have MySQL compare them all as doubles. */
function membership(column: number, values: FilterValue[]): Filter {
  const integers = values.filter((value) => typeof value === 'bigint');
  return { op: 'in', column, values: integers.length > 0 ? integers : values };
}

function operand(value: unknown, { name, type, array }: Column): FilterValue {
  const refuse = (wanted: string): Error =>
    badInput(
      phrase`${WHERE}: the column ${quoted(name)} is compared with ${wanted}, not ${JSON.stringify(value).slice(0, 80)}.`,
    );
  if (array)
    throw badInput(phrase`${WHERE}: the column ${quoted(name)} holds arrays, and can only be tested with isNull.`);
  if (value === null)
    throw badInput(phrase`${WHERE}: nothing equals or differs from null. Test the column ${quoted(name)} with isNull.`);
  if (type === 'text' || type === 'boolean') {
    if (typeof value !== (type === 'text' ? 'string' : 'boolean'))
      throw refuse(type === 'text' ? 'text' : 'true or false');
    return value as string | boolean;
  }
  const number = typeof value === 'string' && DECIMAL.test(value) ? Number(value) : value;
  if (typeof number !== 'number') throw refuse('a number');
  if (type !== 'long') return number;
  const exact = typeof value === 'string' ? parseLong(value) : undefined;
  if (exact !== undefined) return exact;
  if (Number.isSafeInteger(number)) return BigInt(number);
  if (Math.abs(number) <= 2 ** 53 - 1 || Math.abs(number) > 2 ** 63) return number;
  throw refuse('the digits of a 64-bit integer in a string, because a number past 2^53 has lost some');
}

/** A guess at the share of rows that pass, with System R's constants. It only orders a plan. */
export function selectivity(filter: Filter | undefined): number {
  switch (filter?.op) {
    case undefined:
      return 1;
    case 'and':
      return filter.parts.reduce((share, part) => share * selectivity(part), 1);
    case 'or':
      return 1 - filter.parts.reduce((share, part) => share * (1 - selectivity(part)), 1);
    case 'not':
      return 1 - selectivity(filter.of);
    case 'in':
      return Math.min(0.5, filter.values.length / 10);
    case '=':
    case 'isNull':
      return 1 / 10;
    case '<>':
      return 9 / 10;
    default:
      return 1 / 3;
  }
}
