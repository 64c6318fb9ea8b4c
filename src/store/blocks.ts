// Positions are stored a second time, packed, because a sweep reads a block far faster than its rows one by one.
// `positions` is the RAs and then the decs, `ids` is 64-bit integers or a JSON array, and the rest are doubles.
import { zoneOf } from '../indexing/zones.js';
import { concat, type AstrometryField, type IdentifiedPositions, type Positions } from '../table/positions.js';
import type { Row } from './database.js';
import type { Param } from './sql.js';

/** The positions of this many rows just fit one 16 KB InnoDB page. */
export const BLOCK_ROWS = 1000;
export const POSITION_BYTES = 16;

function bytesOf(values: Float64Array | BigInt64Array): Uint8Array {
  return new Uint8Array(values.slice().buffer);
}

/** The columns of the blocks table for rows in key order. Blocks are numbered by the place of their first row. */
export function packBlocks(
  rows: IdentifiedPositions,
  fields: readonly AstrometryField[],
  firstPlace: number,
): Param[][] {
  const { ra, dec, ids } = rows;
  const columns: Param[][] = Array.from({ length: 6 + fields.length }, () => []);
  for (let start = 0, end = 1; start < ra.length; start = end++) {
    const zone = zoneOf(dec[start]);
    while (end < ra.length && end - start < BLOCK_ROWS && zoneOf(dec[end]) === zone) end++;
    const block = [
      ...[zone, firstPlace + start, ra[start], ra[end - 1]],
      bytesOf(concat([ra.subarray(start, end), dec.subarray(start, end)])),
      Array.isArray(ids)
        ? new TextEncoder().encode(JSON.stringify(ids.slice(start, end)))
        : bytesOf(ids.subarray(start, end)),
      ...fields.map((field) => bytesOf(rows[field]!.subarray(start, end))),
    ];
    block.forEach((value, column) => columns[column].push(value));
  }
  return columns;
}

/** Each of `blocks` is its number, its `positions`, its `ids` if `idType` is given, and then `fields`. */
export function unpackBlocks(
  blocks: readonly Row[],
  idType: string | undefined,
  fields: readonly AstrometryField[],
): Positions {
  const blobs = (column: number): Uint8Array[] => blocks.map((block) => block[column] as Uint8Array);
  const packed = blobs(1);
  const unpacked: { -readonly [field in keyof Positions]: Positions[field] } = {
    ra: new Float64Array(joined(packed.map((blob) => blob.subarray(0, blob.length / 2)))),
    dec: new Float64Array(joined(packed.map((blob) => blob.subarray(blob.length / 2)))),
  };
  if (idType === 'long') unpacked.ids = new BigInt64Array(joined(blobs(2)));
  else if (idType) {
    const decoder = new TextDecoder();
    unpacked.ids = concat([[], ...blobs(2).map((blob) => JSON.parse(decoder.decode(blob)) as string[])]);
  }
  fields.forEach((field, k) => (unpacked[field] = new Float64Array(joined(blobs((idType ? 3 : 2) + k)))));
  return unpacked;
}

/** For blocks as `unpackBlocks` takes them, each row's number in key order. */
export function ordinalsOfBlocks(blocks: readonly Row[]): Float64Array {
  const lengths = blocks.map(([, positions]) => (positions as Uint8Array).length / POSITION_BYTES);
  const ordinals = new Float64Array(lengths.reduce((sum, length) => sum + length, 0));
  for (let k = 0, row = 0; k < blocks.length; k++) {
    for (let ordinal = Number(blocks[k][0]), end = row + lengths[k]; row < end;) ordinals[row++] = ordinal++;
  }
  return ordinals;
}

/** For blocks as `unpackBlocks` takes them, how many rows they hold in each zone. */
export function rowsByZone(blocks: readonly Row[]): Map<number, number> {
  const rows = new Map<number, number>();
  for (const [, positions] of blocks) {
    const { buffer, byteOffset, length } = positions as Uint8Array;
    const zone = zoneOf(new DataView(buffer, byteOffset, length).getFloat64(length / 2, true));
    rows.set(zone, (rows.get(zone) ?? 0) + length / POSITION_BYTES);
  }
  return rows;
}

/** A copy, because a driver's bytes need not be aligned as doubles must be. */
function joined(parts: readonly Uint8Array[]): ArrayBuffer {
  const bytes = Buffer.allocUnsafeSlow(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes.buffer;
}
