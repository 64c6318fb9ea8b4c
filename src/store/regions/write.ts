import { pyramidKey, SCALE_COUNT, scaleOfKey } from '../../indexing/pyramid.js';
import type { HalfSpace } from '../../region/region.js';
import { abortable } from '../../query-context.js';
import { textOf, transaction, type Database, type Writer } from '../database.js';
import { ensureFormat } from '../format.js';
import { insertColumns } from '../insert.js';
import { chunksOf, identifier, join, sql, valueList, type Param } from '../sql.js';
import { findCollection, type Collection } from './collections.js';
import type { PackedTree } from './tree.js';

/** SQLite nests an expression 1,000 deep at most, and each OR is a level. */
const KEYS_AT_ONCE = 256;
/** Circles come in no order, and sorting this many first keeps their inserts to pages that are in memory. */
const SORTED_CIRCLES = 400_000;
/** Their rows take some milliseconds to make. */
const HALF_SPACES_AT_ONCE = 8192;

/** All that is stored of a region. */
export interface RegionRecord extends PackedTree {
  readonly name: string;
  /** As JSON. */
  readonly attributes: string | null;
  /** Its normal form, if it has one of a usable size. */
  readonly convexes?: readonly (readonly HalfSpace[])[];
  /** Together they hold the region. */
  readonly circles: readonly HalfSpace[];
  /** Its one circle is the region itself. */
  readonly exact: boolean;
}

/** The writes of this process wait here, so that they do not each hold a connection while the lock is taken. */
const queues = new WeakMap<Database, Promise<unknown>>();

/**
 * Keeps all that `task` does to a collection, or none of it. A collection that is not there is made if `task` inserts
 * into it. Writes to one database take turns, whatever their collection, so they cannot deadlock.
 */
export function writeCollection<T>(
  database: Database,
  name: string,
  signal: AbortSignal | undefined,
  task: (collection: CollectionWriter) => Promise<T>,
): Promise<T> {
  const write = async (writer: Writer): Promise<T> => {
    await writer.awaitTurn();
    await ensureFormat(writer);
    return transaction(writer, async () => {
      await writer.query(sql`SELECT version FROM skygraph_format ${writer.dialect.forUpdate}`);
      const collection = new CollectionWriter(
        writer,
        (await findCollection(writer, name)) ?? (await blank(writer, name)),
      );
      const result = await task(collection);
      await collection.finish();
      signal?.throwIfAborted();
      return result;
    });
  };
  const turn = (queues.get(database) ?? Promise.resolve()).then(() => {
    signal?.throwIfAborted();
    return database.write(write);
  });
  queues.set(
    database,
    turn.catch(() => undefined),
  );
  return abortable(turn, signal);
}

async function blank(writer: Writer, name: string): Promise<Collection> {
  const [[last]] = await writer.query(sql`SELECT MAX(id) FROM skygraph_collections`);
  return { name, id: Number(last) + 1, revision: 0, regionCount: 0, scales: Array<number>(SCALE_COUNT).fill(0) };
}

class CollectionWriter {
  regionCount: number;
  private readonly scales: number[];
  private changed = false;
  private circleRows: Param[][] = [];

  constructor(
    private readonly writer: Writer,
    private readonly before: Collection,
  ) {
    this.regionCount = before.regionCount;
    this.scales = [...before.scales];
  }

  /** The keys in the pyramid of those of the names that exist. */
  async find(names: readonly string[]): Promise<Map<string, number[]>> {
    const found = new Map<string, number[]>();
    for (const chunk of this.regionCount > 0 ? chunksOf(names, KEYS_AT_ONCE) : []) {
      const rows = await this.writer.query(
        sql`SELECT name, cells FROM skygraph_regions
            WHERE collection = ${this.before.id} AND name IN (${valueList(chunk)})`,
      );
      for (const [name, cells] of rows) found.set(textOf(name), JSON.parse(textOf(cells)) as number[]);
    }
    return found;
  }

  /** Comes before any `insert`. Gives how many existed. */
  async remove(names: readonly string[]): Promise<number> {
    const { writer, before } = this;
    const found = await this.find(names);
    for (const chunk of chunksOf([...found.keys()], KEYS_AT_ONCE)) {
      const where = sql`collection = ${before.id} AND name IN (${valueList(chunk)})`;
      await writer.run(sql`DELETE FROM skygraph_regions WHERE ${where}`);
      await writer.run(sql`DELETE FROM skygraph_half_spaces WHERE ${where}`);
    }
    const keys = [...found].flatMap(([name, cells]) =>
      cells.map((cell) => sql`(collection = ${before.id} AND cell = ${cell} AND name = ${name})`),
    );
    for (const chunk of chunksOf(keys, KEYS_AT_ONCE)) {
      await writer.run(sql`DELETE FROM skygraph_pyramid WHERE ${join(chunk, ' OR ')}`);
    }
    for (const cell of [...found.values()].flat()) this.scales[scaleOfKey(cell)]--;
    this.regionCount -= found.size;
    this.changed ||= found.size > 0;
    return found.size;
  }

  /** Comes before any `insert`. */
  async removeAll(): Promise<void> {
    for (const table of ['skygraph_regions', 'skygraph_half_spaces', 'skygraph_pyramid']) {
      await this.writer.run(sql`DELETE FROM ${identifier(table)} WHERE collection = ${this.before.id}`);
    }
    this.scales.fill(0);
    this.regionCount = 0;
    this.changed = true;
  }

  /** None of their names may be there yet. */
  async insert(records: readonly RegionRecord[]): Promise<void> {
    const { id } = this.before;
    const regions: Param[][] = [];
    let halfSpaces: Param[][] = [];
    for (const { name, attributes, digest, tree, convexes, circles, exact } of records) {
      const cells = circles.map(pyramidKey);
      regions.push([id, name, JSON.stringify(cells), convexes?.length ?? null, attributes, digest, tree]);
      for (const [convexNumber, convex] of convexes?.entries() ?? []) {
        convex.forEach(({ centre, radiusRad }, number) =>
          halfSpaces.push([id, name, convexNumber, number, ...centre, radiusRad, Math.cos(radiusRad)]),
        );
        if (halfSpaces.length < HALF_SPACES_AT_ONCE) continue;
        await this.insertRows('skygraph_half_spaces', halfSpaces);
        halfSpaces = [];
      }
      circles.forEach(({ centre, radiusRad }, k) => {
        this.circleRows.push([id, cells[k], name, exact ? 0 : k + 1, ...centre, radiusRad]);
        this.scales[scaleOfKey(cells[k])]++;
      });
    }
    this.regionCount += records.length;
    this.changed = true;
    await this.insertRows('skygraph_regions', regions);
    await this.insertRows('skygraph_half_spaces', halfSpaces);
    if (this.circleRows.length >= SORTED_CIRCLES) await this.insertCircles();
  }

  async finish(): Promise<void> {
    if (!this.changed) return;
    await this.insertCircles();
    const { name, id, revision } = this.before;
    await this.writer.run(
      sql`REPLACE INTO skygraph_collections
          VALUES (${name}, ${id}, ${revision + 1}, ${this.regionCount}, ${JSON.stringify(this.scales)})`,
    );
  }

  private insertCircles(): Promise<void> {
    const rows = this.circleRows.sort((a, b) => (a[1] as number) - (b[1] as number));
    this.circleRows = [];
    return this.insertRows('skygraph_pyramid', rows);
  }

  private async insertRows(table: string, rows: readonly Param[][]): Promise<void> {
    if (rows.length === 0) return;
    await insertColumns(
      this.writer,
      table,
      rows[0].map((_, column) => rows.map((row) => row[column])),
    );
  }
}
