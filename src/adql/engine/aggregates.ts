// The aggregates that SQLite lacks. Like its own, they pass over missing values.
import { badInput } from '../../errors.js';
import type { Value } from '../../table/table.js';
import type { Accumulator } from '../../store/scratch/serve.js';
import type { Param } from '../../store/sql.js';

/** That of a sample, by Welford's method: sums of squares would cancel to noise for values such as Julian dates. */
export class StandardDeviation implements Accumulator {
  private first: Param = null;
  private count = 0;
  private mean = 0;
  private squares = 0;

  add([value]: Param[]): void {
    if (value === null) return;
    this.first ??= value;
    const offset = difference(value, this.first);
    const deviation = offset - this.mean;
    this.mean += deviation / ++this.count;
    this.squares += deviation * (offset - this.mean);
  }

  result(): Value {
    return this.count > 1 ? Math.sqrt(this.squares / (this.count - 1)) : null;
  }
}

/** The counts below the lower bound, in each bin, and from the upper bound on. A bin includes its lower edge. */
export class Histogram implements Accumulator {
  private counts?: number[];

  add([value, lower, upper, binCount]: Param[]): void {
    const bins = Number(binCount);
    const width = lower === null || upper === null ? NaN : difference(upper, lower);
    if (!(width > 0 && width < Infinity)) {
      throw badInput(`IVO_HISTOGRAM needs a lower bound below its upper bound, not ${lower} and ${upper}.`);
    }
    this.counts ??= new Array<number>(bins + 2).fill(0);
    if (value === null) return;
    const offset = difference(value, lower);
    // Rounding must not carry a value that is just below the upper bound past the last bin.
    const bin = Math.min(Math.floor((bins * offset) / width) + 1, bins);
    this.counts[offset < 0 ? 0 : difference(value, upper) >= 0 ? bins + 1 : bin]++;
  }

  result(): Value {
    return this.counts?.map(BigInt) ?? null;
  }
}

/** Integers are subtracted before they are rounded, as a double cannot tell large ids apart. */
function difference(a: Param, b: Param): number {
  return typeof a === 'bigint' && typeof b === 'bigint' ? Number(a - b) : Number(a) - Number(b);
}
