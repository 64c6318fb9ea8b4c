import { concatVectors } from './concat-vectors.js';
import { takeVector } from './take-vector.js';
import type { ColumnVector } from './vector.js';

/** Rows that must be gathered in two goes: those whose numbers are below `middle`, and the rest. */
export class TwoGoes {
  readonly early: Float64Array;
  readonly late: Float64Array;

  constructor(
    private readonly numbers: Float64Array,
    private readonly middle: number,
  ) {
    this.early = numbers.filter((number) => number < middle);
    this.late = numbers.filter((number) => number >= middle);
  }

  /** The columns of both, with their rows in the order of `numbers` again. */
  join(early: readonly ColumnVector[], late: readonly ColumnVector[]): ColumnVector[] {
    let nextEarly = 0;
    let nextLate = this.early.length;
    const rows = Int32Array.from(this.numbers, (number) => (number < this.middle ? nextEarly++ : nextLate++));
    return early.map((vector, column) => takeVector(concatVectors([vector, late[column]]), rows));
  }
}
