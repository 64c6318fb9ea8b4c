// Which expressions the gateway works out itself, a column at a time. The scratch database does all others.
import type { Expr, Type } from '../../language/checked.js';
import { partsOf } from '../../language/walk.js';

/** A longer one is left to the scratch process, which has a lower priority and a limit on its memory. */
const MOST_PARTS = 200;

/** Whether its values can be doubles: a condition is 0 or 1, and NaN is NULL. */
export function isNumberLike(type: Type): boolean {
  return type === 'double' || type === 'float' || type === 'long' || type === 'boolean' || type === 'null';
}

/** A text column that is compared with constants for equality. */
export function isTextTest({ args: [subject, ...others], ...expr }: Expr): boolean {
  const isEquality = expr.kind === 'operator' && ['=', '<>', 'IN'].includes(expr.name);
  return (
    isEquality && subject.kind === 'column' && subject.type === 'text' && others.every(({ kind }) => kind === 'literal')
  );
}

export function canEvaluate(expr: Expr): boolean {
  return partsOf([expr]).length <= MOST_PARTS && isKnown(expr, new Set());
}

/** `seen` has the parts that have been looked at, as one may be used many times. */
function isKnown(expr: Expr, seen: Set<Expr>): boolean {
  if (seen.has(expr)) return true;
  seen.add(expr);
  if (!isNumberLike(expr.type)) return false;
  switch (expr.kind) {
    case 'literal':
      return typeof expr.value !== 'bigint' || Number.isSafeInteger(Number(expr.value));
    case 'column':
      return true;
    case 'function':
      return expr.name !== 'rand' && expr.args.every((arg) => isKnown(arg, seen));
    case 'operator':
      if (isTextTest(expr) || (expr.name === 'IS NULL' && expr.args[0].kind === 'column')) return true;
      return expr.name !== 'GLOB' && expr.args.every((arg) => isKnown(arg, seen));
    default:
      return false;
  }
}
