export type Comparison = '=' | '<>' | '<' | '<=' | '>' | '>=';

/** Text for a text column, a boolean for a boolean one, a number or bigint for the rest. */
export type FilterValue = boolean | bigint | number | string;

/** A checked condition on columns, which it knows by index. It has SQL's three truth values. */
export type Filter =
  | { readonly op: 'and' | 'or'; readonly parts: readonly Filter[] }
  | { readonly op: 'not'; readonly of: Filter }
  | { readonly op: 'isNull'; readonly column: number }
  | { readonly op: 'in'; readonly column: number; readonly values: readonly FilterValue[] }
  | { readonly op: Comparison; readonly column: number; readonly value: FilterValue };

/** The conditions on single columns that a filter is made of. */
export function leavesOf(filter?: Filter): Extract<Filter, { column: number }>[] {
  if (!filter) return [];
  return 'parts' in filter ? filter.parts.flatMap(leavesOf) : filter.op === 'not' ? leavesOf(filter.of) : [filter];
}

export function columnsOfFilter(filter?: Filter): number[] {
  return [...new Set(leavesOf(filter).map(({ column }) => column))];
}
