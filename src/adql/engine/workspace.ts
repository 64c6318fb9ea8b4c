import type { Catalog } from '../../catalog/catalog.js';
import { integerVector } from '../../table/number-vector.js';
import type { Batch, Column, ScalarType, Value } from '../../table/table.js';
import { valueAt } from '../../table/value-at.js';
import type { ScratchDatabase, ScratchTable } from '../../store/scratch/database.js';
import { raw, sql, type Sql } from '../../store/sql.js';
import { allOf, call, literal } from '../language/build.js';
import type { CheckedSelect, Expr, QuerySource } from '../language/checked.js';
import type { CatalogReader } from './catalog-reader.js';
import type { IdLink, Link, PositionLink } from './links.js';
import { scanOf, type Plan, type Scan } from './plan.js';
import { radiusBound } from './radius-bound.js';
import { catalogOfSpots, spotsOf } from './spots.js';
import { ANCHOR_COLUMN, columnName, pairsTableName, SqlWriter, tableName, TARGET_COLUMN } from './to-sql.js';

const ANCHOR: Column = { name: ANCHOR_COLUMN, type: 'long' };
const TARGET: Column = { name: TARGET_COLUMN, type: 'long' };

/** Where a workspace gets rows. */
interface Rows {
  readonly reader: CatalogReader;
  ofScan(scan: Scan): AsyncIterable<Batch>;
  ofSelect(select: CheckedSelect): AsyncIterable<Batch>;
}

/** Fills the tables of one SELECT's scratch database. */
export class Workspace {
  /** The links that must be run again for each chunk of the driver. */
  private readonly driven: Link[] = [];
  /** The positions of each target that is held whole, as a catalog. */
  private readonly inMemory = new Map<Link, Catalog>();
  /** How far to search round each anchor. */
  private readonly radii = new Map<Link, Expr>();
  private readonly writer = new SqlWriter();

  constructor(
    private readonly plan: Plan,
    readonly database: ScratchDatabase,
    private readonly rows: Rows,
  ) {}

  /** Loads all that does not depend on the driver. */
  async prepare(): Promise<void> {
    const { scans, links, driver } = this.plan;
    for (const { source } of scans) await this.database.create(this.tableOf(source));
    for (const scan of scans) {
      const link = links.find(({ target }) => target === scan.source);
      if (scan !== driver && (!link || link.kind === 'pairs')) await this.load(scan, this.rows.ofScan(scan));
      if (link && link.kind !== 'ids') await this.prepareLink(link);
    }
    for (const link of links) {
      const isDriven = link.anchor === driver?.source || this.driven.some(({ target }) => target === link.anchor);
      if (isDriven) this.driven.push(link);
      else await this.runLink(link);
    }
  }

  /** Puts these rows of the driver in place of the last, with the rows that they are linked to. */
  async fill(chunk: readonly Batch[]): Promise<void> {
    await this.load(this.plan.driver!, chunk);
    for (const link of this.driven) await this.runLink(link);
  }

  private async load(
    { source, columns, matched }: Scan,
    batches: AsyncIterable<Batch> | Iterable<Batch>,
  ): Promise<void> {
    const { database } = this;
    const table = this.tableOf(source);
    await database.clear(table);
    if (!matched) return database.insert(table, batches);
    const target = this.tableOf(matched.target);
    await database.clear(target);
    let loaded = 0;
    for await (const { length, vectors } of batches) {
      const numbers = integerVector(new Uint32Array(length).map(() => ++loaded));
      await database.insert(table, [{ length, vectors: vectors.slice(0, columns.length) }]);
      await database.insert(target, [{ length, vectors: [numbers, ...vectors.slice(columns.length)] }]);
    }
  }

  private async prepareLink(link: PositionLink): Promise<void> {
    const { database } = this;
    this.radii.set(link, await this.boundedRadius(link));
    if (link.kind === 'near') return database.createIndex(this.tableOf(link.target), ANCHOR_COLUMN);
    const pairs = this.pairsOf(link);
    await database.create(pairs);
    for (const { name } of pairs.columns) await database.createIndex(pairs, name);
    const spots = [];
    for await (const some of this.spotsOf(link.target, [...link.targetPosition, literal(0)])) spots.push(some);
    this.inMemory.set(link, await catalogOfSpots(spots, this.rows.reader.newContext()));
  }

  private async boundedRadius({ kind, radius, anchor, target }: PositionLink): Promise<Expr> {
    const parts: Expr[] = [];
    radiusBound(radius, anchor, target, (part) => parts[parts.push(part) - 1]);
    if (parts.length === 0) return radius;
    const select: CheckedSelect = {
      columns: parts.map((_, index) => ({ name: columnName(index), type: 'double' })),
      values: parts.map((part) => ({
        kind: 'aggregate',
        name: 'MAX',
        type: 'double',
        distinct: false,
        args: [call('toDouble', 'double', [part])],
      })),
      from: target,
      where: allOf(scanOf(this.plan, target).local),
      groupBy: [],
      orderBy: [],
      distinct: false,
      offset: 0,
    };
    // A table that has been loaded might not have the same rows if it were read again.
    const rows =
      kind === 'pairs' ? this.database.select(this.writer.select(select), select.columns) : this.rows.ofSelect(select);
    let greatest: Value[] = [];
    for await (const { vectors } of rows) greatest = vectors.map((vector) => valueAt(vector, 0));
    return radiusBound(radius, anchor, target, (part) => literal(greatest[parts.indexOf(part)], 'double'))!;
  }

  private async runLink(link: Link): Promise<void> {
    if (link.kind === 'ids') return this.findIds(link);
    if (scanOf(this.plan, link.anchor).matched === link) return;
    const { reader } = this.rows;
    const { catalog, selection, columns } = scanOf(this.plan, link.target);
    const whole = this.inMemory.get(link);
    const table = whole ? this.pairsOf(link) : this.tableOf(link.target);
    const partner = whole ? { catalog: whole } : { catalog: catalog!, filter: selection.filter };
    await this.database.clear(table);
    for await (const spots of this.spotsOf(link.anchor, [...link.anchorPosition, this.radii.get(link)!])) {
      const anchors = await catalogOfSpots([spots], reader.newContext());
      const wanted = [[anchors.shape.key.id], whole ? [whole.shape.key.id] : columns];
      await this.database.insert(
        table,
        reader.pairs({ catalog: anchors }, { ...partner, radius: spots.radius }, wanted),
      );
    }
  }

  private async findIds({ anchor, target, id }: IdLink): Promise<void> {
    const scan = scanOf(this.plan, target);
    const value = this.writer.expr(id);
    const statement = sql`SELECT DISTINCT ${value} FROM ${raw(tableName(anchor))} WHERE ${this.localOf(anchor)} AND ${value} IS NOT NULL`;
    const ids: Batch[] = [];
    for await (const batch of this.database.select(statement, [{ name: 'id', type: id.type as ScalarType }]))
      ids.push(batch);
    await this.load(scan, this.rows.reader.rowsWithIds(scan.catalog!, ids, scan.columns));
  }

  private spotsOf(source: QuerySource, place: readonly Expr[]): ReturnType<typeof spotsOf> {
    return spotsOf(
      this.database,
      tableName(source),
      place.map((expr) => this.writer.expr(expr)),
      this.localOf(source),
    );
  }

  /** The conditions that its rows must meet by themselves. */
  private localOf(source: QuerySource): Sql {
    return this.writer.expr(allOf(scanOf(this.plan, source).local) ?? literal(true));
  }

  private tableOf(source: QuerySource): ScratchTable {
    const isCopied = this.plan.links.some(({ kind, target }) => kind === 'near' && target === source);
    const own = scanOf(this.plan, source).columns.map((index) => ({
      ...source.columns[index],
      name: columnName(index),
    }));
    return { name: tableName(source), columns: isCopied ? [ANCHOR, ...own] : own };
  }

  private pairsOf({ target }: Link): ScratchTable {
    return { name: pairsTableName(target), columns: [ANCHOR, TARGET] };
  }
}
