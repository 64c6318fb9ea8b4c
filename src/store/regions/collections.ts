import { quoted } from '../../errors.js';
import type { QueryContext } from '../../query-context.js';
import { textOf, type Database, type Queryable, type Row } from '../database.js';
import { hasFormat } from '../format.js';
import { Damage } from '../recorded-counts.js';
import { sql } from '../sql.js';

export interface Collection {
  readonly name: string;
  readonly id: number;
  readonly revision: number;
  readonly regionCount: number;
  /** How many circles each scale of the pyramid has. */
  readonly scales: readonly number[];
}

const SELECT = sql`SELECT name, id, revision, regions, scales FROM skygraph_collections`;

function collectionOf([name, id, revision, regions, scales]: Row): Collection {
  return {
    name: textOf(name),
    id: Number(id),
    revision: Number(revision),
    regionCount: Number(regions),
    scales: JSON.parse(textOf(scales)) as number[],
  };
}

/** Those that hold a region, by name. */
export async function listCollections(database: Database, context?: QueryContext): Promise<Collection[]> {
  if (!(await hasFormat(database))) return [];
  return (await database.query(sql`${SELECT} WHERE regions > 0 ORDER BY name`, context)).map(collectionOf);
}

export async function findCollection(
  source: Queryable,
  name: string,
  context?: QueryContext,
): Promise<Collection | undefined> {
  const [row] = await source.query(sql`${SELECT} WHERE name = ${name}`, context);
  return row && collectionOf(row);
}

/** Throws `Damage` unless a collection has the regions and circles that it records. One statement sees them all. */
export async function verifyCollection(source: Queryable, name: string, context?: QueryContext): Promise<void> {
  const [row] = await source.query(
    sql`SELECT regions, scales, (SELECT COUNT(*) FROM skygraph_regions WHERE collection = c.id),
      (SELECT COUNT(*) FROM skygraph_pyramid WHERE collection = c.id) FROM skygraph_collections c WHERE name = ${name}`,
    context,
  );
  if (!row) return;
  const circles = (JSON.parse(textOf(row[1])) as number[]).reduce((sum, count) => sum + count, 0);
  const recorded = `${Number(row[0])} regions and ${circles} circles`;
  const found = `${Number(row[2])} regions and ${Number(row[3])} circles`;
  if (found !== recorded)
    throw new Damage(`The collection ${quoted(name)}`, `it holds ${found}, where ${recorded} were recorded`);
}
