import { quoted } from '../../errors.js';
import type { Fault } from '../../formats/file-table.js';
import { doublesOf } from '../../table/convert-vector.js';
import type { Batch } from '../../table/table.js';
import { valueAt, valuesOf } from '../../table/value-at.js';
import { isInteger, isReal } from '../../table/vector.js';
import { spellsMissing, tidyNumber } from '../../formats/text/spellings.js';
import type { Candidate } from '../columns/candidates.js';

const DECIMAL = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;

/** Turns the columns of one batch into numbers, and gathers what is wrong with them. */
export class ColumnNumbers {
  readonly faults: Fault[] = [];

  constructor(readonly batch: Batch) {}

  /**
   * A new array of the column's values times `factor`, with NaN for what is missing or at fault. Text that is not a
   * decimal number goes to `parseOther`, which gives the final value or what is wrong.
   */
  read(from: Candidate, factor = 1, parseOther?: (text: string) => number | string): Float64Array {
    const vector = this.batch.vectors[from.index];
    const values = new Float64Array(this.batch.length);
    if (isReal(vector) || isInteger(vector)) {
      const doubles = doublesOf(vector);
      for (let row = 0; row < values.length; row++) values[row] = doubles[row] * factor;
      return values;
    }
    for (const [row, given] of valuesOf(vector).entries()) {
      if (given === null || spellsMissing(String(given))) values[row] = NaN;
      else {
        const text = tidyNumber(String(given));
        const value = DECIMAL.test(text) ? Number(text.replace(',', '.')) * factor : parseOther?.(text);
        values[row] = typeof value === 'number' ? value : this.refuse(from, row, value ?? 'is not a number');
      }
    }
    return values;
  }

  text(from: Candidate, row: number): string {
    return String(valueAt(this.batch.vectors[from.index], row) ?? '');
  }

  /** Records a fault, and gives the NaN that takes the value's place. */
  refuse(from: Candidate, row: number, why: string): number {
    this.faults.push({ row, column: from.name, message: `${quoted(this.text(from, row))} ${why}` });
    return NaN;
  }
}
