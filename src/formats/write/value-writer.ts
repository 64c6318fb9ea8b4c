import { hasBit } from '../../table/bitmap.js';
import { longsOf } from '../../table/convert-vector.js';
import { halvesOf } from '../../table/halves.js';
import { shortestFloat } from '../../table/shortest-float.js';
import type { Scalar } from '../../table/table.js';
import { valueAt } from '../../table/value-at.js';
import type { ColumnVector, TextVector } from '../../table/vector.js';
import type { ByteWriter } from './byte-writer.js';

export type ValueWriter = (row: number) => void;

/** How a text format writes each sort of value. Integers are spelled alike in all of them. */
export interface Spelling {
  readonly missing: string;
  /** Any number but NaN. */
  readonly real: (value: number) => void;
  /** A row that is not missing. */
  readonly text: (vector: TextVector, row: number) => void;
  readonly other: (value: boolean | Scalar[]) => string;
}

/** Writes the values of one vector, with no bigint made of an integer. */
export function valueWriter(out: ByteWriter, vector: ColumnVector, spelling: Spelling): ValueWriter {
  const write = presentWriter(out, vector, spelling);
  const { validity } = vector;
  return validity ? (row) => (hasBit(validity, row) ? write(row) : out.text(spelling.missing)) : write;
}

function presentWriter(out: ByteWriter, vector: ColumnVector, { real, text, other }: Spelling): ValueWriter {
  switch (vector.kind) {
    case 'float64': {
      const { values } = vector;
      return (row) => real(values[row]);
    }
    case 'float32': {
      const { values } = vector;
      return (row) => real(shortestFloat(values[row]));
    }
    case 'text':
      return (row) => text(vector, row);
    case 'boolean':
    case 'list':
      return (row) => out.text(other(valueAt(vector, row) as boolean | Scalar[]));
    default: {
      const halves = halvesOf(longsOf(vector));
      return (row) => out.long(halves[2 * row + 1], halves[2 * row]);
    }
  }
}
