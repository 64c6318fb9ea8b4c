import type { Density } from '../indexing/density.js';
import { lowerBound } from '../indexing/sort-keys.js';
import type { Span } from '../indexing/spans.js';
import { zoneOf } from '../indexing/zones.js';
import { concatVectors } from '../table/concat-vectors.js';
import { concatPositions, type IdentifiedPositions, type Positions } from '../table/positions.js';
import { zoneStarts } from '../match/zone-sweep.js';
import type { CatalogShape } from '../store/descriptor.js';
import type { PointRow } from '../store/read-rows.js';
import type { SortedRows } from '../store/write-version.js';
import type { QueryContext } from '../query-context.js';
import type { Catalog, FoundRow, PositionRequest, Search, Selection } from './catalog.js';
import { isKeyColumn, keyVector } from './columns.js';
import { prepareCatalog, type PrepareOptions } from '../import/prepare.js';
import { scanCount, scanSearch } from './scan-search.js';
import type { CatalogSource } from '../import/source/catalog-source.js';
import { evaluateFilter } from '../table/evaluate-filter.js';
import { takeVector } from '../table/take-vector.js';
import type { ColumnVector } from '../table/vector.js';
import { selectWithin } from './within-spans.js';

/** Rows that came with a query or from a file, held in key order. */
export class MemoryCatalog implements Catalog {
  readonly hasHtmIndex = false;
  readonly version = 'memory';
  private readonly starts: Int32Array;

  private constructor(
    readonly name: string,
    readonly shape: CatalogShape,
    private readonly density: Density,
    private readonly rows: SortedRows,
  ) {
    this.starts = zoneStarts(rows.dec);
  }

  static async load(
    name: string,
    source: CatalogSource,
    options: Pick<PrepareOptions, 'notify'> = {},
  ): Promise<MemoryCatalog> {
    const { shape, density, batches } = await prepareCatalog(source, { ...options, inMemory: true });
    const parts: SortedRows[] = [];
    for await (const batch of batches) parts.push(batch);
    const positions = concatPositions(parts);
    const vectors = shape.columns.map((_, column) =>
      isKeyColumn({ shape }, column)
        ? keyVector(shape, positions, column)
        : concatVectors(parts.map((part) => part.vectors[column])),
    );
    return new MemoryCatalog(name, shape, density, { ...positions, vectors });
  }

  estimate(spans: readonly Span[]): number {
    return this.density.estimate(spans);
  }

  async positions({ spans, filter, ids, fields }: PositionRequest, context: QueryContext): Promise<Positions> {
    const { ra, dec, vectors } = this.rows;
    const astrometry = Object.fromEntries(fields.map((field) => [field, this.rows[field]]));
    const all = { ra, dec, ...astrometry, ids: ids ? this.rows.ids : undefined };
    const passes = filter && evaluateFilter(filter, vectors);
    const found = selectWithin(all, spans, () => passes);
    context.ranges += spans.length;
    context.rowsExamined += found.ra.length;
    return found;
  }

  search(search: Search, context: QueryContext): Promise<FoundRow[]> {
    return scanSearch(this, search, context);
  }

  count(selection: Selection, context: QueryContext): Promise<number> {
    return scanCount(this, selection, context);
  }

  async find(wanted: readonly string[]): Promise<PointRow[]> {
    const [{ ra, dec, ids }, set] = [this.rows, new Set(wanted)];
    const points = Array.from(ra, (_, row) => ({ id: String(ids[row]), ra: ra[row], dec: dec[row], values: [] }));
    return points.filter(({ id }) => set.has(id));
  }

  async vectors({ ra, dec, ids }: IdentifiedPositions, columns: readonly number[]): Promise<ColumnVector[]> {
    const rows = new Int32Array(ra.length);
    for (let i = 0; i < rows.length; i++) {
      const zone = zoneOf(dec[i]);
      const end = this.starts[zone + 1];
      let row = lowerBound(this.rows.ra, ra[i], this.starts[zone], end);
      while (row + 1 < end && this.rows.ra[row + 1] === ra[i] && this.rows.ids[row] !== ids[i]) row++;
      rows[i] = row;
    }
    return columns.map((column) => takeVector(this.rows.vectors[column], rows));
  }
}
