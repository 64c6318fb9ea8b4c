// The functions that archives have added to ADQL: those of the IVOA's catalogue, and of the Gaia archive.
import { call, like, literal, orElse } from './build.js';
import { needCount } from './check-call.js';
import { numbersOf } from './check-geometry.js';
import type { Expr } from './checked.js';
import { errorAt } from './place.js';
import type { Call } from './syntax.js';
import { need, type Operand } from './types.js';

type Check = (node: Call, operands: readonly Operand[]) => Expr;

export const USER_FUNCTIONS = new Map<string, Check>([
  ['IVO_HEALPIX_INDEX', checkHealpixIndex],
  ['GAIA_HEALPIX_INDEX', checkGaiaHealpixIndex],
  ['IVO_HASWORD', textTest((haystack, needle) => call('hasWords', 'boolean', [haystack, needle]))],
  ['IVO_NOCASEMATCH', textTest((text, pattern) => like(text, pattern, true))],
  ['IVO_EPOCH_PROP_POS', checkPropagation],
  ['EPOCH_PROP_POS', checkPropagation],
  ['ESDC_EPOCH_PROP_POS', checkPropagation],
]);

function checkHealpixIndex(node: Call, operands: readonly Operand[]): Expr {
  needCount(node, 2, 3);
  const order = need('a whole number', operands[0], node.name);
  const position = numbersOf(node, operands.slice(1), 1, 0, 'an order, and a point or two coordinates');
  return call('healpixIndex', 'long', [order, ...position]);
}

function checkGaiaHealpixIndex(node: Call, operands: readonly Operand[]): Expr {
  needCount(node, 2);
  const args = operands.map((operand) => need('a whole number', operand, node.name));
  return call('gaiaHealpixIndex', 'long', args);
}

/** It gives 1 if the test holds, and otherwise 0, even for a missing text. */
function textTest(test: (a: Expr, b: Expr) => Expr): Check {
  return (node, operands) => {
    needCount(node, 2);
    const [a, b] = operands.map((operand) => need('text', operand, node.name));
    return call('flag', 'long', [orElse(test(a, b), false)]);
  };
}

/** A parallax, proper motion or radial velocity that is missing counts as 0. */
function checkPropagation({ name, at }: Call, operands: readonly Operand[]): Expr {
  if (operands.length !== 6 && operands.length !== 8) {
    const usage = 'ra, dec, parallax, pmra, pmdec, radial velocity and two epochs';
    throw errorAt(at, `${name} takes ${usage}, or those without the parallax and the velocity.`);
  }
  const numbers = operands.map((operand) => need('a number', operand, name));
  const given = numbers.slice(2, -2).map((number) => orElse(number, 0));
  const motion = given.length === 4 ? given : [literal(0), ...given, literal(0)];
  return call('propagate', 'point', [...numbers.slice(0, 2), ...motion, ...numbers.slice(-2)]);
}
