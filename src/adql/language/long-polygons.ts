// A query is checked in one step, so its long polygons of plain numbers are made beforehand, while others get in.
import { compute } from '../../catalog/compute/compute.js';
import type { QueryContext } from '../../query-context.js';
import { polygonShapeBy } from './geometry.js';
import type { Call, Expression, AdqlStatement } from './syntax.js';

const LEAST_NUMBERS = 200;

const shapes = new WeakMap<Call, number[]>();

export async function makeLongPolygons({ polygons }: AdqlStatement, context: QueryContext): Promise<void> {
  for (const call of polygons.filter(({ args }) => args.length >= LEAST_NUMBERS)) {
    const [first] = call.args;
    const hasFrame = first.kind === 'literal' && numberIn(first) === undefined;
    const numbers = await context.map(call.args.slice(hasFrame ? 1 : 0), numberIn);
    if (numbers.length % 2 !== 0 || !numbers.every((number) => number !== undefined)) continue;
    try {
      shapes.set(call, await polygonShapeBy(numbers, (corners) => compute(context, 'polygon', corners)));
    } catch {
      // The checker meets the same fault, and tells its place.
      context.signal.throwIfAborted();
    }
  }
}

export function shapeMadeFor(call: Call): number[] | undefined {
  return shapes.get(call);
}

function numberIn(expression: Expression): number | undefined {
  if (expression.kind !== 'literal') return undefined;
  const { value } = expression;
  return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : undefined;
}
