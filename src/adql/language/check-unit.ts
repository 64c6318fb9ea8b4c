// IN_UNIT, and the unit of an expression, which it needs.
import { quoted } from '../../errors.js';
import { arithmetic, literal, numberOf } from './build.js';
import { needCount } from './check-call.js';
import type { ColumnExpr, Expr } from './checked.js';
import type { FunctionName } from './functions.js';
import { errorAt } from './place.js';
import { declaredUnit } from './result-columns.js';
import type { Call } from './syntax.js';
import { need, type Operand } from './types.js';
import { conversion, NO_UNIT, parseUnit, power, product, type Unit } from './units.js';

/** The functions whose result has the unit of their first argument, and those whose result always has one unit. */
// prettier-ignore
const KEEPING: readonly FunctionName[] = [
  'abs', 'ceiling', 'floor', 'mod', 'round', 'truncate', 'toDouble', 'toFloat', 'toInteger',
];
// prettier-ignore
const FIXED: Partial<Record<FunctionName, string>> = {
  acos: 'rad', asin: 'rad', atan: 'rad', atan2: 'rad', radians: 'rad', degrees: 'deg',
  cos: '1', cot: '1', sin: '1', tan: '1', exp: '1', log: '1', log10: '1', pi: '1', rand: '1',
};

/** Subqueries can use one expression any number of times. */
const found = new WeakMap<Expr, Unit | undefined>();

/** A product with a constant, so that a bound on a converted DISTANCE still reaches an index. */
export function checkInUnit(node: Call, operands: readonly Operand[]): Expr {
  needCount(node, 2);
  const value = need('a number', operands[0], node.name);
  const { expr: target, at } = operands[1];
  if (target.kind !== 'literal' || typeof target.value !== 'string') {
    throw errorAt(at, "IN_UNIT needs a unit in single quotes, such as 'arcsec'.");
  }
  const unit = target.value;
  const to = parseUnit(unit);
  if (!to) throw errorAt(at, `IN_UNIT does not know the unit ${quoted(unit)}.`);
  const from = unitOf(value);
  const declared = declaredUnit(value);
  if (!from) {
    const cause = declared
      ? `the unit ${quoted(declared)}`
      : 'the unit of this value. TAP_SCHEMA.columns gives those of columns';
    throw errorAt(operands[0].at, `IN_UNIT does not know ${cause}.`);
  }
  const factor = conversion(from, to);
  if (factor === undefined) {
    throw errorAt(node.at, `IN_UNIT cannot convert ${declared ? quoted(declared) : 'this value'} to ${quoted(unit)}.`);
  }
  return { ...arithmetic('*', value, literal(factor)), unit };
}

/** Undefined if it cannot be known. A number that is written in the query has none. */
function unitOf(expr: Expr): Unit | undefined {
  if (!found.has(expr)) found.set(expr, expr.unit ? parseUnit(expr.unit) : deriveUnit(expr));
  return found.get(expr);
}

function deriveUnit(expr: Expr): Unit | undefined {
  switch (expr.kind) {
    case 'literal':
      return expr.folded ? unitOf(expr.folded) : NO_UNIT;
    case 'column':
      return unitOfColumn(expr);
    case 'subquery':
      return unitOf(expr.select.values[0]);
    case 'aggregate':
      return expr.name === 'COUNT' ? NO_UNIT : unitOf(expr.args[0]);
    case 'function':
      return unitOfCall(expr);
    case 'operator':
      return unitOfOperation(expr);
  }
}

function unitOfColumn({ source: { origin, columns }, index }: ColumnExpr): Unit | undefined {
  if (origin.kind === 'table') return parseUnit(columns[index].unit ?? '');
  if (origin.kind === 'select') return unitOf(origin.select.values[index]);
  return sharedUnit(origin.sides.map(({ values }) => values[index]));
}

function unitOfCall(expr: Extract<Expr, { kind: 'function' }>): Unit | undefined {
  const { name, args } = expr;
  if (KEEPING.includes(name)) return unitOf(args[0]);
  if (name !== 'sqrt' && name !== 'power') return parseUnit(FIXED[name] ?? declaredUnit(expr) ?? '');
  const base = unitOf(args[0]);
  const exponent = name === 'sqrt' ? 0.5 : numberOf(args[1]);
  if (base && exponent !== undefined) return power(base, exponent);
  return base && conversion(base, NO_UNIT) === 1 ? base : undefined;
}

function unitOfOperation({ name, args }: Extract<Expr, { kind: 'operator' }>): Unit | undefined {
  if (name === '+' || name === '-' || name === 'COALESCE') return sharedUnit(args);
  if (name === 'CASE' || name === 'CASE OF') {
    const branches = args.slice(name === 'CASE' ? 0 : 1, -1);
    return sharedUnit([...branches.filter((_, k) => k % 2 === 1), args[args.length - 1]]);
  }
  if (name !== '*' && name !== '/') return undefined;
  const [a, b] = args.map(unitOf);
  return a && b && product(a, power(b, name === '*' ? 1 : -1));
}

/** The unit of values that are added, or of which one is chosen. A plain constant among them takes that of the rest. */
function sharedUnit(exprs: readonly Expr[]): Unit | undefined {
  const isPlain = (expr: Expr): boolean => {
    const unit = unitOf(expr);
    return expr.kind === 'literal' && unit !== undefined && conversion(unit, NO_UNIT) === 1;
  };
  const units = exprs.filter((expr) => !isPlain(expr)).map(unitOf);
  const first = units[0] ?? NO_UNIT;
  return units.every((unit) => unit && conversion(unit, first) === 1) ? first : undefined;
}
