// Which values are integer ids. An id packs fields into its digits, as Gaia's does a HEALPix cell, and people take them
// out by division. So an id is divided as a whole number, though every other quotient is real.
import type { Expr, QuerySource } from './checked.js';

/** `meta.id` and the words below it, such as `meta.id.cross`; or the older UCD of a cone search's id. */
const ID_UCD = /^\s*(meta\.id|ID_MAIN)\s*($|[.;])/i;

export function isIdColumn({ columns, origin }: QuerySource, index: number): boolean {
  const { type, array, ucd = '' } = columns[index];
  if (type !== 'long' || array) return false;
  if (origin.kind === 'table') return ID_UCD.test(ucd);
  const selects = origin.kind === 'set' ? origin.sides : [origin.select];
  return selects.some(({ values }) => values[index].isId);
}

/** For an expression whose value is one of `choices`, as that of MAX or COALESCE is: it is an id if any of them is. */
export function chosenFrom(choices: readonly Expr[], expr: Expr): Expr {
  return expr.type === 'long' && choices.some(({ isId }) => isId) ? { ...expr, isId: true } : expr;
}
