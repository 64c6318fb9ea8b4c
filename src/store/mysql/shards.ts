// A version whose rows are spread over several servers by zone, through MariaDB's Spider engine. The database that
// Skygraph is given, the head, has a partitioned table for each of them, and knows the shards by CREATE SERVER.
import { badInput, quoted } from '../../errors.js';
import type { Density } from '../../indexing/density.js';
import { ALL_SPANS } from '../../indexing/spans.js';
import { ZONE_COUNT } from '../../indexing/zones.js';
import { DatabaseError, textOf, type Database, type Queryable, type Writer } from '../database.js';
import type { TableDefinition } from '../dialect.js';
import { insertColumns } from '../insert.js';
import { identifier, join, raw, sql, type Sql } from '../sql.js';
import { phrase, option } from '../../vocabulary.js';
import { mysqlDialect, mysqlTable } from './dialect.js';

/** Statements that make a table, and that index it once it is filled. */
export interface TableMaker {
  create(table: TableDefinition): Sql[];
  index(table: TableDefinition): Sql[];
}

/** Spider's parameters have no escapes, so a server's name must need none. */
const SERVER_NAME = /^\w{1,64}$/;

/** On 10.11, COUNT(*) fails without the first two, and ranges that are read in a batch ignore ORDER BY. */
const HEAD_SETTINGS = ['spider_direct_aggregate=0', 'spider_disable_group_by_handler=1', 'spider_multi_split_read=0'];

function onShard(server: string, { text }: Sql): Sql {
  return sql`SELECT spider_direct_sql(${text}, '', ${`srv "${server}"`})`;
}

/** Refuses shards that cannot be used, before any time is spent on the rows. */
export async function checkShards(head: Database, servers: readonly string[]): Promise<void> {
  const odd = servers.find((name, k) => !SERVER_NAME.test(name) || servers.indexOf(name) !== k);
  if (odd !== undefined)
    throw badInput(phrase`${option('shards')} takes the name of a CREATE SERVER, each once, and not ${quoted(odd)}.`);
  const settings = join(
    HEAD_SETTINGS.map((setting) => raw(`@@${setting}`)),
    ' AND ',
  );
  const rows = await head.query(sql`SELECT ${settings}`).catch(() => undefined);
  if (!Number(rows?.[0][0])) {
    throw badInput(
      phrase`${option('shards')} needs ${head.label} to be a MariaDB with the Spider plug-in and ${HEAD_SETTINGS.join(', ')}.`,
    );
  }
  await head.write(async (writer) => {
    for (const server of servers) await writer.query(onShard(server, raw('DO 1')));
  });
}

/** The zone at which each shard but the first begins, so that all hold about as many rows. */
function boundaries(density: Density, count: number): number[] {
  const total = density.estimate(ALL_SPANS);
  const starts: number[] = [];
  for (let zone = 0, rows = 0; starts.length < count - 1; zone++) {
    rows += density.estimate(ALL_SPANS.slice(zone, zone + 1));
    if (rows >= (total * (starts.length + 1)) / count || zone >= ZONE_COUNT) starts.push(zone + 1);
  }
  return starts;
}

/** Records a version's shards in `list`, before anything is put on them, so that all of it can be dropped. */
export async function useShards(
  writer: Writer,
  list: string,
  servers: readonly string[],
  density: Density,
): Promise<TableMaker> {
  const columns = [{ name: 'server', type: { kind: 'text', maxBytes: 64 } } as const];
  await writer.run(mysqlDialect.createTable({ name: list, columns, primaryKey: ['server'] }));
  await insertColumns(writer, list, [servers]);
  const ends = [...boundaries(density, servers.length).map((zone) => `(${zone})`), 'MAXVALUE'];
  const partitions = servers.map((server, k) =>
    raw(`PARTITION p${k} VALUES LESS THAN ${ends[k]} COMMENT 'srv "${server}"'`),
  );
  const everywhere = (statements: Sql[]): Sql[] =>
    servers.flatMap((server) => statements.map((statement) => onShard(server, statement)));
  return {
    create: (table) => [
      sql`${mysqlTable(table)} ENGINE=Spider COMMENT ${raw(`'table "${table.name}"'`)} PARTITION BY RANGE (zone) (${join(partitions)})`,
      // The head's indexes only describe those of the shards.
      ...mysqlDialect.createIndexes(table),
      ...everywhere([mysqlDialect.createTable(table)]),
    ],
    index: (table) => everywhere(mysqlDialect.createIndexes(table)),
  };
}

/** Drops some tables from the shards in `list`. False if a shard could not be reached, when it must be tried again. */
export async function dropFromShards(writer: Queryable, list: string, tables: readonly string[]): Promise<boolean> {
  const drop = sql`DROP TABLE IF EXISTS ${join(tables.map(identifier))}`;
  try {
    for (const [server] of await writer.query(sql`SELECT server FROM ${identifier(list)}`))
      await writer.query(onShard(textOf(server), drop));
    return true;
  } catch (error) {
    if (error instanceof DatabaseError) return false;
    throw error;
  }
}
