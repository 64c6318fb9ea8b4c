// A constant in quotes takes the type of what it is compared with, as it does in the archives that run on PostgreSQL.
import { quoted } from '../../errors.js';
import { DECIMAL } from '../../table/decimal.js';
import { literal } from './build.js';
import { type Expr, isNumeric, type Type } from './checked.js';
import { longOfText } from './functions.js';
import { errorAt, type Place } from './place.js';
import type { Operand } from './types.js';

const TRUE = /^(true|t|yes|y|on|1)$/i;
const FALSE = /^(false|f|no|n|off|0)$/i;

/** Reads the constant texts among the operands as booleans or numbers, if that is what all the others are. */
export function readQuoted(operands: readonly Operand[]): readonly Operand[] {
  const types = operands.flatMap(({ expr }) => (textOf(expr) !== undefined || expr.type === 'null' ? [] : [expr.type]));
  if (types.length === 0 || !types.every((type) => type === 'boolean' || isNumeric(type))) return operands;
  const type = types.find((other) => other === 'boolean') ?? types.find((other) => other !== 'long') ?? 'long';
  return operands.map(({ expr, at }) => {
    const text = textOf(expr);
    return { expr: text === undefined ? expr : constantOf(text.trim(), type, at), at };
  });
}

function textOf(expr: Expr): string | undefined {
  return expr.kind === 'literal' && typeof expr.value === 'string' ? expr.value : undefined;
}

function constantOf(text: string, type: Type, at: Place): Expr {
  if (type === 'boolean') {
    if (TRUE.test(text) || FALSE.test(text)) return literal(TRUE.test(text));
    throw errorAt(at, `${quoted(text)} stands for a boolean here. Write 'True' or 'False'.`);
  }
  const whole = longOfText(text);
  if (whole !== undefined) return literal(whole);
  if (type !== 'long' && DECIMAL.test(text) && Number.isFinite(Number(text))) return literal(Number(text));
  throw errorAt(
    at,
    `${quoted(text)} stands for ${type === 'long' ? 'an integer of 64 bits' : 'a number'} here, but is not one.`,
  );
}
