import { halvesOf } from '../../table/halves.js';
import type { Column } from '../../table/table.js';
import { isPresent, longestText, type ColumnVector, type ListVector, type ScalarVector } from '../../table/vector.js';
import type { Card } from './cards.js';
import { putValues } from './put-values.js';

const FORMS = {
  boolean: { letter: 'L', bytes: 1 },
  long: { letter: 'K', bytes: 8 },
  float: { letter: 'E', bytes: 4 },
  double: { letter: 'D', bytes: 8 },
  text: { letter: 'A', bytes: 1 },
};
const LEAST_LONG = -(2n ** 63n);
/** The high 32 bits of `LEAST_LONG`. */
const LEAST_HIGH = -(2 ** 31);
/** TNULL is the first value from the least long up that the column does not hold. Only this many are tracked. */
const NULL_CANDIDATES = 2 ** 20;

/** The heap of a table, where lists that vary in length lie after the rows. */
export interface Heap {
  /** Whether its offsets need 64 bits. */
  readonly large: boolean;
  used: number;
}

/** One column of a binary table. It must `measure` every vector before anything else is asked of it. */
export class ColumnWriter {
  private textBytes = 1;
  private shortestList = Infinity;
  private longestList = 0;
  private items = 0;
  private hasMissing = false;
  private readonly takenNulls = new Set<bigint>();
  private nullLong = LEAST_LONG;

  constructor(private readonly column: Column) {}

  measure(vector: ColumnVector): void {
    if (vector.kind !== 'list') return this.measureItems(vector);
    const { offsets, items } = vector;
    for (let row = 0; row < vector.length; row++) {
      this.shortestList = Math.min(this.shortestList, offsets[row + 1] - offsets[row]);
      this.longestList = Math.max(this.longestList, offsets[row + 1] - offsets[row]);
    }
    this.items += items.length;
    this.measureItems(items);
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

  /** Writes the values `from` up to `to` into zeroed rows, `stride` bytes apart. */
  putRows(
    view: DataView,
    at: number,
    stride: number,
    vector: ColumnVector,
    from: number,
    to: number,
    heap: Heap,
  ): void {
    if (vector.kind !== 'list') return this.put(view, at, stride, vector, from, to);
    const { offsets, items } = vector;
    const { inHeap, itemBytes } = this;
    for (let row = from; row < to; row++, at += stride) {
      if (inHeap) this.putDescriptor(view, at, offsets[row + 1] - offsets[row], heap);
      else this.put(view, at, itemBytes, items, offsets[row], offsets[row + 1]);
    }
  }

  /** What the descriptors of these rows point to. */
  heapOf(vector: ColumnVector, from: number, to: number): Uint8Array {
    const { offsets, items } = vector as ListVector;
    const bytes = new Uint8Array((offsets[to] - offsets[from]) * this.itemBytes);
    this.put(new DataView(bytes.buffer), 0, this.itemBytes, items, offsets[from], offsets[to]);
    return bytes;
  }

  private get itemBytes(): number {
    return this.column.type === 'text' ? this.textBytes : FORMS[this.column.type].bytes;
  }

  private measureItems(vector: ScalarVector): void {
    this.hasMissing ||= vector.validity !== undefined;
    if (vector.kind === 'text') this.textBytes = Math.max(this.textBytes, longestText(vector));
    if (vector.kind !== 'int64') return;
    const halves = halvesOf(vector.values);
    for (let row = 0; row < vector.length; row++) {
      if (halves[2 * row + 1] !== LEAST_HIGH || halves[2 * row] >>> 0 >= NULL_CANDIDATES) continue;
      if (isPresent(vector, row)) this.takenNulls.add(vector.values[row]);
      while (this.takenNulls.has(this.nullLong)) this.nullLong++;
    }
  }

  private putDescriptor(view: DataView, at: number, count: number, heap: Heap): void {
    if (heap.large) {
      view.setBigInt64(at, BigInt(count));
      view.setBigInt64(at + 8, BigInt(heap.used));
    } else {
      view.setInt32(at, count);
      view.setInt32(at + 4, heap.used);
    }
    heap.used += count * this.itemBytes;
  }

  private put(view: DataView, at: number, stride: number, vector: ScalarVector, from: number, to: number): void {
    putValues({ view, at, stride, from, to }, vector, this.column.type, this.nullLong);
  }
}
