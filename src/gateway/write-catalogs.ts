// Making and removing catalogs. New ones go into the first database.
import { badInput, quoted } from '../errors.js';
import type { Session } from '../federation/session.js';
import type { AttachOptions } from '../import/attach-catalog.js';
import { checkNewName, importCatalog, type StoreOptions } from '../import/import-catalog.js';
import { openSource, type SourceOptions } from '../import/source/open-source.js';
import type { Database } from '../store/database.js';
import { dropVersion, listVersions } from '../store/directory.js';
import { checkShards } from '../store/mysql/shards.js';
import { phrase, option } from '../vocabulary.js';

/** Without a `rejectedRowsFile`, rejected rows go to one that is named after the catalog. */
type WithDefaults<Options> = Omit<Options, 'rejectedRowsFile'> & { readonly rejectedRowsFile?: string };

/** In the working directory, whatever characters the name has. */
export function defaultRejectedRowsFile(name: string): string {
  return `${name.replace(/[^\w.-]+/g, '_').slice(0, 100)}.set-aside.csv`;
}

/** All the rows of the files, or none. Gives how many there were. */
export async function importFiles(
  { gateway, signal }: Session,
  paths: readonly string[],
  given: WithDefaults<StoreOptions & SourceOptions>,
): Promise<number> {
  const [database] = gateway.databases;
  const options = { ...given, signal, rejectedRowsFile: given.rejectedRowsFile ?? defaultRejectedRowsFile(given.name) };
  await checkNewName(database, options);
  if (options.shards) await checkShards(database, options.shards);
  options.onProgress?.('reading', 0);
  const source = await openSource([...paths], options);
  try {
    return await importCatalog(source, database, options);
  } finally {
    gateway.registry.expire();
    await source.close();
  }
}

/** Gives the number of rows that were indexed. */
export async function attachTable(
  { gateway }: Session,
  table: string | undefined,
  given: WithDefaults<AttachOptions>,
): Promise<number> {
  const { attachCatalog } = await import('../import/attach-catalog.js');
  const rejectedRowsFile = given.rejectedRowsFile ?? defaultRejectedRowsFile(given.name);
  return attachCatalog(table, gateway.databases[0], { ...given, rejectedRowsFile }).finally(() =>
    gateway.registry.expire(),
  );
}

/** Gives the database that held it. */
export async function dropCatalog({ gateway: { databases, registry } }: Session, name: string): Promise<Database> {
  const listings = await Promise.all(databases.map(listVersions));
  const homes = databases.filter((_, k) => listings[k].has(name));
  if (homes.length > 1)
    throw badInput(phrase`Several databases have a catalog named ${quoted(name)}. Give just one ${option('db')}.`);
  if (homes.length === 0 || !(await dropVersion(homes[0], name)))
    throw badInput(`There is no catalog named ${quoted(name)} in ${databases.map(({ label }) => label).join(', ')}.`);
  registry.expire();
  return homes[0];
}
