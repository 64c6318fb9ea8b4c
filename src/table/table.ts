import type { Notice } from './notice.js';
import type { ColumnVector } from './vector.js';

/**
 * What a column's values mean, and how they are stored and written, whatever the width at which a vector holds them.
 * `long` is a signed 64-bit integer. `float` came from 32 bits, and stands for its shortest decimal form, so that it
 * equals its literal and can be written back unchanged.
 */
export type ScalarType = 'boolean' | 'long' | 'float' | 'double' | 'text';

export interface Column {
  /** Unique in its table, byte for byte. */
  readonly name: string;
  readonly type: ScalarType;
  /** Each value is a flat list of items of `type`. */
  readonly array?: true;
  readonly unit?: string;
  readonly ucd?: string;
  readonly description?: string;
}

/** `long` is a bigint, and null is a missing value: never NaN. */
export type Scalar = boolean | bigint | number | string | null;
export type Value = Scalar | Scalar[];

/** Some thousands of rows, column by column. Its receiver may keep it: the sender never reuses the arrays. */
export interface Batch {
  readonly length: number;
  /** One for each column, with `length` rows. */
  readonly vectors: readonly ColumnVector[];
}

/** A stream of rows, to be read once. The types of its columns hold for every row. */
export interface Table<B extends Batch = Batch> {
  readonly columns: readonly Column[];
  readonly batches: AsyncIterable<B>;
  /** Those that are known by now. All are, once the rows have ended. */
  readonly notices?: () => readonly Notice[];
}

/** What a JSON number cannot hold exactly becomes a string. */
export function toJson(value: Value): unknown {
  if (Array.isArray(value)) return value.map(toJson);
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
}
