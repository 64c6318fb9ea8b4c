import type { ColumnMetaData, PageHeader } from 'hyparquet';
import { parquetHeader } from 'hyparquet/src/column.js';
import { type ReadBytes, viewOf } from '../binary/byte-file.js';
import type { Scalar, Value } from '../../table/table.js';
import type { Leaf } from './leaves.js';
import { dataPageOf, dictionaryOf, type Page } from './page.js';

/** A page header is some tens of bytes, unless its statistics hold long text. */
const HEADER_BYTES = [2 ** 12, 2 ** 24];

/** The cells of one column in one row group. It holds one page at a time. */
export class ChunkReader {
  private position: number;
  private readonly end: number;
  private entriesLeft: number;
  private dictionary: Scalar[] = [];
  private page: Page = { definitions: new Uint8Array(), repetitions: new Uint8Array(), values: [] };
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
  }

  get isFinished(): boolean {
    return this.entriesLeft === 0 && this.entry === this.page.definitions.length;
  }

  async take(rows: number): Promise<Value[]> {
    const cells: Value[] = [];
    // A list may run on into the next page.
    while (!this.gather(cells, rows) && this.entriesLeft > 0) await this.nextPage();
    if (cells.length < rows) throw new Error('it has fewer values than rows');
    return cells;
  }

  /** Adds what the page holds, and tells whether it stopped at the start of a row beyond `rows`. */
  private gather(cells: Value[], rows: number): boolean {
    const { definitions, repetitions, values } = this.page;
    const { maxDefinition, maxRepetition, listLevel, itemLevel } = this.leaf;
    for (; this.entry < definitions.length; this.entry++) {
      const startsRow = repetitions[this.entry] === 0;
      if (startsRow && cells.length === rows) return true;
      const level = definitions[this.entry];
      const value = level === maxDefinition ? values[this.value++] : null;
      if (maxRepetition === 0) {
        cells.push(value);
      } else {
        if (startsRow) cells.push(level >= listLevel ? [] : null);
        if (level >= itemLevel) (cells[cells.length - 1] as Scalar[]).push(value);
      }
    }
    return false;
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
