import { numberOf } from './build.js';
import { needCount } from './check-call.js';
import { refuseAggregates } from './check-expression.js';
import type { Aggregate, Expr } from './checked.js';
import { chosenFrom } from './ids.js';
import { errorAt } from './place.js';
import type { Call } from './syntax.js';
import { need, type Operand } from './types.js';

export const AGGREGATES: readonly Aggregate[] = ['COUNT', 'SUM', 'AVG', 'MIN', 'MAX', 'STDDEV', 'IVO_HISTOGRAM'];

const MAX_BINS = 100_000;

export function checkAggregate(name: Aggregate, node: Call, operands: readonly Operand[]): Expr {
  const aggregate = {
    kind: 'aggregate',
    name,
    distinct: node.distinct,
    args: operands.map(({ expr }) => expr),
  } as const;
  if (name === 'COUNT' && operands.length === 0) return { ...aggregate, type: 'long' };
  needCount(node, name === 'IVO_HISTOGRAM' ? 4 : 1);
  for (const operand of operands) refuseAggregates(operand, name);
  if (name === 'COUNT') return { ...aggregate, type: 'long' };
  if (name === 'MIN' || name === 'MAX') {
    return chosenFrom(aggregate.args, { ...aggregate, type: need('a number or text', operands[0], name).type });
  }
  const [{ type }] = operands.map((operand) => need('a number', operand, name));
  if (name !== 'IVO_HISTOGRAM') return { ...aggregate, type: name === 'SUM' && type === 'long' ? type : 'double' };

  if (node.distinct) throw errorAt(node.at, `${name} does not take DISTINCT.`);
  const bins = numberOf(need('a whole number', operands[3], name)) ?? 0;
  if (bins >= 1 && bins <= MAX_BINS) return { ...aggregate, type: 'list' };
  throw errorAt(operands[3].at, `${name}: the number of bins must be a constant from 1 to ${MAX_BINS}.`);
}
