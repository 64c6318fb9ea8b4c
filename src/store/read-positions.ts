import type { Density } from '../indexing/density.js';
import { mergeSpans, type Span } from '../indexing/spans.js';
import type { Id, Ids } from '../table/ids.js';
import { comparePlaces } from '../match/key-order.js';
import {
  concatPositions,
  filterPositions,
  slicePositions,
  type AstrometryField,
  type Positions,
} from '../table/positions.js';
import type { QueryContext } from '../query-context.js';
import { blockReading } from './read-costs.js';
import { BLOCK_ROWS, ordinalsOfBlocks, rowsByZone, unpackBlocks } from './blocks.js';
import type { Queryable, Row } from './database.js';
import type { IndexRange } from './dialect.js';
import type { CatalogVersion } from './directory.js';
import type { Filter } from '../table/filter.js';
import { blocksTable, fieldColumn, ZONE_KEY } from './layout.js';
import { sumIds } from './mysql/attached-table.js';
import { spansInStatement, zoneRanges } from './read-rows.js';
import { countInRun, wholeZones, type RecordedCounts } from './recorded-counts.js';
import type { RowSource } from './row-source.js';
import { chunksOf, identifier, limit, NOTHING, raw, roundLength, Sql, sql } from './sql.js';

export interface PositionQuery {
  readonly spans: readonly Span[];
  readonly filter?: Filter;
  readonly ids: boolean;
  readonly fields: readonly AstrometryField[];
  /** Only the rows of this tier are wanted. */
  readonly tier?: number;
}

/** Looking up this share of an attached table's rows costs about a fifth of summing all its ids. */
const CHECKSUM_SHARE = 0.025;

const BLOCK_TERM = '(zone = ? AND ra_last >= ? AND ra_first < ?)';

/** Reads the rows of some spans into typed arrays, in key order. */
export class PositionReader {
  private readonly density: Density;
  private readonly blocks: string;
  private readonly checks = new WeakMap<QueryContext, { rows: number; sums?: Promise<string> }>();

  constructor(
    private readonly database: Queryable,
    private readonly source: RowSource,
    version: CatalogVersion,
    private readonly counts: RecordedCounts,
  ) {
    this.density = version.density;
    this.blocks = blocksTable(version.id);
  }

  /** Just the rows of the spans, and of any tier if that is 0. */
  async fromRows({ spans, filter, ids, fields, tier }: PositionQuery, context: QueryContext): Promise<Positions> {
    const { joins, where } = this.source.project([], filter);
    const select = raw(
      ['ra', 'decl', ...(ids ? ['id'] : []), ...fields.map(fieldColumn)].map((name) => `r.${name}`).join(', '),
    );
    const parts = [this.decode([], ids, fields)];
    for (const ranges of this.statementRanges(spans)) {
      const walk = tier
        ? {
            index: 'tier',
            key: ['tier', ...ZONE_KEY],
            ranges: ranges.map((range) => ({ ...range, prefix: [tier, ...range.prefix] })),
          }
        : { key: ZONE_KEY, ranges };
      const scan = this.database.dialect.scan({
        table: this.source.table,
        ...walk,
        select,
        joins,
        where,
        ordered: true,
      });
      parts.push(this.decode(await this.database.query(scan, context), ids, fields));
    }
    context.ranges += spans.length;
    const positions = checkedOrder(concatPositions(parts));
    // A tier has few of its zones' rows, and counting the rest would undo the point of it.
    for (const run of tier ? [] : wholeZones(spans)) {
      await this.counts.checkRead(
        run,
        this.source.seesAll(filter) ? countInRun(positions.dec, run) : undefined,
        context,
      );
    }
    return positions;
  }

  /** The rows of the spans, unfiltered, with the rest of every block that they touch. */
  async fromBlocks(query: PositionQuery, context: QueryContext): Promise<Positions> {
    const deleted = await this.deletedIds(query.spans, context);
    if (deleted.size === 0) return this.unpack(query, context);
    const positions = await this.unpack({ ...query, ids: true }, context);
    return filterPositions(positions, (row) => !deleted.has(positions.ids![row]));
  }

  /** The same with ids, deleted rows and all, unless that takes more than about `most` blocks. */
  async fromFewBlocks(spans: readonly Span[], most: number, context: QueryContext): Promise<Positions | undefined> {
    const tooMany = roundLength(Math.ceil(most) + 1);
    const blocks = await this.readBlocks({ spans, ids: true, fields: [] }, context, tooMany);
    return blocks.length < tooMany ? unpackBlocks(blocks, this.source.idType, []) : undefined;
  }

  /** The rows from `start` up to `end` in key order, deleted ones and all. */
  async fromOrdinals(start: number, end: number, ids: boolean, context: QueryContext): Promise<Positions> {
    const run = { first: this.density.zoneOfRow(start), last: this.density.zoneOfRow(end - 1) };
    const zones = sql`zone >= ${run.first} AND zone <= ${run.last}`;
    const numbers = sql`number > ${start - BLOCK_ROWS} AND number < ${end}`;
    const statement = sql`SELECT number, positions${raw(ids ? ', ids' : '')} FROM ${identifier(this.blocks)} WHERE ${zones} AND ${numbers}`;
    const blocks = (await this.database.query(statement, context)).sort(([a], [b]) => Number(a) - Number(b));
    const ordinals = ordinalsOfBlocks(blocks);
    const first = ordinals.indexOf(start);
    if (first < 0 || ordinals[first + end - start - 1] !== end - 1) await this.counts.lostBlocks(run, context);
    return slicePositions(unpackBlocks(blocks, ids ? this.source.idType : undefined, []), first, first + end - start);
  }

  private *statementRanges(spans: readonly Span[]): Generator<IndexRange[]> {
    for (let start = 0, end; start < spans.length; start = end) {
      end = start + spansInStatement(spans, this.source.maxRanges, start);
      yield zoneRanges(spans.slice(start, end));
    }
  }

  private async deletedIds(spans: readonly Span[], context: QueryContext): Promise<Set<Id>> {
    const deleted = new Set<Id>();
    const present = this.source.stillThere?.(raw('r.id'));
    if (!present || (await this.isIntact(spans, context))) return deleted;
    for (const ranges of this.statementRanges(spans)) {
      const walk = { table: this.source.table, key: ZONE_KEY, ranges, ordered: false };
      const scan = this.database.dialect.scan({ ...walk, select: raw('r.id'), where: sql`NOT ${present}` });
      for (const [id] of await this.database.query(scan, context)) deleted.add(this.source.decodeId(id));
    }
    return deleted;
  }

  /** Whether an attached table is known to have all its rows. Once a work has read enough, that is worth one scan. */
  private async isIntact(spans: readonly Span[], context: QueryContext): Promise<boolean> {
    const { attached, key, rowCount } = this.source.descriptor;
    const seen = this.checks.get(context) ?? { rows: 0 };
    this.checks.set(context, seen);
    seen.rows += this.density.estimate(spans);
    if (seen.rows < CHECKSUM_SHARE * rowCount!) return false;
    const summed = async (): Promise<string> =>
      (await this.database.query(sumIds(attached!, key.id), context))[0].join();
    return (await (seen.sums ??= summed())) === attached!.idSums;
  }

  private async unpack(query: PositionQuery, context: QueryContext): Promise<Positions> {
    const blocks = await this.readBlocks(query, context);
    const positions = unpackBlocks(blocks, query.ids ? this.source.idType : undefined, query.fields);
    return query.ids && this.source.descriptor.packed
      ? { ...positions, ordinals: ordinalsOfBlocks(blocks) }
      : positions;
  }

  /** In order. If there are `enough` of them or more, it stops, and gives those in no order. */
  private async readBlocks(
    { spans, ids, fields }: PositionQuery,
    context: QueryContext,
    enough?: number,
  ): Promise<Row[]> {
    const select = raw(['number', 'positions', ...(ids ? ['ids'] : []), ...fields.map(fieldColumn)].join(', '));
    const blocks = new Map<number, Row>();
    const merged = mergeSpans(spans);
    for (const where of this.blockConditions(merged, context)) {
      const statement = sql`SELECT ${select} FROM ${identifier(this.blocks)} WHERE ${where} ${enough ? limit(enough) : NOTHING}`;
      for (const block of await this.database.query(statement, context)) blocks.set(Number(block[0]), block);
      if (enough && blocks.size >= enough) return [...blocks.values()];
    }
    await this.checkBlocks([...blocks.values()], merged, context);
    return [...blocks].sort(([a], [b]) => a - b).map(([, block]) => block);
  }

  private async checkBlocks(blocks: readonly Row[], spans: readonly Span[], context: QueryContext): Promise<void> {
    const { byZones } = blockReading(spans, this.density);
    const runs = byZones ? [{ first: spans[0].zone, last: spans[spans.length - 1].zone }] : wholeZones(spans);
    const rows = runs.length > 0 ? rowsByZone(blocks) : undefined;
    for (const run of runs) {
      let seen = 0;
      for (let zone = run.first; zone <= run.last; zone++) seen += rows!.get(zone) ?? 0;
      await this.counts.checkBlockRead(run, seen, context);
    }
  }

  private blockConditions(spans: readonly Span[], context: QueryContext): Sql[] {
    if (spans.length === 0) return [];
    if (blockReading(spans, this.density).byZones) {
      context.ranges++;
      return [sql`zone >= ${spans[0].zone} AND zone <= ${spans[spans.length - 1].zone}`];
    }
    context.ranges += spans.length;
    return [...chunksOf(spans, this.source.maxRanges)].map((chunk) => {
      const params: number[] = [];
      for (let i = 0; i < roundLength(chunk.length); i++) {
        const { zone, raMin, raMax } = chunk[Math.min(i, chunk.length - 1)];
        params.push(zone, raMin, raMax);
      }
      const terms = new Sql(`${BLOCK_TERM} OR `.repeat(params.length / 3 - 1) + BLOCK_TERM, params);
      // The inner query reads the index alone, so no block is fetched only to be turned down.
      return sql`(zone, number) IN (SELECT zone, number FROM ${identifier(this.blocks)} WHERE ${terms})`;
    });
  }

  private decode(rows: readonly Row[], withIds: boolean, fields: readonly AstrometryField[]): Positions {
    const doubles = (column: number): Float64Array => {
      const values = new Float64Array(rows.length);
      for (let i = 0; i < rows.length; i++) values[i] = (rows[i][column] as number | null) ?? NaN;
      return values;
    };
    const ids = (): Ids => {
      const values = rows.map((row) => this.source.decodeId(row[2]));
      return this.source.idType === 'long' ? new BigInt64Array(values as bigint[]) : (values as string[]);
    };
    return {
      ra: doubles(0),
      dec: doubles(1),
      ...(withIds && { ids: ids() }),
      ...Object.fromEntries(fields.map((field, k) => [field, doubles((withIds ? 3 : 2) + k)])),
    };
  }
}

/** A sweep would lose pairs if an engine broke the order, as Spider can, so it is never taken on trust. */
function checkedOrder(positions: Positions): Positions {
  const { ra, dec } = positions;
  for (let row = 1; row < ra.length; row++) {
    if (comparePlaces(ra[row], dec[row], ra[row - 1], dec[row - 1]) < 0) {
      throw new Error('The database gave rows out of the order of its index.');
    }
  }
  return positions;
}
