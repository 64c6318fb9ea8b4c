import { LRUCache } from 'lru-cache';
import { Spool } from '../formats/spool.js';
import { prepareCatalog, SORT_MEMORY, type PreparedCatalog, type PrepareOptions } from '../import/prepare.js';
import type { SortedPage } from '../import/row-sort.js';
import type { CatalogSource } from '../import/source/catalog-source.js';
import { mergeSpans, type Span } from '../indexing/spans.js';
import { zoneOf } from '../indexing/zones.js';
import { compareKeyAt, sortPositions } from '../match/key-order.js';
import { QueryContext } from '../query-context.js';
import { MARGIN_DEG } from '../sphere/angle.js';
import type { CatalogShape } from '../store/descriptor.js';
import type { PointRow } from '../store/read-rows.js';
import { gatherPages, numbersFrom } from '../table/gather-pages.js';
import { idTexts } from '../table/ids.js';
import { concatPositions, type IdentifiedPositions, type Positions } from '../table/positions.js';
import { mapColumns } from '../table/rebatch.js';
import { sliceVector } from '../table/slice-vector.js';
import { takeVector } from '../table/take-vector.js';
import type { ColumnVector } from '../table/vector.js';
import type { Catalog, FoundRow, LazyBatch, PositionRequest, ScanRequest, Search, Selection } from './catalog.js';
import { keepPassing } from './keep-passing.js';
import { scanBatches, scanCount, scanSearch } from './scan-search.js';
import { selectWithin } from './within-spans.js';

const PAGE_ROWS = 16_384;
/** Of the pages that are on disk, enough for the strips that a match holds at once. */
const REMEMBERED_PAGES = 32;

/** The zone and RA of a row, as one number that never decreases in key order. */
const placeOf = (zone: number, ra: number): number => zone * 512 + ra;

/** Rows that came with a query or from a file, in key order: in memory, and in temporary files if they are many. */
export class LocalCatalog implements Catalog {
  readonly isIndexed = false;
  readonly version = 'memory';
  readonly shape: CatalogShape;
  /** The places of each page's first and last rows. */
  private readonly extents: { first: number; last: number }[] = [];
  private readonly remembered = new LRUCache<number, Promise<SortedPage>>({ max: REMEMBERED_PAGES });

  private constructor(
    readonly name: string,
    private readonly prepared: PreparedCatalog,
    private readonly pages: Spool,
  ) {
    this.shape = prepared.shape;
  }

  /** It must be closed, unless its memory has no bounds. */
  static async load(name: string, source: CatalogSource, options: PrepareOptions = {}): Promise<LocalCatalog> {
    const prepared = await prepareCatalog(source, options);
    const catalog = new LocalCatalog(name, prepared, new Spool((options.memory ?? SORT_MEMORY).sortBytes));
    try {
      for await (const page of prepared.rows.pages(PAGE_ROWS)) {
        const { ra, dec } = prepared.rows.positionsOf(page, []);
        const placeAt = (row: number): number => placeOf(zoneOf(dec[row]), ra[row]);
        catalog.extents.push({ first: placeAt(0), last: placeAt(ra.length - 1) });
        await catalog.pages.add(page);
        await options.context?.pause();
      }
    } catch (error) {
      await catalog.close();
      throw error;
    }
    return catalog;
  }

  estimate(spans: readonly Span[]): number {
    return this.prepared.density.estimate(spans);
  }

  async positions({ spans, filter, ids, fields }: PositionRequest, context: QueryContext): Promise<Positions> {
    const { rows } = this.prepared;
    const parts: Positions[] = [];
    for (const [number, own] of this.spansByPage(spans)) {
      const page = await this.page(number);
      const start = number * PAGE_ROWS;
      const all = { ...rows.positionsOf(page, fields), ordinals: numbersFrom(start, start + page[0].length) };
      const found = selectWithin(all, own, () => undefined);
      if (found.ra.length === 0) continue;
      parts.push(ids || filter ? { ...found, ids: rows.idsOf(rowsAt(page, found.ordinals, start)) } : found);
    }
    const empty = rows.emptyPage();
    if (parts.length === 0) return { ...rows.positionsOf(empty, fields), ids: ids ? rows.idsOf(empty) : undefined };
    const found = await keepPassing(this, concatPositions(parts), filter, context);
    context.ranges += spans.length;
    context.rowsExamined += found.ra.length;
    return ids ? found : { ...found, ids: undefined, ordinals: undefined };
  }

  search(search: Search, context: QueryContext): Promise<FoundRow[]> {
    return scanSearch(this, search, context);
  }

  scan(request: ScanRequest, context: QueryContext): AsyncIterable<LazyBatch> {
    return scanBatches(this, request, context);
  }

  count(selection: Selection, context: QueryContext): Promise<number> {
    return scanCount(this, selection, context);
  }

  async find(wanted: readonly string[]): Promise<PointRow[]> {
    const { rows } = this.prepared;
    const set = new Set(wanted);
    const found: PointRow[] = [];
    for (const number of this.extents.keys()) {
      const page = await this.page(number);
      const { ra, dec } = rows.positionsOf(page, []);
      for (const [row, id] of idTexts(rows.idsOf(page)).entries())
        if (set.has(id)) found.push({ id, ra: ra[row], dec: dec[row], values: [] });
    }
    return found;
  }

  async vectors(
    points: IdentifiedPositions,
    columns: readonly number[],
    context: QueryContext,
  ): Promise<ColumnVector[]> {
    const { rows } = this.prepared;
    const read = (numbers: readonly number[]): Promise<SortedPage[]> => Promise.all(numbers.map((k) => this.page(k)));
    const paged = { pageRows: PAGE_ROWS, mostPages: REMEMBERED_PAGES, read };
    const ordinals = points.ordinals ?? (await this.ordinalsOf(points, context));
    const page = ordinals.length > 0 ? await gatherPages(ordinals, paged) : rows.emptyPage();
    return rows.vectorsOf(page, columns);
  }

  async close(): Promise<void> {
    await Promise.all([this.pages.close(), this.prepared.rows.close()]);
  }

  private page(number: number): Promise<SortedPage> {
    let page = this.remembered.get(number);
    if (!page) this.remembered.set(number, (page = this.pages.get(number)));
    return page;
  }

  /** The pages that may hold rows of some spans, each with those of the spans that reach it. */
  private *spansByPage(spans: readonly Span[]): Generator<[number, Span[]]> {
    let start = 0;
    for (const [number, { first, last }] of this.extents.entries()) {
      while (start < spans.length && placeOf(spans[start].zone, spans[start].raMax) < first) start++;
      let end = start;
      while (end < spans.length && placeOf(spans[end].zone, spans[end].raMin) <= last) end++;
      if (end > start) yield [number, spans.slice(start, end)];
    }
  }

  /** For points that have lost theirs. */
  private async ordinalsOf(points: IdentifiedPositions, context: QueryContext): Promise<Float64Array> {
    const sorted = sortPositions({ ...points, ordinals: numbersFrom(0, points.ra.length) });
    const { ra, dec, ids } = sorted;
    const spans = mergeSpans(
      Array.from(ra, (raMin, row) => ({ zone: zoneOf(dec[row]), raMin, raMax: raMin + MARGIN_DEG })),
    );
    const request = { spans, method: 'PROBE', ids: true, fields: [] } as const;
    const near = (await this.positions(request, new QueryContext(context.signal))) as Required<IdentifiedPositions>;
    const ordinals = new Float64Array(ra.length);
    for (let i = 0, row = 0; i < ra.length; i++) {
      while (compareKeyAt(near, row, { ra: ra[i], dec: dec[i], id: ids[i] }) < 0) row++;
      ordinals[sorted.ordinals[i]] = near.ordinals[row];
    }
    return ordinals;
  }
}

/** The rows of a page that have these ordinals, which ascend. `start` is that of its first row. */
function rowsAt(page: SortedPage, ordinals: Float64Array, start: number): SortedPage {
  const first = ordinals[0] - start;
  const end = ordinals[ordinals.length - 1] - start + 1;
  if (end - first === ordinals.length) return mapColumns(page, (vector) => sliceVector(vector, first, end));
  const rows = new Int32Array(ordinals.length);
  for (let i = 0; i < rows.length; i++) rows[i] = ordinals[i] - start;
  return mapColumns(page, (vector) => takeVector(vector, rows));
}
