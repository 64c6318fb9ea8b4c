import type { Filter, FilterValue } from '../table/filter.js';
import { join, raw, sql, valueList, type Sql } from './sql.js';
import { encodeScalar } from './values.js';

/** `adapt` may change an operand to the form in which its column is stored. */
export function compileFilter(
  filter: Filter,
  column: (index: number) => Sql,
  adapt: (value: FilterValue, column: number) => FilterValue = (value) => value,
): Sql {
  switch (filter.op) {
    case 'and':
    case 'or': {
      const { op, parts } = filter;
      if (parts.length === 0) return raw(op === 'and' ? '(1 = 1)' : '(1 = 0)');
      if (parts.length === 1) return compileFilter(parts[0], column, adapt);
      // In halves, because SQLite takes an expression only 1,000 deep.
      const halves = [parts.slice(0, parts.length >> 1), parts.slice(parts.length >> 1)];
      const compiled = halves.map((half) => compileFilter({ op, parts: half }, column, adapt));
      return sql`(${join(compiled, op === 'and' ? ' AND ' : ' OR ')})`;
    }
    case 'not':
      return sql`(NOT ${compileFilter(filter.of, column, adapt)})`;
    case 'isNull':
      return sql`(${column(filter.column)} IS NULL)`;
    case 'in':
      if (filter.values.length === 0) return raw('(1 = 0)');
      return sql`(${column(filter.column)} IN (${valueList(filter.values.map((value) => encodeScalar(adapt(value, filter.column))))}))`;
    default:
      return sql`(${column(filter.column)} ${raw(filter.op)} ${encodeScalar(adapt(filter.value, filter.column))})`;
  }
}
