// The second pass over a text file, a segment at a time: its values.
import { realVector } from '../../table/number-vector.js';
import { packVectors } from '../../table/pack.js';
import type { Fault } from '../file-table.js';
import { readBlocks, type Segment } from './read-blocks.js';
import { readColumns, type ColumnPlan } from './read-column.js';

interface ReadSegment {
  /** For each batch, packed: the line of each row, and then its columns. */
  readonly bytes: Uint8Array<ArrayBuffer>[];
  readonly faults: Fault[][];
  readonly end: number;
}

export function readSegment(order: Segment & { readonly plans: readonly ColumnPlan[] }): ReadSegment {
  const read = { bytes: [] as ReadSegment['bytes'], faults: [] as Fault[][] };
  const { end } = readBlocks(
    order,
    () => undefined,
    (block) => {
      const faults = Array.from(block.problems, ([row, message]): Fault => ({
        row,
        message,
        original: block.original(row),
      }));
      const vectors = readColumns(block, order.plans, faults);
      read.faults.push(faults.sort((a, b) => a.row - b.row));
      read.bytes.push(packVectors([realVector(block.lines.subarray(0, block.length)), ...vectors]));
    },
  );
  return { ...read, end };
}
