// Columns other than the key are stored a second time, packed, because a page of one is read some twenty times as fast as
// its rows. Page `p` of a column is one vector, as src/table/pack.ts has it, of the rows from `p * pageRows` in key order.
import { LRUCache } from 'lru-cache';
import { quoted } from '../errors.js';
import type { QueryContext } from '../query-context.js';
import { doublesOf } from '../table/convert-vector.js';
import { extremesOf } from '../table/extremes.js';
import { shortestFloat } from '../table/shortest-float.js';
import { packVectors, unpackVectors } from '../table/pack.js';
import { sliceVector } from '../table/slice-vector.js';
import { isInteger, isReal, type ColumnVector } from '../table/vector.js';
import { BLOCK_ROWS } from './blocks.js';
import type { Queryable } from './database.js';
import type { CatalogShape, Packing } from './descriptor.js';
import type { TableDefinition } from './dialect.js';
import { versionTable } from './directory.js';
import type { RecordedCounts } from './recorded-counts.js';
import { chunksOf, identifier, sql, valueList, type Param } from './sql.js';

/** So many doubles just fill two of InnoDB's own pages. */
const MOST_PAGE_ROWS = 4000;
/** A wide table has shorter pages, so that those of one row hold at most about this many values. */
const PAGE_VALUES = 1_000_000;
/** With longer text a page might not fit a server's packet. Such columns, and arrays, are read from the rows. */
const MOST_TEXT_BYTES = 128;
/** A statement reads at most about this many values, and a query remembers four times as many. */
const STATEMENT_VALUES = 500_000;

/** Undefined if nothing is worth packing. `textBytes` has the longest value of each text column. */
export function planPacking(
  { columns, key, rowCount }: CatalogShape,
  textBytes: readonly number[],
): Packing | undefined {
  const packed = [...columns.keys()].filter(
    (c) => !Object.values(key).includes(c) && !columns[c].array && textBytes[c] <= MOST_TEXT_BYTES,
  );
  if (packed.length === 0 || rowCount! < BLOCK_ROWS) return undefined;
  return { pageRows: Math.min(MOST_PAGE_ROWS, Math.floor(PAGE_VALUES / packed.length)), columns: packed };
}

export function columnTable(version: string): TableDefinition {
  return {
    name: versionTable(version, 'columns'),
    columns: [
      { name: 'place', type: { kind: 'short' } },
      { name: 'page', type: { kind: 'int' } },
      { name: 'content', type: { kind: 'blob' } },
      { name: 'lowest', type: { kind: 'double' }, nullable: true },
      { name: 'highest', type: { kind: 'double' }, nullable: true },
    ],
    primaryKey: ['place', 'page'],
  };
}

/** The columns of that table, for rows that begin a page. `vectors` are by the index of their column. */
export function packPages(
  { pageRows, columns }: Packing,
  vectors: readonly ColumnVector[],
  firstRow: number,
): Param[][] {
  const [places, pages, contents, lowests, highests]: Param[][] = [[], [], [], [], []];
  for (const column of columns) {
    const vector = vectors[column];
    for (let start = 0; start < vector.length; start += pageRows) {
      places.push(column);
      pages.push((firstRow + start) / pageRows);
      const page = sliceVector(vector, start, Math.min(vector.length, start + pageRows));
      const [lowest, highest] = boundsOf(page);
      contents.push(packVectors([page]));
      lowests.push(lowest);
      highests.push(highest);
    }
  }
  return [places, pages, contents, lowests, highests];
}

/** The least and greatest of a page's numbers, as `doublesOf` gives them. Null if there is none, or it is infinite. */
function boundsOf(page: ColumnVector): (number | null)[] {
  if (!isReal(page) && !isInteger(page)) return [null, null];
  const extremes = page.kind === 'float32' ? extremesOf(page.values).map(shortestFloat) : extremesOf(doublesOf(page));
  return extremes.map((value) => (Number.isFinite(value) ? value : null));
}

/** Reads a version's pages. One that is missing, or not of its length, is damage. */
export class PageReader {
  private readonly table: string;
  private readonly packed: ReadonlySet<number>;
  /** The next rows of a query are often in the pages that it read last. */
  private readonly remembered = new WeakMap<QueryContext, LRUCache<number, ColumnVector>>();

  constructor(
    private readonly database: Queryable,
    version: string,
    private readonly shape: CatalogShape,
    readonly packing: Packing,
    private readonly counts: RecordedCounts,
  ) {
    this.table = columnTable(version).name;
    this.packed = new Set(packing.columns);
  }

  has(column: number): boolean {
    return this.packed.has(column);
  }

  /** How many pages of so many columns should be read at once. */
  mostPages(columns: number): number {
    return Math.ceil((2 * STATEMENT_VALUES) / (this.packing.pageRows * Math.max(1, columns)));
  }

  /** For each page, a vector for each column. */
  async read(pages: readonly number[], columns: readonly number[], context: QueryContext): Promise<ColumnVector[][]> {
    const { pageRows } = this.packing;
    const most = Math.ceil(STATEMENT_VALUES / pageRows);
    const remembered = this.remembered.get(context) ?? new LRUCache({ max: 4 * most });
    this.remembered.set(context, remembered);
    const keyOf = (page: number, column: number): number => page * this.shape.columns.length + column;
    const found = pages.map((page) => columns.map((column) => remembered.get(keyOf(page, column))));
    const lackedPages = pages.filter((_, p) => found[p].includes(undefined));
    const lackedColumns = [...new Set(columns.filter((_, c) => found.some((vectors) => !vectors[c])))];
    const read = new Map<number, ColumnVector>();
    for (const someColumns of chunksOf(lackedColumns, most)) {
      for (const somePages of chunksOf(lackedPages, Math.ceil(most / someColumns.length))) {
        const where = sql`place IN (${valueList(someColumns)}) AND page IN (${valueList(somePages)})`;
        const statement = sql`SELECT place, page, content FROM ${identifier(this.table)} WHERE ${where}`;
        for (const [place, page, content] of await this.database.query(statement, context)) {
          const vector = vectorOfPage(content as Uint8Array);
          if (vector?.length !== Math.min(pageRows, this.shape.rowCount! - Number(page) * pageRows)) continue;
          read.set(keyOf(Number(page), Number(place)), vector);
          remembered.set(keyOf(Number(page), Number(place)), vector);
        }
      }
    }
    return pages.map((page, p) =>
      columns.map((column, c) => found[p][c] ?? read.get(keyOf(page, column)) ?? this.lost(page, column)),
    );
  }

  /** Of the pages from `first` to `last`, those whose numbers in a column are all below, or all above, a finite value. */
  async pagesBeyond(
    { column, value, below }: { column: number; value: number; below: boolean },
    [first, last]: readonly [number, number],
    context: QueryContext,
  ): Promise<Set<number>> {
    const beyond = below ? sql`highest < ${value}` : sql`lowest > ${value}`;
    const where = sql`place = ${column} AND page >= ${first} AND page <= ${last} AND ${beyond}`;
    const rows = await this.database.query(sql`SELECT page FROM ${identifier(this.table)} WHERE ${where}`, context);
    return new Set(rows.map(([page]) => Number(page)));
  }

  /** Throws unless the bounds that are stored with a page are those of its values. */
  async checkBounds(page: number, context: QueryContext): Promise<void> {
    const { columns } = this.packing;
    const [vectors] = await this.read([page], columns, context);
    const where = sql`place IN (${valueList(columns)}) AND page = ${page}`;
    const statement = sql`SELECT place, lowest, highest FROM ${identifier(this.table)} WHERE ${where}`;
    for (const [place, ...bounds] of await this.database.query(statement, context)) {
      if (boundsOf(vectors[columns.indexOf(Number(place))]).every((bound, k) => bound === bounds[k])) continue;
      const { name } = this.shape.columns[Number(place)];
      throw this.counts.damage(`its table of columns has the wrong bounds for page ${page} of ${quoted(name)}`);
    }
  }

  private lost(page: number, column: number): never {
    const { name } = this.shape.columns[column];
    throw this.counts.damage(`its table of columns lacks page ${page} of ${quoted(name)}, or a part of it`);
  }
}

function vectorOfPage(content: Uint8Array): ColumnVector | undefined {
  try {
    return unpackVectors(content)[0];
  } catch {
    return undefined;
  }
}
