import { fingerprint } from '../../cache/cache.js';
import { badInput, quoted } from '../../errors.js';
import type { Span } from '../../indexing/spans.js';
import { vectorFrom } from '../../table/build-vector.js';
import type { Id } from '../../table/ids.js';
import { filterPositions, type IdentifiedPositions, type Positions } from '../../table/positions.js';
import { probeSpans } from '../../match/windows.js';
import type { CatalogShape } from '../../store/descriptor.js';
import type { Filter } from '../../table/filter.js';
import type { PointRow } from '../../store/read-rows.js';
import type { QueryContext } from '../../query-context.js';
import type { Catalog, FoundRow, PositionRequest, Search, Selection } from '../catalog.js';
import { parseId } from '../columns.js';
import { scanCount, scanSearch } from '../scan-search.js';
import { evaluateFilter } from '../../table/evaluate-filter.js';
import { valueAt } from '../../table/value-at.js';
import type { ColumnVector } from '../../table/vector.js';
import { markWithin } from '../within-spans.js';
import { RemoteFailure } from './failure.js';
import { spansArea } from './patches.js';
import type { RemoteReader } from './reader.js';
import { densityOf } from './requests.js';
import { checkExtremes, type RemoteRows } from './rows.js';

/** A table of another archive. The archive only chooses candidates: regions, filters and order are applied here. */
export class RemoteCatalog implements Catalog {
  readonly isIndexed = false;
  readonly isRemote = true;
  readonly name: string;
  readonly shape: CatalogShape;
  /** An archive does not tell when its rows change, so this follows its columns alone. */
  readonly version: string;

  /** `alsoRead` are columns to ask for along with positions, because their values will be wanted next. */
  constructor(
    readonly reader: RemoteReader,
    private readonly alsoRead: readonly number[] = [],
  ) {
    ({ name: this.name, shape: this.shape } = reader.table);
    this.version = fingerprint([this.name, this.shape.key, this.shape.columns.map(({ name, type }) => [name, type])]);
  }

  estimate(spans: readonly Span[]): number {
    return spansArea(spans) * densityOf(this.reader.config);
  }

  async positions({ spans, circles, filter, ids, fields }: PositionRequest, context: QueryContext): Promise<Positions> {
    const columns = [...this.alsoRead, ...columnsOf(filter)];
    const { positions, vectors } = await this.reader.inArea({ spans, circles }, columns, context);
    const { ra, dec } = positions;
    const astrometry = Object.fromEntries(fields.map((field) => [field, positions[field]]));
    const [within, passes] = [markWithin(positions, spans), filter && evaluateFilter(filter, vectors)];
    const found = filterPositions(
      { ra, dec, ...astrometry, ids: ids ? positions.ids : undefined },
      (row) => within[row] === 1 && (!passes || passes(row) === true),
    );
    checkExtremes(this.reader.table, found);
    return found;
  }

  search(search: Search, context: QueryContext): Promise<FoundRow[]> {
    return scanSearch(new RemoteCatalog(this.reader, search.columns), search, context);
  }

  count(selection: Selection, context: QueryContext): Promise<number> {
    return scanCount(this, selection, context);
  }

  async find(texts: readonly string[], context: QueryContext): Promise<PointRow[]> {
    if (!this.reader.service.withIds) {
      throw badInput(
        `The catalog ${quoted(this.name)} is a Cone Search service, which cannot look up an id. Search by position, with points or nearest.`,
      );
    }
    const ids = [...new Set(texts)].flatMap((text) => parseId(this, text) ?? []);
    const { positions, rowOf } = await this.reader.withIds(ids, [], context);
    return ids.flatMap((id) => {
      const row = rowOf.get(id);
      return row === undefined ? [] : { id: String(id), ra: positions.ra[row], dec: positions.dec[row], values: [] };
    });
  }

  async vectors(
    points: IdentifiedPositions,
    columns: readonly number[],
    context: QueryContext,
  ): Promise<ColumnVector[]> {
    if (columns.length === 0) return [];
    const readings: RemoteRows[] = this.reader.recent(columns, context);
    const holding = (id: Id): RemoteRows | undefined => readings.find(({ rowOf }) => rowOf.has(id));
    const unread = filterPositions(points, (row) => !holding(points.ids[row]));
    if (unread.ra.length > 0) readings.push(await this.readAgain(unread, columns, context));
    const places = Array.from<Id>(points.ids).map((id) => {
      const reading = holding(id);
      if (reading) return { vectors: reading.vectors, row: reading.rowOf.get(id)! };
      throw new RemoteFailure(this.name, 'its service no longer has a row that it gave, or gives it another id');
    });
    return columns.map((column) =>
      vectorFrom(this.shape.columns[column], places.length, (k) => valueAt(places[k].vectors[column], places[k].row)),
    );
  }

  private readAgain(
    points: IdentifiedPositions,
    columns: readonly number[],
    context: QueryContext,
  ): Promise<RemoteRows> {
    if (this.reader.service.withIds) return this.reader.withIds(Array.from<Id>(points.ids), columns, context);
    const circles = { ra: points.ra, dec: points.dec, radius: 0 };
    return this.reader.inArea({ spans: probeSpans(circles), circles }, columns, context);
  }
}

function columnsOf(filter?: Filter): number[] {
  if (!filter) return [];
  return 'parts' in filter ? filter.parts.flatMap(columnsOf) : 'of' in filter ? columnsOf(filter.of) : [filter.column];
}
