import { compareText } from './ids.js';
import type { Comparison, Filter, FilterValue } from './filter.js';
import { valueAt } from './value-at.js';
import { isPresent, type ColumnVector } from './vector.js';

/** Null is SQL's unknown. */
type Test = (row: number) => boolean | null;

const HOLDS: Record<Comparison, (order: number) => boolean> = {
  '=': (order) => order === 0,
  '<>': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

function compare(a: FilterValue, b: FilterValue): number {
  return typeof a === 'string' ? compareText(a, b as string) : a < b ? -1 : a > b ? 1 : 0;
}

/** A filter over rows in memory, with the answers that a database gives. */
export function evaluateFilter(filter: Filter, vectors: readonly ColumnVector[]): Test {
  switch (filter.op) {
    case 'and':
    case 'or': {
      const tests = filter.parts.map((part) => evaluateFilter(part, vectors));
      const decisive = filter.op === 'or';
      return (row) => {
        let result: boolean | null = !decisive;
        for (const test of tests) {
          const answer = test(row);
          if (answer === decisive) return decisive;
          if (answer === null) result = null;
        }
        return result;
      };
    }
    case 'not': {
      const test = evaluateFilter(filter.of, vectors);
      return (row) => {
        const answer = test(row);
        return answer === null ? null : !answer;
      };
    }
    case 'isNull':
      return (row) => !isPresent(vectors[filter.column], row);
    case 'in': {
      const values = new Set(filter.values);
      return values.size === 0 ? () => false : known(vectors[filter.column], (value) => values.has(value));
    }
    default: {
      const holds = HOLDS[filter.op];
      return known(vectors[filter.column], (value) => holds(compare(value, filter.value)));
    }
  }
}

function known(vector: ColumnVector, test: (value: FilterValue) => boolean): Test {
  return (row) => {
    const value = valueAt(vector, row);
    return value === null ? null : test(value as FilterValue);
  };
}
