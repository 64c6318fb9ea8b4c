// Makes the nodes of a checked tree, folding those whose arguments are constants.
import type { Value } from '../../table/table.js';
import { type Expr, type Operator, type QuerySource, type Type, typeOfColumn } from './checked.js';
import { applyFunction, checkedLong, type FunctionName } from './functions.js';
import { isIdColumn } from './ids.js';
import type { Place } from './place.js';
import type { Arithmetic, ComparisonOperator } from './syntax.js';

const TYPES: Readonly<Record<string, Type>> = { boolean: 'boolean', bigint: 'long', number: 'double', string: 'text' };

const MIRRORED = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

/** Shared, as a query may have 250,000 constants. */
const NO_ARGS = [] as const;

export function literal(value: Value, type: Type = TYPES[typeof value] ?? 'null'): Expr {
  return { kind: 'literal', type, value, args: NO_ARGS };
}

export function columnOf(source: QuerySource, index: number, at: Place): Expr {
  const type = typeOfColumn(source.columns[index]);
  return { kind: 'column', type, isId: isIdColumn(source, index), source, index, at, args: [] };
}

/** The value of a constant number. */
export function numberOf(expr: Expr): number | undefined {
  if (expr.kind !== 'literal') return undefined;
  return typeof expr.value === 'number' || typeof expr.value === 'bigint' ? Number(expr.value) : undefined;
}

export function call(name: FunctionName, type: Type, args: readonly Expr[]): Expr {
  const expr: Expr = { kind: 'function', name, type, args };
  const values = valuesOf(args);
  return values && name !== 'rand' ? fold(expr, applyFunction(name, values)) : expr;
}

export function operator(name: Operator, args: readonly Expr[], type: Type = 'boolean'): Expr {
  return { kind: 'operator', name, type, args };
}

export function allOf(conditions: readonly Expr[]): Expr | undefined {
  return conditions.length > 1 ? operator('AND', conditions) : conditions[0];
}

/** Its division is always real: a radius of 1/3600 must not be 0. */
export function arithmetic(name: Arithmetic, a: Expr, b: Expr): Expr {
  const type = name !== '/' && a.type === 'long' && b.type === 'long' ? 'long' : 'double';
  const values = valuesOf([a, b]);
  const expr = operator(name, [a, b], type);
  if (!values) return expr;
  if (values.includes(null)) return fold(expr, null);
  if (type === 'long') {
    const [x, y] = values as bigint[];
    return fold(expr, checkedLong(name === '+' ? x + y : name === '-' ? x - y : x * y));
  }
  const [x, y] = values.map(Number);
  const result = name === '+' ? x + y : name === '-' ? x - y : name === '*' ? x * y : y === 0 ? NaN : x / y;
  return fold(expr, Number.isNaN(result) ? null : result);
}

/** What `/` means in a query. An id's quotient counts as an id, so that a HEALPix cell / 4 is its parent. */
export function quotient(a: Expr, b: Expr): Expr {
  return a.isId && b.type === 'long' ? { ...operator('DIV', [a, b], 'long'), isId: true } : arithmetic('/', a, b);
}

export function like(text: Expr, pattern: Expr, ignoringCase: boolean): Expr {
  const cased = (arg: Expr): Expr => (ignoringCase ? call('lower', 'text', [arg]) : arg);
  return operator('GLOB', [cased(text), call('globOfLike', 'text', [cased(pattern)])]);
}

/** The expression, with `fallback` wherever it is missing. */
export function orElse(expr: Expr, fallback: Value): Expr {
  if (expr.kind !== 'literal') return operator('COALESCE', [expr, literal(fallback)], expr.type);
  return expr.value === null ? literal(fallback) : expr;
}

/** IS TRUE or IS FALSE, which is never NULL. For a column it takes a form that a catalog can filter by. */
export function isSurely(truth: boolean, condition: Expr): Expr {
  const test = truth ? condition : operator('NOT', [condition]);
  if (condition.kind !== 'column') return orElse(test, false);
  return operator('AND', [test, operator('NOT', [operator('IS NULL', [condition])])]);
}

/** Puts a constant on the right, and turns `1 = CONTAINS(...)` and its like back into the condition. */
export function compare(name: ComparisonOperator, a: Expr, b: Expr): Expr {
  if (a.kind === 'literal' && b.kind !== 'literal') return compare(MIRRORED[name], b, a);
  const constant = numberOf(b);
  if (a.kind === 'function' && a.name === 'flag' && constant !== undefined) {
    const [ifFalse, ifTrue] = [0, 1].map((flag) => holds(name, flag, constant));
    if (ifFalse !== ifTrue) return ifTrue ? a.args[0] : operator('NOT', a.args);
  }
  return operator(name, [a, b]);
}

function fold(expr: Expr, value: Value): Expr {
  return { kind: 'literal', type: expr.type, value, args: [], folded: expr };
}

function holds(name: ComparisonOperator, x: number, y: number): boolean {
  return x === y ? name.includes('=') : name.includes(x < y ? '<' : '>');
}

function valuesOf(exprs: readonly Expr[]): Value[] | undefined {
  return exprs.every((expr) => expr.kind === 'literal') ? exprs.map(({ value }) => value) : undefined;
}
