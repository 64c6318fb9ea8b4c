import type { KeyRange } from '../../indexing/pyramid.js';
import type { HalfSpace } from '../../region/region.js';
import type { UnitVector, Vector } from '../../sphere/vector.js';
import { QueryContext } from '../../query-context.js';
import { textOf, type Database, type Queryable, type Row } from '../database.js';
import { MAX_RANGES } from '../dialect.js';
import { hasFormat } from '../format.js';
import { chunksOf, limit, sql, valueList, type Sql } from '../sql.js';
import { findCollection, verifyCollection, type Collection } from './collections.js';
import { keptTrees, treeOfJson, unpackTree, type Tree } from './tree.js';

/** A statement's rows are decoded in one go, so these keep it to some milliseconds. */
const CIRCLES_AT_ONCE = 8192;
const REGIONS_AT_ONCE = 256;
const LARGE_TREES_AT_ONCE = 16;

export interface StoredRegion extends Tree {
  readonly name: string;
  readonly attributes: unknown;
}

interface PyramidCircle {
  readonly name: string;
  readonly circle: HalfSpace;
  /** It is the region itself, not just a bound on a piece of it. */
  readonly exact: boolean;
}

/** A collection of up to this many regions is counted before a process first reads it. */
const COUNTED_REGIONS = 200_000;
const verifiedIn = new WeakMap<Database, Set<string>>();

/**
 * Runs `task` on one state of a collection, and gives undefined if there is no such collection. `task` may be run
 * twice: first on shared connections, and if a write overtook it there, in a transaction on one of its own.
 */
export async function readCollection<T>(
  database: Database,
  name: string,
  context: QueryContext,
  task: (reader: CollectionReader) => Promise<T>,
): Promise<T | undefined> {
  const { dialect, label } = database;
  if (!(await hasFormat({ dialect, label, query: (statement) => database.query(statement, context) })))
    return undefined;
  const before = await findCollection(database, name, context);
  if (!before) return undefined;
  const verified = verifiedIn.get(database) ?? new Set<string>();
  if (before.regionCount <= COUNTED_REGIONS && !verified.has(name)) {
    await verifyCollection(database, name, new QueryContext(context.signal));
    verifiedIn.set(database, verified.add(name));
  }
  const result = await task(new CollectionReader(database, before, context));
  if ((await findCollection(database, name, context))?.revision === before.revision) return result;

  return database.write(async (connection) => {
    await connection.run(dialect.beginSnapshot);
    const query = (statement: Sql): Promise<Row[]> => {
      context.signal.throwIfAborted();
      context.statements++;
      return connection.query(statement);
    };
    const snapshot = { dialect, query };
    return task(new CollectionReader(snapshot, (await findCollection(snapshot, name))!, context));
  });
}

export class CollectionReader {
  constructor(
    private readonly source: Queryable,
    readonly collection: Collection,
    private readonly context: QueryContext,
  ) {}

  /** The circles of the pyramid in sorted, disjoint ranges, some thousands at a time. */
  async *circles(keys: readonly KeyRange[]): AsyncGenerator<PyramidCircle[]> {
    this.context.ranges += keys.length;
    const prefix = [this.collection.id];
    for (const chunk of chunksOf(keys, MAX_RANGES)) {
      let ranges = chunk.map(([first, last]) => ({ prefix, min: first, max: last + 1 }));
      for (let most = CIRCLES_AT_ONCE; ranges.length > 0;) {
        const scan = this.source.dialect.scan({
          table: 'skygraph_pyramid',
          key: ['collection', 'cell'],
          ranges,
          select: sql`r.cell, r.name, r.piece, r.x, r.y, r.z, r.radius`,
          ordered: true,
        });
        const rows = await this.query(sql`${scan} ${limit(most)}`);
        // The limit may have cut the last cell short, so the next statement begins with it.
        const next = rows.length < most ? Infinity : Number(rows[most - 1][0]);
        const whole = rows.filter(([cell]) => Number(cell) < next);
        most = whole.length === 0 ? 2 * most : CIRCLES_AT_ONCE;
        ranges = ranges.filter(({ max }) => max > next).map((range) => ({ ...range, min: Math.max(range.min, next) }));
        this.context.rowsExamined += whole.length;
        yield whole.map(circleOf);
      }
    }
  }

  /** The first names after one, in byte order. */
  async names(after: string, count: number): Promise<string[]> {
    const rows = await this.query(
      sql`SELECT name FROM skygraph_regions WHERE collection = ${this.collection.id} AND name > ${after}
          ORDER BY name ${limit(count)}`,
    );
    this.context.rowsExamined += rows.length;
    return rows.map(([name]) => textOf(name));
  }

  /** Those of the names that exist, in the order given. They are read only as they are taken. */
  async *regions(names: readonly string[]): AsyncGenerator<StoredRegion> {
    for (const chunk of chunksOf(names, REGIONS_AT_ONCE)) {
      const rows = await this.select(sql`attributes, digest, CASE WHEN digest IS NULL THEN tree END`, chunk);
      const unread = chunk.filter((name) => rows.get(name)?.[1] && !keptTrees.has(textOf(rows.get(name)![1])));
      let large = new Map<string, Row>();
      for (const name of chunk) {
        const row = rows.get(name);
        if (!row) continue;
        const [attributes, digest, json] = row;
        let tree = digest === null ? treeOfJson(textOf(json)) : keptTrees.get(textOf(digest));
        if (!tree) {
          const later = unread.slice(unread.indexOf(name) + 1).slice(0, LARGE_TREES_AT_ONCE - 1);
          if (!large.has(name)) large = await this.select(sql`digest, tree`, [name, ...later]);
          const [ownDigest, packed] = large.get(name) ?? [];
          // Only a write between the two statements does this, and `readCollection` then begins again.
          if (!ownDigest) continue;
          tree = await unpackTree(textOf(ownDigest), packed as Uint8Array, this.context);
        }
        const text = attributes === null ? 'null' : textOf(attributes);
        yield { name, attributes: JSON.parse(text), region: tree.region, bytes: tree.bytes + text.length };
        await this.context.pause();
      }
    }
  }

  private async select(columns: Sql, names: readonly string[]): Promise<Map<string, Row>> {
    const rows = await this.query(
      sql`SELECT name, ${columns} FROM skygraph_regions
          WHERE collection = ${this.collection.id} AND name IN (${valueList(names)})`,
    );
    return new Map(rows.map(([name, ...rest]) => [textOf(name), rest]));
  }

  private query(statement: Sql): Promise<Row[]> {
    return this.source.query(statement, this.context);
  }
}

function circleOf([, name, piece, x, y, z, radius]: Row): PyramidCircle {
  const centre = [x, y, z] as Vector as UnitVector;
  const circle: HalfSpace = { kind: 'halfSpace', centre, radiusRad: radius as number };
  return { name: textOf(name), circle, exact: Number(piece) === 0 };
}
