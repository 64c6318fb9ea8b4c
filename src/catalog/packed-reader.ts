// Reads a stored catalog's columns in bulk, by the rows' numbers: those of the key from blocks, and others from pages.
import { mergeSpans, type Span } from '../indexing/spans.js';
import type { QueryContext } from '../query-context.js';
import { BLOCK_ROWS } from '../store/blocks.js';
import type { PageReader } from '../store/column-pages.js';
import { LOOK_UP_COST, packedCost, PAGE_VALUE_COST, ROW_VALUE_COST, rowsCost } from '../store/read-costs.js';
import type { PositionReader } from '../store/read-positions.js';
import { chunksOf } from '../store/sql.js';
import { countPages, gatherPages, numbersFrom, slicePages, type Pages } from '../table/gather-pages.js';
import { concat, slicePositions, type IdentifiedPositions } from '../table/positions.js';
import type { ColumnVector } from '../table/vector.js';
import type { Catalog, Cutoff, LazyBatch, ScanRequest } from './catalog.js';
import { isKeyColumn, keyVector } from './columns.js';
import { rowsPassing } from './keep-passing.js';

/** Where no column is packed, the key is read as if it lay in pages like these. */
const KEY_PAGES = { pageRows: 4 * BLOCK_ROWS, mostPages: 64 };
const STATEMENTS_AT_ONCE = 4;
const MOST_JUDGED_PAGES = 1024;

/** So many rows from the ordinal `start` on, or else those that are `chosen`. */
interface Stretch {
  readonly start: number;
  readonly length: number;
  readonly chosen?: Float64Array;
}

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
  async *scanAll({ filter, batchRows, likely, cutoff }: ScanRequest, context: QueryContext): AsyncGenerator<LazyBatch> {
    const most = batchRows < this.pageRows ? batchRows : batchRows - (batchRows % this.pageRows);
    const stretches =
      cutoff && this.pages?.has(cutoff.column)
        ? this.stretchesBefore(cutoff, most, context)
        : this.stretches(Math.min(most, likely), most);
    for await (const { start, length, chosen } of stretches) {
      const readSlice = (columns: readonly number[], from: number, to: number): Promise<ColumnVector[]> =>
        chosen
          ? this.vectors(chosen.subarray(from, to), columns, context)
          : slicePages(start + from, start + to, this.pagesOf(columns, context));
      context.rowsExamined += length;
      const kept = filter && (await rowsPassing(length, readSlice, filter, context));
      await context.pause();
      if (kept?.length === 0) continue;
      yield {
        length: kept?.length ?? length,
        read: (columns, some) => {
          const rows = some && kept ? some.map((row) => kept[row]) : (some ?? kept);
          if (!rows) return readSlice(columns, 0, length);
          const ordinals = new Float64Array(rows.length);
          for (let k = 0; k < rows.length; k++) ordinals[k] = chosen ? chosen[rows[k]] : start + rows[k];
          return this.vectors(ordinals, columns, context);
        },
      };
    }
  }

  private *stretches(first: number, most: number): Generator<Stretch> {
    const rowCount = this.catalog.shape.rowCount!;
    for (let start = 0, step = first; start < rowCount; start += step, step = most)
      yield { start, length: Math.min(step, rowCount - start) };
  }

  /** Only the pages that may hold a row before the cutoff. It soon spares most, so ever more are judged at once. */
  private async *stretchesBefore(cutoff: Cutoff, most: number, context: QueryContext): AsyncGenerator<Stretch> {
    const { pageRows } = this;
    const rowCount = this.catalog.shape.rowCount!;
    const pageCount = Math.ceil(rowCount / pageRows);
    for (let first = 0, count = 1; first < pageCount; first += count, count = Math.min(MOST_JUDGED_PAGES, 4 * count)) {
      const end = Math.min(pageCount, first + count);
      const bound = { column: cutoff.column, value: cutoff.value(), below: cutoff.descending };
      const skipped = Number.isFinite(bound.value)
        ? await this.pages!.pagesBeyond(bound, [first, end - 1], context)
        : undefined;
      const pages = Array.from(numbersFrom(first, end)).filter((page) => !skipped?.has(page));
      for (const some of chunksOf(pages, Math.ceil(most / pageRows))) {
        const ordinals = concat(
          some.map((page) => numbersFrom(page * pageRows, Math.min(rowCount, (page + 1) * pageRows))),
        );
        for (let at = 0; at < ordinals.length; at += most) {
          const chosen = ordinals.subarray(at, at + most);
          yield { start: chosen[0], length: chosen.length, chosen };
        }
      }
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
    const ranges: { first: number; count: number }[] = [];
    for (const [k, page] of pages.entries()) {
      if (page === pages[k - 1] + 1) ranges[ranges.length - 1].count++;
      else ranges.push({ first: page, count: 1 });
    }
    const readRange = async ({ first, count }: (typeof ranges)[number]): Promise<IdentifiedPositions[]> => {
      const end = Math.min(this.catalog.shape.rowCount!, (first + count) * pageRows);
      const points = (await this.blocks.fromOrdinals(first * pageRows, end, ids, context)) as IdentifiedPositions;
      return Array.from({ length: count }, (_, k) => slicePositions(points, k * pageRows, (k + 1) * pageRows));
    };
    const found: IdentifiedPositions[] = [];
    for (const some of chunksOf(ranges, STATEMENTS_AT_ONCE))
      found.push(...(await Promise.all(some.map(readRange))).flat());
    return found;
  }
}
