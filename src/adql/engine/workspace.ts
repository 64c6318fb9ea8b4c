import type { Catalog } from '../../catalog/catalog.js';
import { doublesOf } from '../../table/convert-vector.js';
import type { Batch, Column } from '../../table/table.js';
import type { RealVector } from '../../table/vector.js';
import { checkedPosition } from '../../sphere/position.js';
import type { ScratchDatabase, ScratchTable } from '../../store/scratch/database.js';
import { join, raw, sql } from '../../store/sql.js';
import { allOf, literal } from '../language/build.js';
import type { Expr, QuerySource } from '../language/checked.js';
import { catalogOfSpots, type CatalogReader, type Spot } from './catalog-reader.js';
import type { Link } from './links.js';
import type { Plan, Scan } from './plan.js';
import { ANCHOR_COLUMN, columnName, SqlWriter, tableName } from './to-sql.js';

/** Rows taken at a time: enough that a match's planning is a small part of its cost. */
export const CHUNK_ROWS = 100_000;

/** Circles smaller than this, an arcsecond or so, all cost the same to search. */
const SMALL_RADIUS_DEG = 2 ** -12;

const ANCHOR: Column = { name: ANCHOR_COLUMN, type: 'long' };
const SPOT_COLUMNS: Column[] = ['n', 'ra', 'dec', 'radius'].map((name) => ({ name, type: 'double' }));

/** Fills the tables of one SELECT's scratch database. */
export class Workspace {
  /** The links that must be run again for each chunk of the driver. */
  private readonly driven: Link[] = [];
  /** The positions of each target that has no index, as a catalog. */
  private readonly inMemory = new Map<Link, Catalog>();

  constructor(
    private readonly plan: Plan,
    readonly database: ScratchDatabase,
    private readonly reader: CatalogReader,
    private readonly rowsOf: (scan: Scan) => AsyncIterable<Batch>,
  ) {}

  /** Loads all that does not depend on the driver. */
  async prepare(): Promise<void> {
    const { scans, links, driver } = this.plan;
    for (const scan of scans) {
      const link = links.find(({ target }) => target === scan.source);
      await this.database.create(this.tableOf(scan.source));
      if (link) await this.prepareTarget(link);
      else if (scan !== driver) await this.database.insert(this.tableOf(scan.source), this.rowsOf(scan));
    }
    for (const link of links) {
      const isDriven = link.anchor === driver?.source || this.driven.some(({ target }) => target === link.anchor);
      if (isDriven) this.driven.push(link);
      else await this.runLink(link);
    }
  }

  /** Puts these rows of the driver in place of the last, with the rows that are near them. */
  async fill(chunk: readonly Batch[]): Promise<void> {
    const table = this.tableOf(this.plan.driver!.source);
    await this.database.clear(table);
    await this.database.insert(table, chunk);
    for (const link of this.driven) await this.runLink(link);
  }

  private async prepareTarget(link: Link): Promise<void> {
    await this.database.createIndex(this.tableOf(link.target), ANCHOR_COLUMN);
    if (link.indexed) return;
    const { whole, pairs } = this.tablesOfUnindexed(link.target);
    await this.database.create(whole);
    await this.database.create(pairs);
    await this.database.insert(whole, this.rowsOf(this.scanOf(link.target)));
    const chunks: Spot[][] = [];
    for await (const spots of this.spotsOf(link.target, whole, [...link.targetPosition, literal(0)]))
      chunks.push(spots);
    this.inMemory.set(link, await catalogOfSpots(chunks.flat()));
  }

  private async runLink(link: Link): Promise<void> {
    const { database, reader } = this;
    const { catalog, selection, columns } = this.scanOf(link.target);
    const { filter } = selection;
    const table = this.tableOf(link.target);
    const { whole, pairs } = this.tablesOfUnindexed(link.target);
    const spots = this.inMemory.get(link);
    await database.clear(table);
    const place = [...link.anchorPosition, link.radius];
    for await (const chunk of this.spotsOf(link.anchor, this.tableOf(link.anchor), place)) {
      for (const anchors of byRadius(chunk)) {
        const radius = anchors.reduce((most, spot) => Math.max(most, spot.radius), 0);
        if (spots) await database.insert(pairs, reader.near(anchors, { catalog: spots, radius }, [spots.shape.key.id]));
        else await database.insert(table, reader.near(anchors, { catalog: catalog!, filter, radius }, columns));
      }
    }
    if (!spots) return;
    const values = join([raw('NULL'), raw(`p.${ANCHOR_COLUMN}`), ...whole.columns.map(({ name }) => raw(`w.${name}`))]);
    const from = raw(`${pairs.name} p JOIN ${whole.name} w ON w.n = p.target`);
    await database.run(sql`INSERT INTO ${raw(table.name)} SELECT ${values} FROM ${from}`);
    await database.clear(pairs);
  }

  /** The rows that have a position and a radius, and pass their own conditions, a chunk at a time. */
  private async *spotsOf(source: QuerySource, table: ScratchTable, place: readonly Expr[]): AsyncGenerator<Spot[]> {
    const writer = new SqlWriter();
    const values = join(place.map((expr) => writer.expr(expr)));
    const wanted = writer.expr(allOf(this.scanOf(source).local) ?? literal(true));
    const from = raw(`${table.name} AS ${tableName(source)}`);
    for (let last = 0, read = CHUNK_ROWS; read === CHUNK_ROWS;) {
      const statement = sql`SELECT n, ${values} FROM ${from} WHERE n > ${last} AND ${wanted} ORDER BY n LIMIT ${CHUNK_ROWS}`;
      const spots: Spot[] = [];
      read = 0;
      for await (const { length, vectors } of this.database.select(statement, SPOT_COLUMNS)) {
        const [n, ra, dec, radius] = (vectors as RealVector[]).map(doublesOf);
        for (let row = 0; row < length; row++) {
          if (Number.isNaN(ra[row]) || Number.isNaN(dec[row]) || !(radius[row] >= 0)) continue;
          spots.push({ n: n[row], ...checkedPosition(ra[row], dec[row], 'a position'), radius: radius[row] });
        }
        read += length;
        last = n[length - 1];
      }
      yield spots;
    }
  }

  private scanOf(source: QuerySource): Scan {
    return this.plan.scans.find((scan) => scan.source === source)!;
  }

  private tableOf(source: QuerySource): ScratchTable {
    const isTarget = this.plan.links.some(({ target }) => target === source);
    return { name: tableName(source), columns: [...(isTarget ? [ANCHOR] : []), ...this.columnsOf(source)] };
  }

  /** Such a target is loaded whole, and matched in memory. */
  private tablesOfUnindexed(source: QuerySource): { whole: ScratchTable; pairs: ScratchTable } {
    return {
      whole: { name: `${tableName(source)}_whole`, columns: this.columnsOf(source) },
      pairs: { name: `${tableName(source)}_pairs`, columns: [ANCHOR, { name: 'target', type: 'long' }] },
    };
  }

  private columnsOf(source: QuerySource): Column[] {
    return this.scanOf(source).columns.map((index) => ({ ...source.columns[index], name: columnName(index) }));
  }
}

/** Groups whose radii differ by less than a factor of 2, so that one wide circle does not widen the rest. */
function byRadius(spots: readonly Spot[]): Iterable<Spot[]> {
  const groups = new Map<number, Spot[]>();
  for (const spot of spots) {
    const level = Math.ceil(Math.log2(Math.min(Math.max(spot.radius, SMALL_RADIUS_DEG), 180)));
    const group = groups.get(level) ?? [];
    if (group.push(spot) === 1) groups.set(level, group);
  }
  return groups.values();
}
