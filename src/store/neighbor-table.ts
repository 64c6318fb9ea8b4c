// The paper's Neighbors table: every ordered pair of a version's points within a radius. It is among the version's
// tables, so it goes when the catalog does.
import type { Span } from '../indexing/spans.js';
import { ZONE_COUNT, zoneOf } from '../indexing/zones.js';
import type { Id } from '../table/ids.js';
import type { IdentifiedPositions } from '../table/positions.js';
import { QueryContext } from '../query-context.js';
import { failedWith, textOf, transaction, type Queryable, type Row, type Writer } from './database.js';
import type { SqlType, TableDefinition } from './dialect.js';
import { versionTable } from './directory.js';
import { insertColumns } from './insert.js';
import { MAX_ID_BYTES } from './layout.js';
import { spanRange, type RowKey } from './read-rows.js';
import { wholeZones, type RecordedCounts, type ZoneRun } from './recorded-counts.js';
import type { RowSource } from './row-source.js';
import { identifier, join, limit, raw, sql, type Sql } from './sql.js';

interface NeighborBuild {
  readonly radiusArcsec: number;
  /** The pairs of the zones before this are in the table. It is whole at `ZONE_COUNT`. */
  readonly nextZone: number;
}

export interface StoredPair {
  readonly point: RowKey;
  readonly neighbor: RowKey;
  /** In degrees. */
  readonly separation: number;
}

export interface PairSelection {
  readonly spans: readonly Span[];
  /** In degrees. */
  readonly radius: number;
}

const KEY = ['zone', 'ra', 'id', 'neighbor_id'];
const COUNTED_PAIRS = 500_000;

function buildsTable(version: string): Sql {
  return identifier(versionTable(version, 'neighbors'));
}

/** Named by the bits of its radius, so that a build finds the table that it left. */
function pairsTable(version: string, radiusArcsec: number): string {
  return versionTable(version, `pairs_${Buffer.from(Float64Array.of(radiusArcsec).buffer).toString('hex')}`);
}

function countPairs(table: string, firstZone: number, nextZone: number): Sql {
  return sql`SELECT COUNT(*) FROM ${identifier(table)} WHERE zone >= ${firstZone} AND zone < ${nextZone}`;
}

/** How many pairs the zones of each step of a build hold. A build of the first release has no such record. */
function stepsTable(version: string): TableDefinition {
  return {
    name: versionTable(version, 'pair_counts'),
    columns: [
      { name: 'radius_arcsec', type: { kind: 'double' } },
      { name: 'first_zone', type: { kind: 'short' } },
      { name: 'next_zone', type: { kind: 'short' } },
      { name: 'pairs', type: { kind: 'long' } },
    ],
    primaryKey: ['radius_arcsec', 'first_zone'],
  };
}

/** Largest radius first. */
export async function listBuilds(
  database: Queryable,
  version: string,
  context?: QueryContext,
): Promise<NeighborBuild[]> {
  try {
    const rows = await database.query(
      sql`SELECT radius_arcsec, next_zone FROM ${buildsTable(version)} ORDER BY 1 DESC`,
      context,
    );
    return rows.map(([radiusArcsec, nextZone]) => ({ radiusArcsec: Number(radiusArcsec), nextZone: Number(nextZone) }));
  } catch (error) {
    if (failedWith(error, 'missingTable')) return [];
    throw error;
  }
}

export class NeighborWriter {
  private readonly table: string;
  private readonly steps: Sql;
  private nextZone = 0;

  constructor(
    private readonly writer: Writer,
    private readonly version: string,
    private readonly radiusArcsec: number,
  ) {
    this.table = pairsTable(version, radiusArcsec);
    this.steps = identifier(stepsTable(version).name);
  }

  /** Gives the zone to go on from. */
  async begin(idType: 'long' | 'text'): Promise<number> {
    const { writer, version, radiusArcsec } = this;
    const id: SqlType = idType === 'long' ? { kind: 'long' } : { kind: 'text', maxBytes: MAX_ID_BYTES };
    const doubles = (...names: string[]): TableDefinition['columns'] =>
      names.map((name) => ({ name, type: { kind: 'double' } }));
    const builds = {
      name: versionTable(version, 'neighbors'),
      columns: [...doubles('radius_arcsec'), { name: 'next_zone', type: { kind: 'short' } } as const],
      primaryKey: ['radius_arcsec'],
    };
    for (const table of [builds, stepsTable(version)]) await writer.run(writer.dialect.createTable(table));
    const begun = (await listBuilds(writer, version)).find((build) => build.radiusArcsec === radiusArcsec);
    if (begun) return (this.nextZone = begun.nextZone);
    await writer.run(sql`DELETE FROM ${this.steps} WHERE radius_arcsec = ${radiusArcsec}`);
    const columns: TableDefinition['columns'] = [
      { name: 'zone', type: { kind: 'short' } },
      ...doubles('ra', 'decl'),
      { name: 'id', type: id },
      ...doubles('neighbor_ra', 'neighbor_decl'),
      { name: 'neighbor_id', type: id },
      ...doubles('separation'),
    ];
    await writer.run(sql`DROP TABLE IF EXISTS ${identifier(this.table)}`);
    await writer.run(writer.dialect.createTable({ name: this.table, columns, primaryKey: KEY }));
    await writer.run(sql`INSERT INTO ${buildsTable(version)} VALUES (${radiusArcsec}, 0)`);
    return 0;
  }

  /** Commits the pairs that `task` inserts together with the progress, so that a build can stop anywhere. */
  advance(nextZone: number, task: () => Promise<void>): Promise<void> {
    return transaction(this.writer, async () => {
      await task();
      // Not the pairs that were inserted: some of those belong to later zones, and earlier steps have added to these.
      const [[pairs]] = await this.writer.query(countPairs(this.table, this.nextZone, nextZone));
      const step = sql`${this.radiusArcsec}, ${this.nextZone}, ${nextZone}, ${Number(pairs)}`;
      await this.writer.run(sql`INSERT INTO ${this.steps} VALUES (${step})`);
      this.nextZone = nextZone;
      await this.writer.run(
        sql`UPDATE ${buildsTable(this.version)} SET next_zone = ${nextZone} WHERE radius_arcsec = ${this.radiusArcsec}`,
      );
    });
  }

  insert(points: IdentifiedPositions, neighbors: IdentifiedPositions, separations: Float64Array): Promise<void> {
    const sides = [points, neighbors].flatMap(({ ra, dec, ids }) => [ra, dec, ids]);
    return insertColumns(this.writer, this.table, [points.dec.map(zoneOf), ...sides, separations]);
  }

  /** Drops the tables of every other radius. */
  async dropOthers(): Promise<void> {
    for (const table of [buildsTable(this.version), this.steps])
      await this.writer.run(sql`DELETE FROM ${table} WHERE radius_arcsec <> ${this.radiusArcsec}`);
    for (const [name] of await this.writer.query(this.writer.dialect.listTables)) {
      const table = textOf(name);
      if (table.startsWith(versionTable(this.version, 'pairs_')) && table !== this.table) {
        await this.writer.run(sql`DROP TABLE IF EXISTS ${identifier(table)}`);
      }
    }
  }
}

export function isWhole({ nextZone }: NeighborBuild): boolean {
  return nextZone === ZONE_COUNT;
}

/** One step of a build, with the number of pairs that its zones hold. */
export interface BuildStep extends ZoneRun {
  readonly pairs: number;
}

/** Those that stored any pair, the last first. */
export async function listSteps(
  database: Queryable,
  version: string,
  radiusArcsec: number,
  context: QueryContext,
): Promise<BuildStep[]> {
  const statement = sql`SELECT first_zone, next_zone, pairs FROM ${identifier(stepsTable(version).name)}
    WHERE radius_arcsec = ${radiusArcsec} AND pairs > 0 ORDER BY first_zone DESC`;
  try {
    const rows = await database.query(statement, context);
    return rows.map(([first, next, pairs]) => ({ first: Number(first), last: Number(next) - 1, pairs: Number(pairs) }));
  } catch (error) {
    if (failedWith(error, 'missingTable')) return [];
    throw error;
  }
}

/** For one query. A step of the build is counted when the query first covers one of its zones. */
export class NeighborReader {
  private readonly table: string;
  private readonly uncounted: Set<BuildStep>;

  constructor(
    private readonly database: Queryable,
    private readonly source: RowSource,
    version: string,
    { radiusArcsec, steps }: { readonly radiusArcsec: number; readonly steps: readonly BuildStep[] },
    private readonly counts: RecordedCounts,
  ) {
    this.table = pairsTable(version, radiusArcsec);
    this.uncounted = new Set(steps);
  }

  /** Counts the pairs of the last steps, as far as that is quick. */
  async checkBriefly(context: QueryContext): Promise<void> {
    let counted = 0;
    for (const step of this.uncounted) {
      if (counted > COUNTED_PAIRS) break;
      await this.checkStep(step, context);
      counted += step.pairs;
    }
  }

  /** The first pairs after a key, in the order of their point's key and their neighbor's id. */
  async page(
    selection: PairSelection,
    most: number,
    after: { point: RowKey; neighbor: Id } | undefined,
    context: QueryContext,
  ): Promise<StoredPair[]> {
    const later =
      after &&
      sql`(r.zone <> ${zoneOf(after.point.dec)} OR r.ra <> ${after.point.ra} OR r.id > ${after.point.id} OR (r.id = ${after.point.id} AND r.neighbor_id > ${after.neighbor})) IS TRUE`;
    const select = raw('r.ra, r.decl, r.id, r.neighbor_ra, r.neighbor_decl, r.neighbor_id, r.separation');
    const rows = await this.database.query(sql`${this.scan(selection, select, true, later)} ${limit(most)}`, context);
    context.ranges += selection.spans.length;
    context.rowsExamined += rows.length;
    const reached = rows.length < most ? ZONE_COUNT : zoneOf(rows[most - 1][1] as number);
    await this.checkZones(
      selection.spans.filter(({ zone }) => zone <= reached),
      context,
    );
    const key = (row: Row, at: number): RowKey => ({
      ra: row[at] as number,
      dec: row[at + 1] as number,
      id: this.source.decodeId(row[at + 2]),
    });
    return rows.map((row) => ({ point: key(row, 0), neighbor: key(row, 3), separation: row[6] as number }));
  }

  async count(selection: PairSelection, context: QueryContext): Promise<number> {
    const count = Number((await this.database.query(this.scan(selection, raw('COUNT(*)'), false), context))[0][0]);
    context.ranges += selection.spans.length;
    context.rowsExamined += count;
    await this.checkZones(selection.spans, context);
    return count;
  }

  private async checkZones(spans: readonly Span[], context: QueryContext): Promise<void> {
    const runs = wholeZones(spans);
    for (const step of this.uncounted) {
      if (runs.some(({ first, last }) => first <= step.last && last >= step.first)) await this.checkStep(step, context);
    }
  }

  private async checkStep(step: BuildStep, { signal }: QueryContext): Promise<void> {
    const [[found]] = await this.database.query(
      countPairs(this.table, step.first, step.last + 1),
      new QueryContext(signal),
    );
    if (Number(found) !== step.pairs)
      throw this.counts.damage(`its stored neighbors hold ${found} pairs where ${step.pairs} were recorded`);
    this.uncounted.delete(step);
  }

  private scan({ spans, radius }: PairSelection, select: Sql, ordered: boolean, also?: Sql): Sql {
    const present = ['r.id', 'r.neighbor_id'].map((id) => this.source.stillThere?.(raw(id)));
    const where = join(
      [sql`r.separation <= ${radius}`, also, ...present].filter((part) => part !== undefined),
      ' AND ',
    );
    return this.database.dialect.scan({
      table: this.table,
      key: KEY,
      ranges: spans.map(spanRange),
      select,
      where,
      ordered,
    });
  }
}
