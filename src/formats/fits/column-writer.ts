import type { Cells, Column, Scalar, Value } from '../../table/table.js';
import type { Card } from './cards.js';

const FORMS = {
  boolean: { letter: 'L', bytes: 1 },
  long: { letter: 'K', bytes: 8 },
  float: { letter: 'E', bytes: 4 },
  double: { letter: 'D', bytes: 8 },
  text: { letter: 'A', bytes: 1 },
};
const LEAST_LONG = -(2n ** 63n);
/** TNULL is the first value from the least long up that the column does not hold. Only this many are tracked. */
const NULL_CANDIDATES_END = LEAST_LONG + 2n ** 20n;
const TRUE = 0x54;
const FALSE = 0x46;

/** The heap of a table, where lists that vary in length lie after the rows. */
export interface Heap {
  /** Whether its offsets need 64 bits. */
  readonly large: boolean;
  used: number;
}

/** One column of a binary table. It must `measure` every cell before anything else is asked of it. */
export class ColumnWriter {
  private textBytes = 1;
  private shortestList = Infinity;
  private longestList = 0;
  private items = 0;
  private hasMissing = false;
  private readonly takenNulls = new Set<bigint>();
  private nullLong = LEAST_LONG;

  constructor(private readonly column: Column) {}

  measure(cells: Cells, length: number): void {
    if (cells instanceof Float64Array) return;
    if (cells instanceof BigInt64Array) {
      for (let row = 0; row < length; row++) if (cells[row] < NULL_CANDIDATES_END) this.measureItem(cells[row]);
    } else if (this.column.array) {
      for (let row = 0; row < length; row++) this.measureList(listOf(cells[row]));
    } else {
      for (let row = 0; row < length; row++) this.measureItem(cells[row] as Scalar);
    }
  }

  /** Lists of text are padded instead, since few programs read them from a heap. A list of one would read as a scalar. */
  get inHeap(): boolean {
    const { array, type } = this.column;
    return array === true && type !== 'text' && (this.shortestList !== this.longestList || this.longestList < 2);
  }

  get heapBytes(): number {
    return this.inHeap ? this.items * this.itemBytes : 0;
  }

  width(heap: Heap): number {
    if (this.inHeap) return heap.large ? 16 : 8;
    return this.itemBytes * Math.max(1, this.longestList);
  }

  cards(n: number, heap: Heap): Card[] {
    const { name, type, array, unit, ucd, description } = this.column;
    const { letter, bytes } = FORMS[type];
    const repeat = this.width(heap) / bytes;
    const form = this.inHeap ? `1${heap.large ? 'Q' : 'P'}${letter}(${this.longestList})` : `${repeat}${letter}`;
    return [
      [`TTYPE${n}`, name],
      [`TFORM${n}`, form],
      [`TDIM${n}`, array && type === 'text' ? `(${this.textBytes},${repeat / this.textBytes})` : undefined],
      [`TNULL${n}`, type === 'long' && this.hasMissing ? this.nullLong : undefined],
      [`TUNIT${n}`, unit || undefined],
      [`TUCD${n}`, ucd || undefined],
      [`TCOMM${n}`, description || undefined],
    ];
  }

  /** Writes the cells `from` up to `to` into zeroed rows, `stride` bytes apart. */
  putCells(view: DataView, at: number, stride: number, cells: Cells, from: number, to: number, heap: Heap): void {
    if (cells instanceof BigInt64Array) {
      for (let row = from; row < to; row++, at += stride) view.setBigInt64(at, cells[row]);
    } else if (cells instanceof Float64Array && this.column.type === 'double') {
      for (let row = from; row < to; row++, at += stride) view.setFloat64(at, cells[row]);
    } else if (this.inHeap) {
      for (let row = from; row < to; row++, at += stride) this.putDescriptor(view, at, listOf(cells[row]), heap);
    } else if (this.column.array) {
      for (let row = from; row < to; row++, at += stride) this.putList(view, at, listOf(cells[row]));
    } else {
      for (let row = from; row < to; row++, at += stride) this.putItem(view, at, cells[row] as Scalar);
    }
  }

  /** What the descriptors of these cells point to. */
  heapOf(cells: Cells, from: number, to: number): Uint8Array {
    const items = (cells as Value[]).slice(from, to).flatMap(listOf);
    const bytes = new Uint8Array(items.length * this.itemBytes);
    this.putList(new DataView(bytes.buffer), 0, items);
    return bytes;
  }

  private get itemBytes(): number {
    return this.column.type === 'text' ? this.textBytes : FORMS[this.column.type].bytes;
  }

  private measureList(list: Scalar[]): void {
    this.shortestList = Math.min(this.shortestList, list.length);
    this.longestList = Math.max(this.longestList, list.length);
    this.items += list.length;
    for (const item of list) this.measureItem(item);
  }

  private measureItem(item: Scalar): void {
    if (item === null) this.hasMissing = true;
    else if (typeof item === 'string') this.textBytes = Math.max(this.textBytes, Buffer.byteLength(item));
    else if (typeof item === 'bigint' && item < NULL_CANDIDATES_END) {
      this.takenNulls.add(item);
      while (this.takenNulls.has(this.nullLong)) this.nullLong++;
    }
  }

  private putDescriptor(view: DataView, at: number, list: Scalar[], heap: Heap): void {
    if (heap.large) {
      view.setBigInt64(at, BigInt(list.length));
      view.setBigInt64(at + 8, BigInt(heap.used));
    } else {
      view.setInt32(at, list.length);
      view.setInt32(at + 4, heap.used);
    }
    heap.used += list.length * this.itemBytes;
  }

  private putList(view: DataView, at: number, list: Scalar[]): void {
    const { itemBytes } = this;
    list.forEach((item, i) => this.putItem(view, at + i * itemBytes, item));
  }

  private putItem(view: DataView, at: number, item: Scalar): void {
    switch (this.column.type) {
      case 'boolean':
        return view.setUint8(at, item === null ? 0 : item ? TRUE : FALSE);
      case 'long':
        return view.setBigInt64(at, (item as bigint | null) ?? this.nullLong);
      case 'float':
        return view.setFloat32(at, (item as number | null) ?? NaN);
      case 'double':
        return view.setFloat64(at, (item as number | null) ?? NaN);
      case 'text':
        if (item !== null) putText(view, at, item as string);
    }
  }
}

/** FITS asks for ASCII. Anything else goes as UTF-8, which astropy reads, rather than be lost. */
function putText(view: DataView, at: number, text: string): void {
  let i = 0;
  for (; i < text.length && text.charCodeAt(i) < 0x80; i++) view.setUint8(at + i, text.charCodeAt(i));
  if (i < text.length) Buffer.from(view.buffer, view.byteOffset + at).write(text);
}

function listOf(value: Value): Scalar[] {
  return Array.isArray(value) ? value : [];
}
