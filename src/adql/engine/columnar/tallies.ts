// The aggregates, for all groups at once and a batch at a time.
import { SkygraphError } from '../../../errors.js';
import type { Accumulator } from '../../../store/scratch/serve.js';
import type { Value } from '../../../table/table.js';
import type { Expr } from '../../language/checked.js';
import { Histogram, StandardDeviation } from '../aggregates.js';
import { UNSURE } from './evaluator.js';

export type AggregateExpr = Extract<Expr, { kind: 'aggregate' }>;

export interface Tally {
  /** `groups` has each row's group, and `args` its arguments. There are `groupCount` groups by now. */
  add(groups: Int32Array, args: readonly Float64Array[], groupCount: number): void;
  result(group: number): Value;
}

export function tallyOf({ name, args }: AggregateExpr): Tally {
  switch (name) {
    case 'COUNT':
      return new Counts();
    case 'MIN':
    case 'MAX':
      return new Extremes(name === 'MIN' ? 1 : -1);
    case 'SUM':
    case 'AVG':
      return new Sums(name === 'AVG', args[0].type === 'long');
    default:
      return new Accumulators(name === 'STDDEV' ? () => new StandardDeviation() : () => new Histogram());
  }
}

/** The array, or a longer one that goes on with `fill`. */
function grown(array: Float64Array, length: number, fill = 0): Float64Array {
  if (length <= array.length) return array;
  const longer = new Float64Array(2 * length).fill(fill);
  longer.set(array);
  return longer;
}

class Counts implements Tally {
  private counts: Float64Array = new Float64Array();

  add(groups: Int32Array, [values]: readonly Float64Array[], groupCount: number): void {
    const counts = (this.counts = grown(this.counts, groupCount));
    if (!values) for (let row = 0; row < groups.length; row++) counts[groups[row]]++;
    else for (let row = 0; row < groups.length; row++) counts[groups[row]] += +(values[row] === values[row]);
  }

  result(group: number): number {
    return this.counts[group] ?? 0;
  }
}

class Extremes implements Tally {
  private least: Float64Array = new Float64Array();

  /** It finds the least of the values times `sign`. */
  constructor(private readonly sign: number) {}

  add(groups: Int32Array, [values]: readonly Float64Array[], groupCount: number): void {
    const least = (this.least = grown(this.least, groupCount, NaN));
    for (let row = 0; row < groups.length; row++) {
      const value = this.sign * values[row];
      if (!(value >= least[groups[row]]) && value === value) least[groups[row]] = value;
    }
  }

  result(group: number): Value {
    const least = this.least[group] ?? NaN;
    return least === least ? this.sign * least : null;
  }
}

/** With Neumaier's compensation, as SQLite sums. */
class Sums implements Tally {
  private readonly counts = new Counts();
  private sums: Float64Array = new Float64Array();
  private errors: Float64Array = new Float64Array();

  constructor(
    private readonly isMean: boolean,
    private readonly isWhole: boolean,
  ) {}

  add(groups: Int32Array, args: readonly Float64Array[], groupCount: number): void {
    this.counts.add(groups, args, groupCount);
    const [values] = args;
    const sums = (this.sums = grown(this.sums, groupCount));
    const errors = (this.errors = grown(this.errors, groupCount));
    const most = this.isWhole ? Number.MAX_SAFE_INTEGER : Infinity;
    for (let row = 0; row < groups.length; row++) {
      const value = values[row];
      if (value !== value) continue;
      const before = sums[groups[row]];
      const sum = (sums[groups[row]] = before + value);
      if (Math.abs(sum) > most) throw UNSURE;
      errors[groups[row]] += Math.abs(before) > Math.abs(value) ? before - sum + value : value - sum + before;
    }
  }

  result(group: number): Value {
    const count = this.counts.result(group);
    if (count === 0) return null;
    const sum = this.sums[group] + (Number.isFinite(this.errors[group]) ? this.errors[group] : 0);
    return this.isMean ? sum / count : sum;
  }
}

/** Those that the scratch database is given too. */
class Accumulators implements Tally {
  private readonly states: Accumulator[] = [];

  constructor(private readonly start: () => Accumulator) {}

  add(groups: Int32Array, args: readonly Float64Array[], groupCount: number): void {
    while (this.states.length < groupCount) this.states.push(this.start());
    const given = args.map((): number | null => null);
    try {
      for (let row = 0; row < groups.length; row++) {
        for (let k = 0; k < args.length; k++) given[k] = args[k][row] === args[k][row] ? args[k][row] : null;
        this.states[groups[row]].add(given);
      }
    } catch (error) {
      throw error instanceof SkygraphError ? UNSURE : error;
    }
  }

  result(group: number): Value {
    return (this.states[group] ?? this.start()).result();
  }
}
