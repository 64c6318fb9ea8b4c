// A version's tables can lose rows, as in a restore that is under way or was stopped. Its counts tell of that.
import { quoted, SkygraphError } from '../errors.js';
import { wholeZonesFrom, type Span } from '../indexing/spans.js';
import { ZONE_COUNT, zoneOf } from '../indexing/zones.js';
import { QueryContext } from '../query-context.js';
import { POSITION_BYTES } from './blocks.js';
import type { Queryable } from './database.js';
import { versionTable, type CatalogVersion } from './directory.js';
import { ID_ENTRY_BYTES, idTable, lastBucket } from './id-table.js';
import { blocksTable, rowsTable } from './layout.js';
import { identifier, join, raw, sql, type Sql } from './sql.js';

/** A version of up to this many rows is counted whole when it is opened, which takes about a tenth of a second. */
const COUNTED_ROWS = 500_000;
/** Of the rest, zones with about this many cells are counted. */
const SAMPLED_CELLS = 4_000_000;
const SAMPLED_ZONES = 16;
const BLOCK_ROW_COUNT = raw(`SUM(LENGTH(positions)) / ${POSITION_BYTES}`);

/** The zones from `first` to `last`. */
export interface ZoneRun {
  readonly first: number;
  readonly last: number;
}

export class Damage extends SkygraphError {
  constructor(
    what: string,
    readonly finding: string,
  ) {
    super(
      'CATALOG_UNAVAILABLE',
      `${what} is damaged: ${finding}. A restore may be under way, or may have been stopped. It is served again once it is whole.`,
    );
  }
}

/** The runs of whole zones among sorted spans. */
export function wholeZones(spans: readonly Span[]): ZoneRun[] {
  const runs: ZoneRun[] = [];
  for (let start = 0; start < spans.length;) {
    const length = wholeZonesFrom(spans, start);
    if (length > 0) runs.push({ first: spans[start].zone, last: spans[start].zone + length - 1 });
    start += Math.max(1, length);
  }
  return runs;
}

/** How many of some declinations, which are in the order of their zones, lie in a run. */
export function countInRun(decs: ArrayLike<number>, { first, last }: ZoneRun): number {
  const before = (zone: number): number => {
    let low = 0;
    for (let high = decs.length; low < high;) {
      const middle = (low + high) >> 1;
      if (zoneOf(decs[middle]) < zone) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return before(last + 1) - before(first);
}

/** Compares a version's tables with its counts. Each check throws `Damage` if they differ. */
export class RecordedCounts {
  /** The last damage that was found in some zones, as the check of them that failed. */
  suspicion?: () => Promise<void>;
  private readonly parts: string[];
  private readonly blocks: string;
  private readonly rowCount: number;

  constructor(
    private readonly name: string,
    private readonly database: Queryable,
    private readonly version: CatalogVersion,
  ) {
    const { id, descriptor } = version;
    this.parts = Array.from({ length: Math.max(...descriptor.parts) + 1 }, (_, part) => rowsTable(id, part));
    this.blocks = blocksTable(id);
    this.rowCount = descriptor.rowCount!;
  }

  rowsIn({ first, last }: ZoneRun): number {
    let rows = 0;
    for (let zone = first; zone <= last; zone++) rows += this.version.density.counts[zone];
    return rows;
  }

  /** For zones that a read of rows has covered. `seen` is how many it met there, if it left none out. */
  async checkRead(run: ZoneRun, seen: number | undefined, context: QueryContext): Promise<void> {
    if (seen === this.rowsIn(run) || (seen === undefined && this.rowsIn(run) === 0)) return;
    await this.checkRows(run, new QueryContext(context.signal));
    if (seen !== undefined) throw this.shortRead(run, seen);
  }

  /** The same, for a read of blocks. */
  async checkBlockRead(run: ZoneRun, seen: number, context: QueryContext): Promise<void> {
    if (seen === this.rowsIn(run)) return;
    await this.checkBlocks(run, new QueryContext(context.signal));
    throw this.shortRead(run, seen);
  }

  /** For a read that lacked blocks of some zones, which it did not cover. It always throws. */
  async lostBlocks(run: ZoneRun, context: QueryContext): Promise<never> {
    await this.checkBlocks(run, new QueryContext(context.signal));
    throw this.damage(`a read lacked blocks of ${zoneText(run)}`);
  }

  async checkRows(run: ZoneRun, context?: QueryContext): Promise<void> {
    for (const table of this.parts) await this.check(table, raw('COUNT(*)'), run, context);
  }

  private checkBlocks(run: ZoneRun, context?: QueryContext): Promise<void> {
    return this.check(this.blocks, BLOCK_ROW_COUNT, run, context);
  }

  /** As much as can be checked in a moment. A restore fills each table in order, so the end is always among that. */
  async checkBriefly(): Promise<void> {
    const isSmall = this.rowCount <= COUNTED_ROWS && !this.version.descriptor.shards;
    const ids = idTable(this.version.id).name;
    if (isSmall) {
      await this.check(this.parts[0], raw('COUNT(*)'));
      await this.check(this.blocks, BLOCK_ROW_COUNT);
      await this.check(ids, raw(`SUM(LENGTH(entries)) / ${ID_ENTRY_BYTES}`));
    } else if (this.rowCount > COUNTED_ROWS) {
      const [[bucket]] = await this.database.query(sql`SELECT MAX(bucket) FROM ${identifier(ids)}`);
      // The last bucket may be too narrow to have a row.
      if (Number(bucket) < lastBucket(this.rowCount) - 1) throw this.damage('its index of ids is cut short');
    }
    for (const run of isSmall && this.parts.length === 1 ? [] : this.sample()) {
      await this.checkRows(run);
      if (!isSmall) await this.checkBlocks(run);
    }
  }

  /** The last key of each table, in one quick statement. It changes when a table is emptied or cut short. */
  async ends(context?: QueryContext): Promise<string> {
    const zone = raw(String(this.version.density.counts.subarray(0, ZONE_COUNT).findLastIndex((rows) => rows > 0)));
    const lasts = [
      ...this.parts.map((table) => sql`(SELECT MAX(ra) FROM ${identifier(table)} WHERE zone = ${zone})`),
      sql`(SELECT MAX(number) FROM ${identifier(this.blocks)} WHERE zone = ${zone})`,
      sql`(SELECT MAX(bucket) FROM ${identifier(idTable(this.version.id).name)})`,
    ];
    return (await this.database.query(sql`SELECT ${join(lasts)}`, context))[0].join();
  }

  damage(finding: string): Damage {
    return new Damage(`The catalog ${quoted(this.name)}`, finding);
  }

  /** The tables have been mended since. */
  private shortRead(run: ZoneRun, seen: number): Damage {
    return this.damage(`a read found ${seen} rows in ${zoneText(run)}, where ${this.rowsIn(run)} were recorded`);
  }

  /** Every zone if that is little work, and else the last that has rows, and others spread evenly through the rows. */
  private sample(): ZoneRun[] {
    const { density, descriptor } = this.version;
    const mostRows = SAMPLED_CELLS / Math.max(8, descriptor.parts.filter((part) => part >= 0).length);
    if (this.rowCount <= mostRows && !descriptor.shards) return [{ first: 0, last: ZONE_COUNT - 1 }];
    const runs: ZoneRun[] = [];
    let passed = 0;
    let taken = 0;
    for (let zone = ZONE_COUNT - 1; zone >= 0 && taken < mostRows; zone--) {
      const rows = density.counts[zone];
      if (rows > 0 && (passed += rows) > (runs.length * this.rowCount) / SAMPLED_ZONES) {
        runs.push({ first: zone, last: zone });
        taken += rows;
      }
    }
    return runs;
  }

  private async check(table: string, count: Sql, run?: ZoneRun, context?: QueryContext): Promise<void> {
    const where = run ? sql` WHERE zone >= ${run.first} AND zone <= ${run.last}` : raw('');
    const [[cell]] = await this.database.query(sql`SELECT ${count} FROM ${identifier(table)}${where}`, context);
    const found = Number(cell);
    const recorded = run ? this.rowsIn(run) : this.rowCount;
    if (found === recorded) return;
    this.suspicion = () => this.check(table, count, run);
    const role = table.slice(versionTable(this.version.id, '').length);
    const place = run && run.last - run.first < ZONE_COUNT - 1 ? ` in ${zoneText(run)}` : '';
    throw this.damage(`its table of ${role} holds ${found} rows${place}, where ${recorded} were recorded`);
  }
}

function zoneText({ first, last }: ZoneRun): string {
  return first === last ? `zone ${first}` : `zones ${first} to ${last}`;
}
