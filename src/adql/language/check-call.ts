import { quoted } from '../../errors.js';
import { call, literal, operator } from './build.js';
import { AGGREGATES, checkAggregate } from './check-aggregate.js';
import { checkGeometry, GEOMETRY_CALLS } from './check-geometry.js';
import { checkInUnit } from './check-unit.js';
import { USER_FUNCTIONS } from './check-user-function.js';
import type { Expr, Type } from './checked.js';
import type { FunctionName } from './functions.js';
import { chosenFrom } from './ids.js';
import { errorAt, unsupported } from './place.js';
import type { Call, Expression } from './syntax.js';
import { alternatives, type Kind, need, type Operand } from './types.js';

interface Signature {
  readonly params: readonly Kind[];
  /** How many of the last parameters may be left out. */
  readonly optional?: number;
  /** Without it, whole numbers give a whole number. */
  readonly result?: Type;
}

const REAL: Signature = { params: ['a number'], result: 'double' };
const REAL_OF_TWO: Signature = { params: ['a number', 'a number'], result: 'double' };
const TO_PLACES: Signature = { params: ['a number', 'a whole number'], optional: 1 };
const SIGNATURES: Partial<Record<FunctionName, Signature>> = {
  abs: { params: ['a number'] },
  acos: REAL,
  asin: REAL,
  atan: REAL,
  atan2: REAL_OF_TWO,
  ceiling: { params: ['a number'] },
  cos: REAL,
  cot: REAL,
  degrees: REAL,
  exp: REAL,
  floor: { params: ['a number'] },
  log: REAL,
  log10: REAL,
  lower: { params: ['text'], result: 'text' },
  mod: { params: ['a number', 'a number'] },
  pi: { params: [], result: 'double' },
  power: REAL_OF_TWO,
  radians: REAL,
  // The standard leaves the meaning of the seed undefined.
  rand: { params: ['a whole number'], optional: 1, result: 'double' },
  round: TO_PLACES,
  sin: REAL,
  sqrt: REAL,
  tan: REAL,
  truncate: TO_PLACES,
  upper: { params: ['text'], result: 'text' },
};

const INTEGER_BITS = new Map([
  ['SMALLINT', 16n],
  ['INTEGER', 32n],
  ['INT', 32n],
  ['BIGINT', 64n],
]);

export function checkCall(node: Call, operands: readonly Operand[]): Expr {
  const { name, at } = node;
  const aggregate = AGGREGATES.find((known) => known === name);
  if (aggregate) return checkAggregate(aggregate, node, operands);
  if (node.distinct) throw errorAt(at, 'DISTINCT belongs only in an aggregate, such as COUNT.');
  if (GEOMETRY_CALLS.includes(name)) return checkGeometry(node, operands);
  const userFunction = USER_FUNCTIONS.get(name);
  if (userFunction) return userFunction(node, operands);
  if (name === 'IN_UNIT') return checkInUnit(node, operands);
  if (name === 'COALESCE') {
    needCount(node, 1, Infinity);
    for (const operand of operands) need('a number or text', operand, name);
    const { type, values } = alternatives(operands, name);
    return values.length === 1 ? values[0] : chosenFrom(values, operator(name, values, type));
  }

  const known = name.toLowerCase() as FunctionName;
  const signature = Object.hasOwn(SIGNATURES, known) ? SIGNATURES[known] : undefined;
  if (!signature) throw unsupported(at, `the function ${quoted(name)}`);
  const { params, optional = 0, result } = signature;
  needCount(node, params.length - optional, params.length);
  const args = operands.map((operand, index) => need(params[index], operand, name));
  return call(known, result ?? (args.every(({ type }) => type === 'long') ? 'long' : 'double'), args);
}

export function needCount({ name, args, at }: Call, least: number, most = least): void {
  if (args.length >= least && args.length <= most) return;
  const count = least === most ? least : `${least} or ${most === Infinity ? 'more' : most}`;
  throw errorAt(at, `${name} takes ${count} argument${count === 1 ? '' : 's'}, not ${args.length}.`);
}

export function checkCast({ type, length, at }: Extract<Expression, { kind: 'cast' }>, operand: Operand): Expr {
  const value = need('a number or text', operand, 'CAST');
  if (type === 'CHAR' || type === 'VARCHAR') {
    const text = value.type === 'boolean' ? call('flag', 'long', [value]) : value;
    return call('toText', 'text', length === undefined ? [text] : [text, literal(BigInt(length))]);
  }
  const bits = INTEGER_BITS.get(type);
  if (length === undefined) {
    if (bits) return chosenFrom([value], call('toInteger', 'long', [value, literal(bits)]));
    if (type === 'DOUBLE' || type === 'FLOAT') return call('toDouble', 'double', [value]);
    if (type === 'REAL') return call('toFloat', 'float', [call('toDouble', 'double', [value])]);
  }
  throw unsupported(at, `CAST to ${quoted(length === undefined ? type : `${type}(${length})`)}`);
}
