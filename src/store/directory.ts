// The list of a database's catalogs. Each import makes a version: tables that never change, named by a random id.
// A row of skygraph_catalogs points a name at its version, so that one statement publishes or replaces a catalog.
import { randomBytes } from 'node:crypto';
import { endianness } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import { badInput, quoted } from '../errors.js';
import { Density } from '../indexing/density.js';
import { phrase, option } from '../vocabulary.js';
import { failedWith, textOf, type Database, type Queryable, type Writer } from './database.js';
import type { Descriptor } from './descriptor.js';
import { ensureFormat, formatOf, hasFormat, markFormat } from './format.js';
import { dropFromShards } from './mysql/shards.js';
import { identifier, sql } from './sql.js';

// Densities and blocks are the bytes of typed arrays.
if (endianness() !== 'LE') throw new Error('Skygraph runs only on little-endian machines.');

/**
 * A gateway trusts a listing for this long after asking for it. A writer waits it out after changing one, so every
 * gateway sees the change by the time the writer is done.
 */
export const LISTING_LEASE_MS = 250;

export interface CatalogVersion {
  readonly id: string;
  readonly descriptor: Descriptor;
  readonly density: Density;
}

export function versionTable(version: string, role: string): string {
  return `skygraph_${version}_${role}`;
}

/** Version ids by the names of their catalogs. */
export async function listVersions(database: Queryable & Pick<Database, 'label'>): Promise<Map<string, string>> {
  if (!(await hasFormat(database))) return new Map();
  const rows = await database.query(sql`SELECT name, edition FROM skygraph_catalogs ORDER BY name`);
  return new Map(rows.map(([name, version]) => [textOf(name), textOf(version)]));
}

export async function readVersion(database: Queryable, name: string): Promise<CatalogVersion | undefined> {
  const [row] = await database.query(
    sql`SELECT edition, descriptor, density FROM skygraph_catalogs WHERE name = ${name}`,
  );
  if (!row) return undefined;
  const counts = new Float64Array(new Uint8Array(gunzipSync(row[2] as Uint8Array)).buffer);
  return { id: textOf(row[0]), descriptor: JSON.parse(textOf(row[1])) as Descriptor, density: new Density(counts) };
}

export function nameTaken(name: string, label: string): Error {
  return badInput(
    phrase`${label} already has a catalog named ${quoted(name)}. Give ${option('replace', true)} to replace it.`,
  );
}

/** Has `build` fill the tables of a new version, then gives it the name. Readers see all of it or none. */
export async function publishVersion(
  database: Database,
  { name, replace }: { readonly name: string; readonly replace: boolean },
  build: (writer: Writer, version: string) => Promise<Omit<CatalogVersion, 'id'>>,
): Promise<void> {
  const publish = async (writer: Writer): Promise<void> => {
    await ensureFormat(writer);
    await dropUnusedTables(writer);
    let id: string;
    // Even a new lock may be held for a moment, by a writer that is clearing leftovers.
    do id = randomBytes(8).toString('hex');
    while (!(await writer.tryLock(id)));
    try {
      const { descriptor, density } = await build(writer, id);
      const [json, counts] = [JSON.stringify(descriptor), gzipSync(density.counts, { level: 1 })];
      await markFormat(writer, formatOf(descriptor));
      const replaced = replace && (await listVersions(writer)).has(name);
      const verb = replace ? sql`REPLACE` : sql`INSERT`;
      await writer.run(sql`${verb} INTO skygraph_catalogs VALUES (${name}, ${id}, ${json}, ${counts})`);
      if (replaced) await sleep(LISTING_LEASE_MS);
    } catch (error) {
      // What cannot be dropped now is dropped by the next writer.
      await dropUnusedTables(writer).catch(() => undefined);
      throw failedWith(error, 'duplicateKey') ? nameTaken(name, database.label) : error;
    }
    await dropUnusedTables(writer);
  };
  await database.write(publish, { patient: true });
}

/** Whether there was such a catalog. */
export async function dropVersion(database: Database, name: string): Promise<boolean> {
  if (!(await listVersions(database)).has(name)) return false;
  return database.write(async (writer) => {
    const dropped = await writer.run(sql`DELETE FROM skygraph_catalogs WHERE name = ${name}`);
    await sleep(LISTING_LEASE_MS);
    await dropUnusedTables(writer);
    return dropped > 0;
  });
}

/** Drops the versions that no name points at and nobody is building: those replaced, and those of dead imports. */
async function dropUnusedTables(writer: Writer): Promise<void> {
  const tables = (await writer.query(writer.dialect.listTables)).map(([name]) => textOf(name));
  const inUse = async (version: string): Promise<boolean> =>
    [...(await listVersions(writer)).values()].includes(version);
  const versions = new Set(tables.flatMap((table) => /^skygraph_([0-9a-f]{16})_/.exec(table)?.[1] ?? []));
  for (const version of (await listVersions(writer)).values()) versions.delete(version);
  for (const version of versions) {
    // Its builder may have published it just before giving up the lock.
    if (!(await writer.tryLock(version)) || (await inUse(version))) continue;
    const own = tables.filter((name) => name.startsWith(versionTable(version, '')));
    const shards = versionTable(version, 'shards');
    if (own.includes(shards) && !(await dropFromShards(writer, shards, own))) continue;
    for (const table of own) await writer.run(sql`DROP TABLE IF EXISTS ${identifier(table)}`);
  }
}
