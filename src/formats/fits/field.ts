import type { Fault } from '../file-table.js';
import type { ScalarType } from '../../table/table.js';
import type { ColumnVector } from '../../table/vector.js';
import type { Header } from './header.js';

/** Whole rows of a table, as the file has them. */
export interface FitsBlock {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly length: number;
  readonly rowBytes: number;
  /** Where in `bytes` each row starts. */
  readonly rowStarts: Int32Array;
  /** The bytes in the heap that each row points to, for each field that has `heapRange`. */
  readonly heap: ReadonlyMap<FitsField, readonly Buffer[]>;
  readonly faults: Fault[];
}

/** How to read one column of a table. */
export interface FitsField {
  readonly type: ScalarType;
  readonly array: boolean;
  /** Its integers may pass 64 signed bits, so it may give them as text: see wide-integers.ts. */
  readonly mayOverflow: boolean;
  /** Where a value lies in the heap, given where its row starts. */
  readonly heapRange?: (view: DataView, rowStart: number) => { start: number; bytes: number };
  readonly read: (block: FitsBlock) => ColumnVector;
}

/** A stored value stands for `zero + scale * value`. */
export interface Scaling {
  readonly scale: number;
  readonly zero: number;
  /** `zero` exactly, where integers stay integers: that is how FITS holds unsigned ones. */
  readonly shift?: bigint;
}

export function scalingOf(header: Header, n: number): Scaling {
  const scale = header.number(`TSCAL${n}`) ?? 1;
  const zero = header.number(`TZERO${n}`) ?? 0;
  // Some programs print 2^63 to 15 digits, which would move every id by thousands.
  const isUnsigned = zero.toPrecision(15) === (2 ** 63).toPrecision(15);
  const shift = isUnsigned ? 2n ** 63n : zero === 0 ? 0n : header.integer(`TZERO${n}`);
  return { scale, zero, shift: scale === 1 ? shift : undefined };
}
