import type { ColumnMetaData, PageHeader } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { type ReadBytes, viewOf } from '../binary/byte-file.js';
import { hasBit, newBitmap, setBit, unlessFull } from '../../table/bitmap.js';
import { concatVectors } from '../../table/concat-vectors.js';
import { convertVector } from '../../table/convert-vector.js';
import { asWords } from '../../table/halves.js';
import { newNumbers, realVector } from '../../table/number-vector.js';
import { checkOffset } from '../../table/offsets.js';
import { sliceVector } from '../../table/slice-vector.js';
import { GAP, takeVector } from '../../table/take-vector.js';
import { isReal, type ColumnVector, type ListVector, type RealVector, type ScalarVector } from '../../table/vector.js';
import type { Leaf } from './leaves.js';
import { dataPageOf, dictionaryOf, noValues, type ParquetPage } from './page.js';

/** A page header is some tens of bytes, unless its statistics hold long text. */
const HEADER_BYTES = [2 ** 12, 2 ** 24];

/** The rows of a column of lists, as far as they have been read. */
interface Lists {
  rows: number;
  readonly offsets: Int32Array;
  readonly present: Uint8Array;
}

/** The values of one column in one row group. It holds one page at a time. */
export class ChunkReader {
  private position: number;
  private readonly end: number;
  private entriesLeft: number;
  private dictionary: ColumnVector;
  private page: ParquetPage;
  private entry = 0;
  private value = 0;

  constructor(
    private readonly read: ReadBytes,
    private readonly leaf: Leaf,
    private readonly chunk: ColumnMetaData,
  ) {
    if (chunk.type !== leaf.element.type) throw new Error('its type is not the one in the schema');
    const { data_page_offset: data, dictionary_page_offset: dictionary } = chunk;
    this.position = Number(dictionary && (dictionary < data || !data) ? dictionary : data);
    this.end = this.position + Number(chunk.total_compressed_size);
    this.entriesLeft = Number(chunk.num_values);
    this.dictionary = noValues(leaf);
    this.page = { definitions: new Uint8Array(), repetitions: new Uint8Array(), values: this.dictionary };
  }

  get isFinished(): boolean {
    return this.entriesLeft === 0 && this.entry === this.page.definitions.length;
  }

  take(rows: number): Promise<ColumnVector> {
    return this.leaf.maxRepetition === 0 ? this.takeScalars(rows) : this.takeLists(rows);
  }

  private async takeScalars(rows: number): Promise<ColumnVector> {
    const pieces: ColumnVector[] = [];
    for (let left = rows; left > 0;) {
      if (this.isFinished) throw new Error('it has fewer values than rows');
      const count = Math.min(left, this.page.definitions.length - this.entry);
      if (count === 0) await this.nextPage();
      else pieces.push(this.takeItems(this.entry + count, count));
      left -= count;
    }
    return joined(pieces);
  }

  private async takeLists(rows: number): Promise<ListVector> {
    const lists: Lists = { rows: 0, offsets: new Int32Array(rows + 1), present: newBitmap(rows) };
    const pieces: ColumnVector[] = [];
    // A list may run on into the next page.
    for (;;) {
      const before = lists.offsets[lists.rows];
      const end = this.findLists(lists, rows);
      pieces.push(this.takeItems(end, lists.offsets[lists.rows] - before));
      if (end < this.page.definitions.length || this.entriesLeft === 0) break;
      await this.nextPage();
    }
    if (lists.rows < rows) throw new Error('it has fewer values than rows');
    const items = joined(pieces) as ScalarVector;
    return { kind: 'list', length: rows, validity: unlessFull(lists.present, rows), offsets: lists.offsets, items };
  }

  /** Adds the page's lists, and gives the entry at which it stopped: the page's end, or a row beyond `rows`. */
  private findLists(lists: Lists, rows: number): number {
    const { definitions, repetitions } = this.page;
    const { listLevel, itemLevel } = this.leaf;
    const { offsets, present } = lists;
    for (let entry = this.entry; entry < definitions.length; entry++) {
      if (repetitions[entry] === 0) {
        if (lists.rows === rows) return entry;
        if (definitions[entry] >= listLevel) setBit(present, lists.rows);
        offsets[lists.rows + 1] = offsets[lists.rows];
        lists.rows++;
      }
      if (definitions[entry] < itemLevel) continue;
      if (lists.rows === 0 || !hasBit(present, lists.rows - 1)) throw new Error('an item belongs to no list');
      offsets[lists.rows] = checkOffset(offsets[lists.rows] + 1);
    }
    return definitions.length;
  }

  /** The `count` items among the page's entries up to `end`. In a column of scalars, every entry is one. */
  private takeItems(end: number, count: number): ColumnVector {
    const { definitions, values, indices } = this.page;
    const { maxDefinition, itemLevel } = this.leaf;
    const first = this.value;
    if (!indices && isReal(values) && itemLevel === 0) return this.takeReals(values, count);
    const rows = new Int32Array(count);
    let next = first;
    // With no test that the processor could guess wrongly. A difference has its sign bit set where a level is too low.
    for (let entry = this.entry, item = 0; entry < end && item < count; entry++) {
      const lack = (definitions[entry] - maxDefinition) >> 31;
      rows[item] = next | (lack & GAP);
      next += 1 + lack;
      item += 1 + ((definitions[entry] - itemLevel) >> 31);
    }
    for (let item = 0; indices && item < count; item++) if (rows[item] !== GAP) rows[item] = indices[rows[item]];
    this.entry = end;
    this.value = next;
    return !indices && next - first === count ? sliceVector(values, first, next) : takeVector(values, rows);
  }

  /** The same for the usual column, in one pass over words. A missing value has every bit set, which makes a NaN. */
  private takeReals(vector: RealVector, count: number): ColumnVector {
    const { entry, value: first } = this;
    const { definitions } = this.page;
    const { maxDefinition } = this.leaf;
    const { kind, length } = vector;
    this.entry += count;
    if (length === definitions.length) return sliceVector(vector, first, (this.value += count));
    const values = newNumbers(kind, count);
    if (length === 0) return realVector(values.fill(NaN));
    const from = asWords(vector.values);
    const to = asWords(values);
    const shift = kind === 'float32' ? 0 : 1;
    let next = first;
    for (let row = 0; row < count; row++) {
      const lack = (definitions[entry + row] - maxDefinition) >> 31;
      const at = (next & ~lack) << shift;
      to[row << shift] = from[at] | lack;
      to[(row << shift) + shift] = from[at + shift] | lack;
      next += 1 + lack;
    }
    this.value = next;
    return realVector(values);
  }

  private async nextPage(): Promise<void> {
    const header = await this.nextHeader();
    const bytes = await this.read(this.position, header.compressed_page_size);
    this.position += bytes.length;
    if (header.type === 'DICTIONARY_PAGE') {
      this.dictionary = dictionaryOf(header, bytes, this.leaf, this.chunk.codec);
    } else if (header.type !== 'INDEX_PAGE') {
      this.entriesLeft -= (header.data_page_header_v2 ?? header.data_page_header)?.num_values ?? NaN;
      if (!(this.entriesLeft >= 0)) throw new Error('a page has more values than its column');
      this.page = dataPageOf(header, bytes, this.leaf, this.chunk.codec, this.dictionary);
      this.entry = this.value = 0;
    }
  }

  private async nextHeader(): Promise<PageHeader> {
    for (const length of HEADER_BYTES) {
      if (this.position >= this.end) break;
      const reader = {
        view: viewOf(await this.read(this.position, Math.min(length, this.end - this.position))),
        offset: 0,
      };
      try {
        const header = parquetHeader(reader);
        this.position += reader.offset;
        return header;
      } catch {
        // It may be longer than what was read.
      }
    }
    throw new Error('a page is missing or has a damaged header');
  }
}

/** Integers that pass 64 bits are text, and may be so in only some of the pages. */
function joined(pieces: readonly ColumnVector[]): ColumnVector {
  const hasText = pieces.some(({ kind }) => kind === 'text');
  return concatVectors(hasText ? pieces.map((piece) => convertVector(piece, 'text')) : pieces);
}
