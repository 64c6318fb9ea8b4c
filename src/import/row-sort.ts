import { zoneKeys } from '../indexing/sort-keys.js';
import type { QueryContext } from '../query-context.js';
import { astrometryFields } from '../store/layout.js';
import { vectorOf } from '../table/build-vector.js';
import { doublesOf } from '../table/convert-vector.js';
import { compareIdsAt, idsOf } from '../table/ids.js';
import { realVector } from '../table/number-vector.js';
import type { AstrometryField, IdentifiedPositions, Positions } from '../table/positions.js';
import { rebatch } from '../table/rebatch.js';
import type { ColumnVector, RealVector } from '../table/vector.js';
import { ColumnRuns } from './column-runs.js';
import { Sorter, type TieBreak } from './sorter.js';
import type { CatalogSource, SourceBatch } from './source/catalog-source.js';

/**
 * Rows as they are sorted: RA, dec, the row's number in the input and its fields, all doubles; then the source's own
 * columns that may hold its id and position; and last, if it has other columns, where those are. Only a `RowSort` reads it.
 */
export type SortedPage = readonly ColumnVector[];

export interface SortMemory {
  /** What the sort may hold before it goes to disk. It takes about twice this at its peak. */
  readonly sortBytes: number;
  /** The size of a run of other columns. */
  readonly runBytes: number;
}

const [RA, DEC, NUMBER, FIRST_FIELD] = [0, 1, 2, 3];

/** Puts any number of a source's rows in key order, in bounded memory. */
export class RowSort {
  private readonly fields: AstrometryField[];
  /** The source's columns that are sorted with the positions, and the rest. */
  readonly carried: number[];
  private readonly others: number[];
  private readonly sorter: Sorter;
  private readonly runs: ColumnRuns;
  private idPlace = NUMBER;

  constructor(
    private readonly source: Pick<CatalogSource, 'columns' | 'roles'>,
    { sortBytes, runBytes }: SortMemory,
    context?: QueryContext,
  ) {
    const { columns, roles } = source;
    const isCarried = (column: number): boolean => [roles.id, roles.ra, roles.dec].includes(columns[column].name);
    this.fields = astrometryFields(source);
    this.carried = [...columns.keys()].filter(isCarried);
    this.others = [...columns.keys()].filter((column) => !isCarried(column));
    this.sorter = new Sorter(sortBytes, context);
    this.runs = new ColumnRuns(runBytes);
  }

  /** `axes` are the vectors of its RA and dec, which some of its own may be. */
  async add(batch: SourceBatch, axes: readonly ColumnVector[]): Promise<void> {
    const { ra, dec, numbers, vectors } = batch;
    const doubles = [numbers, ...this.fields.map((field) => batch[field]!)].map(realVector);
    const carried = this.carried.map((column) => vectors[column]);
    const rows = { keys: zoneKeys(ra, dec), columns: [...axes, ...doubles, ...carried] };
    const others = this.others.map((column) => vectors[column]);
    for (const ready of others.length === 0 ? [rows] : await this.runs.add(rows, others)) await this.sorter.add(ready);
  }

  /** Comes after the last row. Without a column of ids, the rows' numbers are their ids. */
  async end(idColumn: number | undefined): Promise<void> {
    if (idColumn !== undefined) this.idPlace = this.placeOf(idColumn);
    for (const ready of await this.runs.end()) await this.sorter.add(ready);
  }

  /** All rows in key order, to be read once. Each page but the last has `rows` of them. */
  pages(rows: number): AsyncGenerator<SortedPage> {
    const { sorter, idPlace } = this;
    const byRaAndId: TieBreak = (all) => {
      const ra = doublesOf(all[RA] as RealVector);
      return (a, b) => ra[a] - ra[b] || compareIdsAt(all[idPlace], a, b);
    };
    async function* sorted(): AsyncGenerator<SortedPage> {
      for await (const { columns } of sorter.sorted(byRaAndId)) yield columns;
    }
    return rebatch(sorted(), rows);
  }

  /** A page with no rows. */
  emptyPage(): SortedPage {
    const none = realVector(new Float64Array());
    const carried = this.carried.map((column) => vectorOf(this.source.columns[column], []));
    return [none, none, none, ...this.fields.map(() => none), ...carried, none];
  }

  positionsOf(page: SortedPage, fields: readonly AstrometryField[] = this.fields): Positions {
    const doubles = (place: number): Float64Array => doublesOf(page[place] as RealVector);
    const astrometry = fields.map((field) => [field, doubles(FIRST_FIELD + this.fields.indexOf(field))] as const);
    return { ra: doubles(RA), dec: doubles(DEC), ...Object.fromEntries(astrometry) };
  }

  idsOf(page: SortedPage): IdentifiedPositions['ids'] {
    const ids = page[this.idPlace];
    return this.idPlace === NUMBER ? BigInt64Array.from(doublesOf(ids as RealVector), BigInt) : idsOf(ids);
  }

  /** Some of the source's columns, for rows that may have been taken from any pages, in any order. */
  vectorsOf(page: SortedPage, columns: readonly number[]): ColumnVector[] {
    if (page[RA].length === 0) return columns.map((column) => vectorOf(this.source.columns[column], []));
    const places = columns.map((column) => this.others.indexOf(column));
    const wanted = places.filter((place) => place >= 0);
    const gathered = wanted.length > 0 ? this.runs.gather(doublesOf(page.at(-1) as RealVector), wanted) : [];
    let next = 0;
    return columns.map((column, k) => (places[k] < 0 ? page[this.placeOf(column)] : gathered[next++]));
  }

  async close(): Promise<void> {
    await Promise.all([this.sorter.close(), this.runs.close()]);
  }

  private placeOf(column: number): number {
    return FIRST_FIELD + this.fields.length + this.carried.indexOf(column);
  }
}
