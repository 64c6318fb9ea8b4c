import { SkygraphError } from '../errors.js';
import { failedWith, type Database, type Queryable, type Writer } from './database.js';
import type { Descriptor } from './descriptor.js';
import type { TableDefinition } from './dialect.js';
import { JOB_TABLES } from './jobs/tables.js';
import { upgradeJobs } from './jobs/upgrade.js';
import { REGION_TABLES } from './regions/tables.js';
import { sql } from './sql.js';

/**
 * The version of all that Skygraph keeps in a database: see docs/storage.md. A change to it needs a migration here,
 * because what users stored with one release must open in every later one.
 */
export const FORMAT_VERSION = 2;

export const MAX_NAME_BYTES = 255;

const FORMAT: TableDefinition = {
  name: 'skygraph_format',
  columns: [{ name: 'version', type: { kind: 'int' } }],
  primaryKey: ['version'],
};

const CATALOGS: TableDefinition = {
  name: 'skygraph_catalogs',
  columns: [
    { name: 'name', type: { kind: 'text', maxBytes: MAX_NAME_BYTES } },
    { name: 'edition', type: { kind: 'text', maxBytes: 16 } },
    { name: 'descriptor', type: { kind: 'text' } },
    { name: 'density', type: { kind: 'blob' } },
  ],
  primaryKey: ['name'],
};

export class NewerFormatError extends SkygraphError {
  constructor(label: string, version: number) {
    super(
      'CATALOG_UNAVAILABLE',
      `${label} has storage format ${version}, and this Skygraph reads up to format ${FORMAT_VERSION}. Upgrade Skygraph.`,
    );
  }
}

/** Whether Skygraph has written to the database. It refuses a format newer than this release's. */
export async function hasFormat(database: Queryable & Pick<Database, 'label'>): Promise<boolean> {
  try {
    const [[version]] = await database.query(sql`SELECT MAX(version) FROM skygraph_format`);
    if (Number(version) > FORMAT_VERSION) throw new NewerFormatError(database.label, Number(version));
    return version !== null;
  } catch (error) {
    if (failedWith(error, 'missingTable')) return false;
    throw error;
  }
}

/** Comes before any write. The version goes in last, and every step can be repeated, so it may be cut off anywhere. */
export async function ensureFormat(writer: Writer): Promise<void> {
  if (await hasFormat(writer)) return;
  for (const table of [FORMAT, CATALOGS, ...REGION_TABLES, ...JOB_TABLES])
    await writer.run(writer.dialect.createTable(table));
  await upgradeJobs(writer);
  await markFormat(writer, 1);
}

/** The oldest format that can hold a catalog. A database is marked no newer than it needs, so older releases go on. */
export function formatOf({ attached, packed }: Descriptor): number {
  return packed || attached?.columns.some(({ composedOf }) => composedOf) ? 2 : 1;
}

/** Comes before anything is published that a release of an older format would misread. The greatest mark counts. */
export async function markFormat(writer: Writer, version: number): Promise<void> {
  try {
    await writer.run(sql`INSERT INTO skygraph_format VALUES (${version})`);
  } catch (error) {
    if (!failedWith(error, 'duplicateKey')) throw error;
  }
}
