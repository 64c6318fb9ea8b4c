import { quoted } from '../../errors.js';
import {
  bitAt,
  INTEGER_READERS,
  isInteger,
  type Item,
  ITEM_BYTES,
  type ItemReader,
  itemReader,
  readBits,
  readItems,
} from '../binary/big-endian.js';
import { viewOf } from '../binary/byte-file.js';
import { paddedText, shortestFloat, unpaddedList } from '../binary/values.js';
import { fitsInLong } from '../binary/wide-integers.js';
import type { InputFile } from '../file-table.js';
import type { Cells, ScalarType, Value } from '../../table/table.js';
import { type Field, type RowBlock, type Scaling, scalingOf } from './field.js';
import { damaged, type Hdu } from './hdus.js';
import type { Header } from './header.js';

/** A repeat count, P or Q for a list in the heap, and the type's letter. */
const FORM = /^(\d*)([PQ]?)([LXBIJKAEDCM])/;
/** A complex number (C, M) is read as a list of its two parts. */
const ITEMS: Record<string, Item> = {
  L: 'boolean',
  B: 'unsignedByte',
  I: 'short',
  J: 'int',
  K: 'long',
  E: 'float',
  D: 'double',
  C: 'float',
  M: 'double',
};

/** One cell of `count` elements, wherever it lies. */
interface CellReader extends Pick<Field, 'type' | 'array' | 'mayOverflow'> {
  readonly bytes: (count: number) => number;
  readonly read: (bytes: Buffer, view: DataView, at: number, count: number) => Value;
  /** A faster way to a whole column of scalars, or nothing where one of them is a missing integer. */
  readonly readTyped?: (block: RowBlock, offset: number) => Cells | undefined;
}

export function binaryFields(file: InputFile, hdu: Hdu, names: readonly string[]): Field[] {
  let offset = 0;
  const fields = names.map((name, i) => {
    const written = hdu.header.text(`TFORM${i + 1}`) ?? '';
    const form = FORM.exec(written.toUpperCase());
    if (!form) throw damaged(file, hdu.index, `column ${quoted(name)} has the unknown TFORM ${quoted(written)}`);
    const [, count, descriptor, letter] = form;
    const repeat = count === '' ? 1 : Number(count);
    const inHeap = descriptor !== '' && repeat > 0;
    const cell = cellReader(hdu.header, i + 1, letter, inHeap ? undefined : repeat);
    const start = offset;
    offset += inHeap ? (descriptor === 'P' ? 8 : 16) : cell.bytes(repeat);
    return inHeap ? heapField(cell, start, descriptor === 'Q') : rowField(cell, start, repeat);
  });
  if (offset !== hdu.rowBytes) {
    throw damaged(file, hdu.index, `its columns take ${offset} bytes a row, but NAXIS1 is ${hdu.rowBytes}`);
  }
  return fields;
}

function rowField(cell: CellReader, offset: number, repeat: number): Field {
  const readEach = ({ bytes, view, length, rowBytes }: RowBlock): Value[] => {
    const values: Value[] = [];
    for (let row = 0; row < length; row++) {
      values.push(repeat === 0 ? null : cell.read(bytes, view, offset + row * rowBytes, repeat));
    }
    return values;
  };
  return { ...cell, read: (block) => cell.readTyped?.(block, offset) ?? readEach(block) };
}

function heapField(cell: CellReader, offset: number, large: boolean): Field {
  const word = (view: DataView, rowStart: number, which: number): number =>
    large ? Number(view.getBigUint64(rowStart + offset + 8 * which)) : view.getUint32(rowStart + offset + 4 * which);
  const field: Field = {
    ...cell,
    heapRange: (view, rowStart) => ({ start: word(view, rowStart, 1), bytes: cell.bytes(word(view, rowStart, 0)) }),
    read: ({ view, rowBytes, heap }) =>
      (heap.get(field) ?? []).map((bytes, row) =>
        bytes.length === 0 ? null : cell.read(bytes, viewOf(bytes), 0, word(view, row * rowBytes, 0)),
      ),
  };
  return field;
}

/** `repeat` is absent where it differs from row to row. */
function cellReader(header: Header, n: number, letter: string, repeat?: number): CellReader {
  if (letter === 'A') return textReader(header.text(`TDIM${n}`), repeat);
  const parts = letter === 'C' || letter === 'M' ? 2 : 1;
  const array = repeat === undefined || repeat * parts > 1;
  if (letter === 'X') {
    return {
      type: 'boolean',
      array,
      mayOverflow: false,
      bytes: (count) => Math.ceil(count / 8),
      read: (_, view, at, count) => (array ? readBits(view, at, count) : bitAt(view, at, 0)),
    };
  }
  const item = ITEMS[letter];
  const scaling = scalingOf(header, n);
  const missing = isInteger(item) ? header.integer(`TNULL${n}`) : undefined;
  const { type, read } = scaledReader(item, scaling, missing);
  const shift = type === 'long' ? (scaling.shift ?? 0n) : 0n;
  const mayOverflow = shift !== 0n && (item === 'long' || !fitsInLong(2n * shift));
  const isPlainReal = (item === 'float' || item === 'double') && scaling.shift === 0n;
  const typed = (block: RowBlock, offset: number): Cells | undefined => {
    if (isPlainReal) return readReals(block, offset, item);
    return isInteger(item) && type === 'long' ? readLongs(block, offset, item, missing, shift) : undefined;
  };
  return {
    type,
    array,
    mayOverflow,
    bytes: (count) => count * parts * ITEM_BYTES[item],
    read: (_, view, at, count) => (array ? readItems(read, view, at, count * parts, ITEM_BYTES[item]) : read(view, at)),
    readTyped: repeat === 1 && !array && !mayOverflow ? typed : undefined,
  };
}

/** With two or more dimensions, the first is the width of each text in a list. */
function textReader(dimensions = '', repeat = 0): CellReader {
  const width = Number(/^\(\s*(\d+)\s*,/.exec(dimensions)?.[1]);
  const array = width > 0 && width <= repeat;
  return {
    type: 'text',
    array,
    mayOverflow: false,
    bytes: (count) => count,
    read(bytes, _, at, count) {
      if (!array) return paddedText(bytes, at, count);
      const length = Math.floor(count / width);
      return unpaddedList(Array.from({ length }, (_, i) => paddedText(bytes, at + i * width, width)));
    },
  };
}

function scaledReader(item: Item, scaling: Scaling, missing?: bigint): { type: ScalarType; read: ItemReader } {
  const { scale, zero, shift } = scaling;
  const stored = itemReader(item, missing);
  if (item === 'boolean' || shift === 0n) return { type: isInteger(item) ? 'long' : item, read: stored };
  const staysWhole = isInteger(item) && shift !== undefined;
  const exact: ItemReader = item === 'float' ? (view, at) => view.getFloat32(at) : stored;
  return {
    type: staysWhole ? 'long' : 'double',
    read(view, at) {
      const value = exact(view, at);
      if (value === null) return null;
      const scaled = staysWhole ? (value as bigint) + shift : zero + scale * Number(value);
      return scaled === scaled ? scaled : null;
    },
  };
}

function readReals({ view, length, rowBytes }: RowBlock, at: number, item: 'float' | 'double'): Float64Array {
  const values = new Float64Array(length);
  if (item === 'double') for (let row = 0; row < length; row++) values[row] = view.getFloat64(at + row * rowBytes);
  else for (let row = 0; row < length; row++) values[row] = shortestFloat(view.getFloat32(at + row * rowBytes));
  return values;
}

function readLongs(
  { view, length, rowBytes }: RowBlock,
  at: number,
  item: keyof typeof INTEGER_READERS,
  missing: bigint | undefined,
  shift: bigint,
): BigInt64Array | undefined {
  const values = new BigInt64Array(length);
  const read = INTEGER_READERS[item];
  if (item === 'long') for (let row = 0; row < length; row++) values[row] = view.getBigInt64(at + row * rowBytes);
  else for (let row = 0; row < length; row++) values[row] = read(view, at + row * rowBytes);
  if (missing !== undefined && values.includes(missing)) return undefined;
  if (shift !== 0n) for (let row = 0; row < length; row++) values[row] += shift;
  return values;
}
