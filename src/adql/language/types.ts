import { call } from './build.js';
import { type Expr, isGeometry, isNumeric, type Type } from './checked.js';
import { errorAt, type Place } from './place.js';
import { readQuoted } from './quoted-constants.js';

/** A checked expression, with the place to blame if it has the wrong type. */
export interface Operand {
  readonly expr: Expr;
  readonly at: Place;
}

const KINDS = {
  'a number': isNumeric,
  'a whole number': (type: Type) => type === 'long',
  text: (type: Type) => type === 'text',
  'a condition': (type: Type) => type === 'boolean',
  'a point': (type: Type) => type === 'point',
  'a point, circle or polygon': isGeometry,
  'a number or text': (type: Type) => type !== 'list' && !isGeometry(type),
};

export type Kind = keyof typeof KINDS;

function describe(type: Type): string {
  if (isNumeric(type)) return type === 'long' ? 'a whole number' : 'a floating-point number';
  return type === 'text' ? 'text' : type === 'boolean' ? 'a condition' : type === 'list' ? 'an array' : `a ${type}`;
}

/** `user` is the function, operator or clause that needs it. NULL is of every kind. */
export function need(kind: Kind, { expr, at }: Operand, user: string): Expr {
  if (expr.type === 'null' || KINDS[kind](expr.type)) return expr;
  const hint = expr.kind === 'function' && expr.name === 'flag' ? ' Write 1 = before it.' : '';
  throw errorAt(at, `${user} needs ${kind}, but this is ${describe(expr.type)}.${hint}`);
}

/** The type that can hold all of the operands. A boolean counts as 0 or 1. */
export function commonType(operands: readonly Operand[], user: string): Type {
  let common: Type = 'null';
  for (const { expr, at } of operands) {
    const pair: Type[] = [common, expr.type];
    if (common === 'null' || expr.type === common) common = expr.type;
    else if (expr.type === 'null') continue;
    else if (pair.every((type) => type === 'long' || type === 'boolean')) common = 'long';
    else if (pair.every((type) => isNumeric(type) || type === 'boolean')) common = 'double';
    else throw errorAt(at, `${user} cannot mix ${describe(common)} with ${describe(expr.type)}.`);
  }
  return common;
}

export function comparable(operands: readonly Operand[], user: string): Expr[] {
  for (const operand of operands) need('a number or text', operand, user);
  const read = readQuoted(operands);
  commonType(read, user);
  return read.map(({ expr }) => expr);
}

/** Values of which any may be the result, as in COALESCE, brought to one type. */
export function alternatives(operands: readonly Operand[], user: string): { type: Type; values: Expr[] } {
  const read = readQuoted(operands);
  const type = commonType(read, user);
  return { type, values: read.map(({ expr }) => widen(expr, type)) };
}

/** To a type that `commonType` gave. */
export function widen(expr: Expr, type: Type): Expr {
  if (expr.type === type) return expr;
  return type === 'double' && expr.type !== 'float' ? call('toDouble', type, [expr]) : { ...expr, type };
}
