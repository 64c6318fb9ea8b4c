// A batch of a job's result, as format 1 keeps it. Every release reads this shape, so it is not that of a vector.
import { vectorOf } from '../../table/build-vector.js';
import { doublesOf, longsOf } from '../../table/convert-vector.js';
import { integerVector, realVector } from '../../table/number-vector.js';
import type { Batch, Column, Value } from '../../table/table.js';
import { valuesOf } from '../../table/value-at.js';
import { isInteger, isReal } from '../../table/vector.js';

/** Reals have NaN for a missing value, and a `float` is its shortest decimal. Any column may be a plain array. */
type StoredColumn = Float64Array | BigInt64Array | Value[];

export interface StoredBatch {
  readonly length: number;
  readonly cells: readonly StoredColumn[];
}

export function encodeBatch({ length, vectors }: Batch): StoredBatch {
  const cells = vectors.map((vector) => {
    if (isReal(vector)) return doublesOf(vector);
    return isInteger(vector) && !vector.validity ? longsOf(vector) : valuesOf(vector);
  });
  return { length, cells };
}

export function decodeBatch({ length, cells }: StoredBatch, columns: readonly Column[]): Batch {
  const vectors = cells.map((stored, c) => {
    if (Array.isArray(stored)) return vectorOf(columns[c], stored);
    return stored instanceof Float64Array ? realVector(stored) : integerVector(stored);
  });
  return { length, vectors };
}
