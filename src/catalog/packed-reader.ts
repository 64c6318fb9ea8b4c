// Reads a stored catalog's columns in bulk, by the rows' numbers: those of the key from blocks, and others from pages.
import { mergeSpans, type Span } from '../indexing/spans.js';
import type { QueryContext } from '../query-context.js';
import { BLOCK_ROWS } from '../store/blocks.js';
import type { PageReader } from '../store/column-pages.js';
import { LOOK_UP_COST, packedCost, PAGE_VALUE_COST, ROW_VALUE_COST, rowsCost } from '../store/read-costs.js';
import type { PositionReader } from '../store/read-positions.js';
import { countPages, gatherPages, slicePages, type Pages } from '../table/gather-pages.js';
import { slicePositions, type IdentifiedPositions } from '../table/positions.js';
import type { ColumnVector } from '../table/vector.js';
import type { Catalog, LazyBatch, ScanRequest } from './catalog.js';
import { isKeyColumn, keyVector } from './columns.js';
import { rowsPassing } from './keep-passing.js';

/** Where no column is packed, the key is read as if it lay in pages like these. */
const KEY_PAGES = { pageRows: 4 * BLOCK_ROWS, mostPages: 64 };

export class PackedReader {
  private readonly pageRows: number;

  constructor(
    private readonly catalog: Pick<Catalog, 'shape' | 'estimate'>,
    private readonly blocks: PositionReader,
    private readonly pages?: PageReader,
  ) {
    this.pageRows = pages?.packing.pageRows ?? KEY_PAGES.pageRows;
  }

  has(column: number): boolean {
    return isKeyColumn(this.catalog, column) || (this.pages?.has(column) ?? false);
  }

  /** Whether it has these columns, and reads them in some spans more quickly than the table of rows does. */
  suitsSpans(spans: readonly Span[], columns: readonly number[]): boolean {
    if (!columns.every((column) => this.has(column))) return false;
    const { catalog } = this;
    const merged = mergeSpans(spans);
    const paged = columns.filter((column) => !isKeyColumn(catalog, column)).length;
    const byRows = rowsCost(merged, catalog) + paged * catalog.estimate(merged) * ROW_VALUE_COST;
    return packedCost(merged, catalog, paged, this.pageRows) < byRows;
  }

  /** Whether it reads so many of its columns for these rows more quickly than they are looked up. */
  suitsRows(ordinals: Float64Array, columns: number): boolean {
    const values = countPages(ordinals, this.pageRows) * this.pageRows * columns;
    return values * PAGE_VALUE_COST < ordinals.length * (LOOK_UP_COST + columns * ROW_VALUE_COST);
  }

  /** There is at least one ordinal. */
  vectors(ordinals: Float64Array, columns: readonly number[], context: QueryContext): Promise<ColumnVector[]> {
    return gatherPages(ordinals, this.pagesOf(columns, context));
  }

  /** The whole catalog, with no position read unless it is asked for. */
  async *scanAll({ filter, batchRows, likely }: ScanRequest, context: QueryContext): AsyncGenerator<LazyBatch> {
    const rowCount = this.catalog.shape.rowCount!;
    const most = batchRows < this.pageRows ? batchRows : batchRows - (batchRows % this.pageRows);
    for (let start = 0, step = Math.min(most, likely); start < rowCount; start += step, step = most) {
      const length = Math.min(step, rowCount - start);
      const readRun = (columns: readonly number[], from: number, to: number): Promise<ColumnVector[]> =>
        slicePages(start + from, start + to, this.pagesOf(columns, context));
      context.rowsExamined += length;
      const kept = filter && (await rowsPassing(length, readRun, filter, context));
      await context.pause();
      if (kept?.length === 0) continue;
      yield {
        length: kept?.length ?? length,
        read: (columns, some) => {
          const rows = some && kept ? some.map((row) => kept[row]) : (some ?? kept);
          if (!rows) return readRun(columns, 0, length);
          const ordinals = new Float64Array(rows.length);
          for (let k = 0; k < rows.length; k++) ordinals[k] = start + rows[k];
          return this.vectors(ordinals, columns, context);
        },
      };
    }
  }

  private pagesOf(columns: readonly number[], context: QueryContext): Pages {
    const mostPages = this.pages?.mostPages(columns.length) ?? KEY_PAGES.mostPages;
    return { pageRows: this.pageRows, mostPages, read: (pages) => this.readPages(pages, columns, context) };
  }

  private async readPages(
    pages: readonly number[],
    columns: readonly number[],
    context: QueryContext,
  ): Promise<ColumnVector[][]> {
    const { catalog } = this;
    const others = columns.filter((column) => !isKeyColumn(catalog, column));
    const [packed, points] = await Promise.all([
      others.length > 0 ? this.pages!.read(pages, others, context) : [],
      others.length < columns.length ? this.readKeys(pages, columns.includes(catalog.shape.key.id), context) : [],
    ]);
    return pages.map((_, p) => {
      let next = 0;
      return columns.map((column) =>
        isKeyColumn(catalog, column) ? keyVector(catalog.shape, points[p], column) : packed[p][next++],
      );
    });
  }

  /** Pages that follow one another take one statement. */
  private async readKeys(
    pages: readonly number[],
    ids: boolean,
    context: QueryContext,
  ): Promise<IdentifiedPositions[]> {
    const { pageRows } = this;
    const found: IdentifiedPositions[] = [];
    for (let first = 0, count = 1; first < pages.length; first += count, count = 1) {
      while (pages[first + count] === pages[first] + count) count++;
      const end = Math.min(this.catalog.shape.rowCount!, (pages[first] + count) * pageRows);
      const points = (await this.blocks.fromOrdinals(
        pages[first] * pageRows,
        end,
        ids,
        context,
      )) as IdentifiedPositions;
      for (let k = 0; k < count; k++) found.push(slicePositions(points, k * pageRows, (k + 1) * pageRows));
    }
    return found;
  }
}
