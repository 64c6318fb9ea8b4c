import { quoted } from '../../errors.js';
import { arithmetic, call, literal, numberOf } from './build.js';
import { needCount } from './check-call.js';
import type { Expr } from './checked.js';
import { polygonShape } from './geometry.js';
import { shapeMadeFor } from './long-polygons.js';
import { errorAt, unsupported } from './place.js';
import type { Call } from './syntax.js';
import { need, type Operand } from './types.js';

export const GEOMETRY_CALLS = [
  'POINT',
  'CIRCLE',
  'BOX',
  'POLYGON',
  'CONTAINS',
  'INTERSECTS',
  'DISTANCE',
  'COORD1',
  'COORD2',
  'AREA',
];

/** All of these mean ICRS here. A reference position may follow. */
const EQUATORIAL = /^\s*(ICRS|J2000|FK5|UNKNOWN|UNKNOWNFRAME|$)(\s|$)/i;

export function checkGeometry(node: Call, operands: readonly Operand[]): Expr {
  const { name } = node;
  switch (name) {
    case 'POINT':
      return call('point', 'point', numbersOf(node, withoutFrame(operands), 1, 0, 'two coordinates'));
    case 'CIRCLE':
      return call('circle', 'circle', numbersOf(node, withoutFrame(operands), 1, 1, 'a centre and a radius'));
    case 'BOX':
      return call('box', 'polygon', numbersOf(node, withoutFrame(operands), 1, 2, 'a centre, a width and a height'));
    case 'POLYGON':
      return checkPolygon(node, withoutFrame(operands));
    case 'DISTANCE':
      return call('distance', 'double', numbersOf(node, operands, 2, 0, 'two points, or four coordinates'));
    case 'COORD1':
    case 'COORD2':
      needCount(node, 1);
      return call('element', 'double', [need('a point', operands[0], name), literal(name === 'COORD1' ? 0n : 1n)]);
    case 'AREA':
      needCount(node, 1);
      return call('area', 'double', [need('a point, circle or polygon', operands[0], name)]);
    default: {
      needCount(node, 2);
      const [a, b] = operands.map((operand) => need('a point, circle or polygon', operand, name));
      if (a.type === 'null' || b.type === 'null') return literal(null, 'long');
      if (name === 'CONTAINS' && b.type === 'point') {
        throw errorAt(operands[1].at, 'the second argument of CONTAINS is the larger: a circle, box or polygon.');
      }
      return call('flag', 'long', [name === 'CONTAINS' ? contains(a, b) : intersects(a, b)]);
    }
  }
}

function withoutFrame(operands: readonly Operand[]): readonly Operand[] {
  const [first] = operands;
  if (first?.expr.type !== 'text' && first?.expr.type !== 'null') return operands;
  if (first.expr.kind !== 'literal') throw errorAt(first.at, 'a coordinate must be a number, but this is text.');
  const frame = String(first.expr.value ?? '');
  if (EQUATORIAL.test(frame)) return operands.slice(1);
  throw unsupported(first.at, `the coordinate system ${quoted(frame)}`, 'Give ICRS positions.');
}

/** Some positions, each a point or two numbers, and then some sizes. */
export function numbersOf(
  node: Call,
  operands: readonly Operand[],
  positions: number,
  sizes: number,
  usage: string,
): Expr[] {
  const numbers: Expr[] = [];
  for (const operand of operands) {
    const isPosition = operand.expr.type === 'point' && numbers.length % 2 === 0 && numbers.length < 2 * positions;
    if (isPosition) numbers.push(...elementsOf(operand.expr, 2));
    else numbers.push(need('a number', operand, node.name));
  }
  const fits =
    positions === Infinity ? numbers.length >= 6 && numbers.length % 2 === 0 : numbers.length === 2 * positions + sizes;
  if (!fits) throw errorAt(node.at, `${node.name} takes ${usage}.`);
  for (let k = 1; k < numbers.length - sizes; k += 2) {
    const dec = numberOf(numbers[k]) ?? 0;
    if (Math.abs(dec) > 90) throw errorAt(node.at, `${node.name}: dec must be from -90 to 90 degrees, not ${dec}.`);
  }
  const negative = numbers.slice(numbers.length - sizes).find((size) => (numberOf(size) ?? 0) < 0);
  if (negative) throw errorAt(node.at, `${node.name}: a size must be 0 or more, not ${numberOf(negative)} degrees.`);
  return numbers;
}

function checkPolygon(node: Call, operands: readonly Operand[]): Expr {
  const numbers = numbersOf(node, operands, Infinity, 0, 'three or more corners');
  const made = shapeMadeFor(node);
  if (made) return literal(made, 'polygon');
  const constants = numbers.map(numberOf);
  // There may be more constants than a call can have arguments.
  if (constants.every((value) => value !== undefined)) return literal(polygonShape(constants), 'polygon');
  return call('polygon', 'polygon', numbers);
}

/** The numbers of a point or circle: those it was made from, where they are known. */
function elementsOf(shape: Expr, count: number): readonly Expr[] {
  if (shape.kind === 'function' && shape.name === shape.type) return shape.args;
  return Array.from({ length: count }, (_, index) => call('element', 'double', [shape, literal(BigInt(index))]));
}

function centresWithin(a: Expr, b: Expr, radius: Expr): Expr {
  return call('inCircle', 'boolean', [...elementsOf(a, 2).slice(0, 2), ...elementsOf(b, 2).slice(0, 2), radius]);
}

function radiusOf(circle: Expr): Expr {
  return elementsOf(circle, 3)[2];
}

function contains(inner: Expr, outer: Expr): Expr {
  if (inner.type !== 'point') return call('covers', 'boolean', [outer, inner]);
  if (outer.type === 'circle') return centresWithin(inner, outer, radiusOf(outer));
  return call('inPolygon', 'boolean', [...elementsOf(inner, 2), outer]);
}

function intersects(a: Expr, b: Expr): Expr {
  if (a.type === 'point' && b.type === 'point') return centresWithin(a, b, literal(0));
  if (a.type === 'point' || b.type === 'point') return a.type === 'point' ? contains(a, b) : contains(b, a);
  if (a.type === 'polygon' || b.type === 'polygon') return call('overlaps', 'boolean', [a, b]);
  return centresWithin(a, b, arithmetic('+', radiusOf(a), radiusOf(b)));
}
