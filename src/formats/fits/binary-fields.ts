import { quoted } from '../../errors.js';
import { bitAt, isIntegerItem, type Item, ITEM_BYTES, itemReader, readBits } from '../binary/big-endian.js';
import { viewOf } from '../binary/byte-file.js';
import { paddedEnd, paddedText, unpaddedList } from '../binary/values.js';
import { fitsInLong } from '../binary/wide-integers.js';
import type { InputFile } from '../file-table.js';
import { addDecoded } from '../text/decode.js';
import { newBitmap, setBit, unlessFull } from '../../table/bitmap.js';
import { vectorFrom } from '../../table/build-vector.js';
import type { ScalarType } from '../../table/table.js';
import { TextBuilder } from '../../table/text-builder.js';
import type { ColumnVector, ListVector, ScalarVector } from '../../table/vector.js';
import { type FitsField, type Scaling, scalingOf } from './field.js';
import { damaged, type Hdu } from './hdus.js';
import type { Header } from './header.js';
import { integerReader, type NumberReader, realReader } from './read-numbers.js';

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

/** Where a column's values lie, in the rows or in the heap. Each is `offset` bytes past its row's start. */
interface Extents {
  readonly bytes: Buffer;
  readonly starts: Int32Array;
  readonly offset: number;
  /** The elements in a row's value, which is missing if it has none. */
  readonly countAt: (row: number) => number;
}

interface ValueReader extends Pick<FitsField, 'type' | 'array' | 'mayOverflow'> {
  /** The size of a value of `count` elements. */
  readonly bytes: (count: number) => number;
  readonly read: (extents: Extents) => ColumnVector;
}

export function binaryFields(file: InputFile, hdu: Hdu, names: readonly string[]): FitsField[] {
  let offset = 0;
  const fields = names.map((name, i) => {
    const written = hdu.header.text(`TFORM${i + 1}`) ?? '';
    const form = FORM.exec(written.toUpperCase());
    if (!form) throw damaged(file, hdu.index, `column ${quoted(name)} has the unknown TFORM ${quoted(written)}`);
    const [, count, descriptor, letter] = form;
    const repeat = count === '' ? 1 : Number(count);
    const inHeap = descriptor !== '' && repeat > 0;
    const reader = valueReader(hdu.header, i + 1, letter, inHeap ? undefined : repeat);
    const start = offset;
    offset += inHeap ? (descriptor === 'P' ? 8 : 16) : reader.bytes(repeat);
    return inHeap ? heapField(reader, start, descriptor === 'Q') : rowField(reader, start, repeat);
  });
  if (offset !== hdu.rowBytes) {
    throw damaged(file, hdu.index, `its columns take ${offset} bytes a row, but NAXIS1 is ${hdu.rowBytes}`);
  }
  return fields;
}

function rowField(reader: ValueReader, offset: number, repeat: number): FitsField {
  return {
    ...reader,
    read: ({ bytes, rowStarts }) =>
      repeat === 0
        ? vectorFrom(reader, rowStarts.length, () => null)
        : reader.read({ bytes, starts: rowStarts, offset, countAt: () => repeat }),
  };
}

function heapField(reader: ValueReader, offset: number, large: boolean): FitsField {
  const word = (view: DataView, rowStart: number, which: number): number =>
    large ? Number(view.getBigUint64(rowStart + offset + 8 * which)) : view.getUint32(rowStart + offset + 4 * which);
  const field: FitsField = {
    ...reader,
    heapRange: (view, rowStart) => ({ start: word(view, rowStart, 1), bytes: reader.bytes(word(view, rowStart, 0)) }),
    read({ view, rowStarts, heap }) {
      const lists = heap.get(field)!;
      const starts = new Int32Array(lists.length);
      for (let row = 1; row < lists.length; row++) starts[row] = starts[row - 1] + lists[row - 1].length;
      const countAt = (row: number): number => word(view, rowStarts[row], 0);
      return reader.read({ bytes: Buffer.concat(lists), starts, offset: 0, countAt });
    },
  };
  return field;
}

/** `repeat` is absent where it differs from row to row. */
function valueReader(header: Header, n: number, letter: string, repeat?: number): ValueReader {
  if (letter === 'A') return textReader(header.text(`TDIM${n}`), repeat);
  const itemsAnElement = letter === 'C' || letter === 'M' ? 2 : 1;
  const array = repeat === undefined || repeat * itemsAnElement > 1;
  if (letter === 'X') return bitReader(array);
  const item = ITEMS[letter];
  const scaling = scalingOf(header, n);
  const { type, read } = numberReader(item, scaling, isIntegerItem(item) ? header.integer(`TNULL${n}`) : undefined);
  const shift = type === 'long' ? (scaling.shift ?? 0n) : 0n;
  return {
    type,
    array,
    mayOverflow: shift !== 0n && (item === 'long' || !fitsInLong(2n * shift)),
    bytes: (count) => count * itemsAnElement * ITEM_BYTES[item],
    read: (extents) =>
      array
        ? readLists(extents, itemsAnElement, ITEM_BYTES[item], read)
        : read(viewOf(extents.bytes), extents.starts, extents.offset),
  };
}

function numberReader(item: Item, scaling: Scaling, missing?: bigint): { type: ScalarType; read: NumberReader } {
  if (isIntegerItem(item)) {
    return { type: scaling.shift === undefined ? 'double' : 'long', read: integerReader(item, scaling, missing) };
  }
  if (item !== 'boolean') return { type: scaling.shift === 0n ? item : 'double', read: realReader(item, scaling) };
  const logicalAt = itemReader(item);
  return {
    type: item,
    read: (view, starts, offset) =>
      vectorFrom({ type: item }, starts.length, (i) => logicalAt(view, starts[i] + offset)),
  };
}

function readLists(extents: Extents, itemsAnElement: number, itemBytes: number, read: NumberReader): ListVector {
  const { bytes, starts, offset, countAt } = extents;
  const { length } = starts;
  const offsets = new Int32Array(length + 1);
  const present = newBitmap(length);
  for (let row = 0; row < length; row++) {
    offsets[row + 1] = offsets[row] + countAt(row) * itemsAnElement;
    if (offsets[row + 1] > offsets[row]) setBit(present, row);
  }
  const itemStarts = new Int32Array(offsets[length]);
  for (let row = 0; row < length; row++) {
    for (let i = offsets[row]; i < offsets[row + 1]; i++) itemStarts[i] = starts[row] + (i - offsets[row]) * itemBytes;
  }
  const items = read(viewOf(bytes), itemStarts, offset) as ScalarVector;
  return { kind: 'list', length, validity: unlessFull(present, length), offsets, items };
}

function bitReader(array: boolean): ValueReader {
  return {
    type: 'boolean',
    array,
    mayOverflow: false,
    bytes: (count) => Math.ceil(count / 8),
    read({ bytes, starts, offset, countAt }) {
      const view = viewOf(bytes);
      return vectorFrom({ type: 'boolean', array }, starts.length, (row) => {
        if (!array) return bitAt(view, starts[row] + offset, 0);
        return countAt(row) === 0 ? null : readBits(view, starts[row] + offset, countAt(row));
      });
    },
  };
}

/** With two or more dimensions, the first is the width of each text in a list. */
function textReader(dimensions = '', repeat = 0): ValueReader {
  const width = Number(/^\(\s*(\d+)\s*,/.exec(dimensions)?.[1]);
  const array = width > 0 && width <= repeat;
  const readTextLists = ({ bytes, starts, offset }: Extents): ColumnVector =>
    vectorFrom({ type: 'text', array: true }, starts.length, (row) => {
      const textAt = (_: unknown, i: number): string | null =>
        paddedText(bytes, starts[row] + offset + i * width, width);
      return unpaddedList(Array.from({ length: Math.floor(repeat / width) }, textAt));
    });
  return { type: 'text', array, mayOverflow: false, bytes: (count) => count, read: array ? readTextLists : readTexts };
}

function readTexts({ bytes, starts, offset, countAt }: Extents): ColumnVector {
  const texts = new TextBuilder(starts.length);
  for (let row = 0; row < starts.length; row++) {
    const start = starts[row] + offset;
    const end = paddedEnd(bytes, start, countAt(row));
    if (end > start) addDecoded(texts, bytes, start, end);
    else texts.add(null);
  }
  return texts.finish();
}
