import { cellAt, type Cells } from './table.js';
import { compareText } from './ids.js';
import type { Comparison, Filter, Operand } from './filter.js';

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

function compare(a: Operand, b: Operand): number {
  return typeof a === 'string' ? compareText(a, b as string) : a < b ? -1 : a > b ? 1 : 0;
}

/** A filter over rows in memory, with the answers that a database gives. */
export function evaluateFilter(filter: Filter, cells: readonly Cells[]): Test {
  switch (filter.op) {
    case 'and':
    case 'or': {
      const tests = filter.parts.map((part) => evaluateFilter(part, cells));
      const decisive = filter.op === 'or';
      return (row) => {
        const answers = tests.map((test) => test(row));
        return answers.includes(decisive) ? decisive : answers.includes(null) ? null : !decisive;
      };
    }
    case 'not': {
      const test = evaluateFilter(filter.of, cells);
      return (row) => {
        const answer = test(row);
        return answer === null ? null : !answer;
      };
    }
    case 'isNull':
      return (row) => cellAt(cells[filter.column], row) === null;
    case 'in': {
      const values = new Set(filter.values);
      return values.size === 0 ? () => false : known(cells[filter.column], (value) => values.has(value));
    }
    default:
      return known(cells[filter.column], (value) => HOLDS[filter.op](compare(value, filter.value)));
  }
}

function known(cells: Cells, test: (value: Operand) => boolean): Test {
  return (row) => {
    const value = cellAt(cells, row);
    return value === null ? null : test(value as Operand);
  };
}
