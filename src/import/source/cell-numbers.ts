import { quoted } from '../../errors.js';
import type { Fault } from '../../formats/file-table.js';
import { type Batch, cellAt } from '../../table/table.js';
import { spellsMissing, tidyNumber } from '../../formats/text/spellings.js';
import type { Candidate } from '../columns/candidates.js';

const DECIMAL = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;

/** Turns the cells of one batch into numbers, and gathers what is wrong with them. */
export class CellNumbers {
  readonly faults: Fault[] = [];

  constructor(readonly batch: Batch) {}

  /**
   * A new array of the column's values times `factor`, with NaN for what is missing or at fault. Text that is not a
   * decimal number goes to `parseOther`, which gives the final value or what is wrong.
   */
  read(from: Candidate, factor = 1, parseOther?: (text: string) => number | string): Float64Array {
    const cells = this.batch.cells[from.index];
    const values = new Float64Array(this.batch.length);
    if (cells instanceof Float64Array) {
      for (let row = 0; row < values.length; row++) values[row] = cells[row] * factor;
      return values;
    }
    for (let row = 0; row < values.length; row++) {
      const cell = cells[row];
      if (typeof cell === 'number' || typeof cell === 'bigint') values[row] = Number(cell) * factor;
      else if (cell === null || spellsMissing(String(cell))) values[row] = NaN;
      else {
        const text = tidyNumber(String(cell));
        const value = DECIMAL.test(text) ? Number(text.replace(',', '.')) * factor : parseOther?.(text);
        values[row] = typeof value === 'number' ? value : this.refuse(from, row, value ?? 'is not a number');
      }
    }
    return values;
  }

  text(from: Candidate, row: number): string {
    return String(cellAt(this.batch.cells[from.index], row) ?? '');
  }

  /** Records a fault, and gives the NaN that takes the value's place. */
  refuse(from: Candidate, row: number, why: string): number {
    this.faults.push({ row, column: from.name, message: `${quoted(this.text(from, row))} ${why}` });
    return NaN;
  }
}
