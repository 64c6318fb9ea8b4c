// The radius of a positional join may depend on both rows, as a sum of two errors does. The search round each anchor
// then takes the target's part of it at its greatest.
import { arithmetic, call, numberOf } from '../language/build.js';
import type { Expr, QuerySource } from '../language/checked.js';
import { dependsOnlyOn } from './conditions.js';

/** Gives a constant that an expression of the target's row never exceeds. */
type Greatest = (expr: Expr) => Expr;

/** An expression of the anchor's row that is no less than the radius, if the radius has a form that allows one. */
export function radiusBound(
  radius: Expr,
  anchor: QuerySource,
  target: QuerySource,
  greatest: Greatest,
): Expr | undefined {
  if (dependsOnlyOn(radius, anchor)) return radius;
  if (dependsOnlyOn(radius, target)) return greatest(radius);
  const bound = (expr: Expr): Expr | undefined => radiusBound(expr, anchor, target, greatest);
  const [a, b] = radius.args;
  if (radius.kind === 'function') {
    const inner = radius.name === 'sqrt' || radius.name === 'toDouble' ? bound(a) : undefined;
    return inner && call(radius.name, 'double', [inner]);
  }
  if (radius.kind !== 'operator') return undefined;
  const { name } = radius;
  const isPositive = (expr: Expr): boolean => (numberOf(expr) ?? 0) > 0;
  const grows =
    name === '+' ||
    (name === '-' && dependsOnlyOn(b, anchor)) ||
    (name === '*' && (isPositive(a) || isPositive(b))) ||
    (name === '/' && isPositive(b));
  if (!grows) return undefined;
  const [left, right] = [bound(a), bound(b)];
  return left && right && arithmetic(name, left, right);
}
