import { badInput, quoted } from '../errors.js';
import type { FileBatch } from '../formats/file-table.js';
import type { OpenedTable } from '../formats/open-table.js';
import type { Database, Row } from '../store/database.js';
import type { Descriptor } from '../store/descriptor.js';
import { listVersions, readVersion } from '../store/directory.js';
import { decodeAttached, describeTable, readTable, type DescribedTable } from '../store/mysql/attached-table.js';
import { MysqlDatabase } from '../store/mysql/database.js';
import { vectorFrom } from '../table/build-vector.js';
import type { ColumnVector } from '../table/vector.js';
import { phrase, option } from '../vocabulary.js';
import type { CatalogSource, ColumnFlags, SourceBatch } from './source/catalog-source.js';
import { sourceOfTable, type SourceOptions } from './source/open-source.js';
import { chooseRoles, type ChosenRoles } from './columns/roles.js';
import { checkUnique, idColumnsOf, identify, namesInFlag, type IdentifiedTable } from './attached-id.js';
import { checkNewName, storeCatalog, type StoreOptions } from './import-catalog.js';
import type { PreparedCatalog } from './prepare.js';
import { derivedColumn } from './column-stats.js';

/** The part number of a column that stays in the user's table. */
const NOT_STORED = -1;

export interface AttachOptions extends Omit<StoreOptions, 'notify'>, SourceOptions {
  /** Index again the table, and with the flags, that the catalog was attached with, unless others are given. */
  readonly refresh: boolean;
}

/** Makes a user's table a catalog by storing its ids and positions beside it. Gives the number of its rows. */
export async function attachCatalog(
  tableName: string | undefined,
  database: Database,
  given: AttachOptions,
): Promise<number> {
  if (!(database instanceof MysqlDatabase)) {
    throw badInput(
      phrase`Only a table in MySQL can be attached, so ${option('db')} must be a mysql:// URL. To use a table of an SQLite file, write it out as CSV or Parquet, and import that.`,
    );
  }
  const version = given.refresh ? await attachedAs(given.name, database) : undefined;
  const earlier = version?.attached;
  const options = { ...given, replace: given.replace || given.refresh };
  await checkNewName(database, options);
  const name = tableName ?? (earlier && [earlier.schema, earlier.name].filter(Boolean).join('.'));
  if (name === undefined) throw badInput(phrase`Name the table to attach, or give ${option('refresh', true)}.`);
  const found = await describeTable(database, name);
  const earlierId = version && idColumnsOf(version.attached!, version.key.id);
  const idNames = given.flags.id === undefined ? earlierId : namesInFlag(found, given.flags.id);
  const described = await identify(database, found, idNames, options.notify);
  const flags = { ...earlier?.flags, ...givenFlags(given.flags), id: described.columns[described.id].name };

  const used = columnsUsed(described, chooseRoles(described.columns, flags));
  const table = openedTable(database, described, used);
  const source = await sourceOfTable(table, { ...options, flags });
  const checkSetAside = async (kept: number): Promise<void> => {
    if (kept < table.rowsRead) await checkUnique(database, described);
  };
  try {
    return await storeCatalog(narrowed(source, used, checkSetAside), database, options, (prepared) =>
      widened(prepared, described, used, { ...described.table, idSums: table.idSums, flags }),
    );
  } finally {
    await source.close();
  }
}

async function attachedAs(name: string, database: Database): Promise<Descriptor> {
  const version = (await listVersions(database)).has(name) ? await readVersion(database, name) : undefined;
  if (!version?.descriptor.attached)
    throw badInput(`${database.label} has no attached catalog named ${quoted(name)} to refresh.`);
  return version.descriptor;
}

function givenFlags({ ra, dec, sigma, pmra, pmdec, epoch }: ColumnFlags): ColumnFlags {
  return Object.fromEntries(
    Object.entries({ ra, dec, sigma, pmra, pmdec, epoch }).filter(([, value]) => value !== undefined),
  );
}

function columnsUsed({ columns }: DescribedTable, { roles, position }: ChosenRoles): number[] {
  const { lon, lat, equinox } = position;
  const names = new Set<unknown>([
    ...[roles.id, roles.ra, roles.dec, roles.sigma, Object.values(roles.motion ?? {})].flat(),
    ...[equinox, ...Object.values(lon.split ?? {}), ...Object.values(lat.split ?? {})].map(
      (candidate) => candidate?.name,
    ),
  ]);
  return columns.flatMap(({ name }, index) => (names.has(name) ? [index] : []));
}

interface Reading {
  rowsRead: number;
  /** Once every row has been read. */
  idSums?: string;
}

/** The table as if it were a file, with only the columns in `used` filled in. */
function openedTable(
  database: MysqlDatabase,
  described: IdentifiedTable,
  used: readonly number[],
): OpenedTable & Readonly<Reading> {
  const { columns, table } = described;
  async function* read(): AsyncGenerator<Row[]> {
    opened.idSums = yield* readTable(database, described, used, described.id);
  }
  async function* batches(): AsyncGenerator<FileBatch> {
    for await (const rows of read()) {
      // The other columns never leave the source, so one vector of missing values serves them all, whatever their types.
      const unread = vectorFrom({ type: 'boolean' }, rows.length, () => null);
      const vectors = new Array<ColumnVector>(columns.length).fill(unread);
      used.forEach((column, k) => {
        vectors[column] = vectorFrom(columns[column], rows.length, (row) =>
          decodeAttached(rows[row][k], columns[column]),
        );
      });
      yield {
        length: rows.length,
        vectors,
        places: Float64Array.from(rows, () => ++opened.rowsRead),
        faults: [],
        progress: 0,
      };
    }
  }
  const opened: OpenedTable & Reading = {
    rowsRead: 0,
    columns,
    batches: batches(),
    placeWord: 'row',
    describePlace: (place) => `table ${table.name}, row ${place}`,
    withExact: async () => opened,
    close: async () => undefined,
  };
  return opened;
}

/** Just the columns in `used`. `atEnd` is told how many rows there were, and may refuse them. */
function narrowed(
  source: CatalogSource,
  used: readonly number[],
  atEnd: (rows: number) => Promise<void>,
): CatalogSource {
  async function* batches(): AsyncGenerator<SourceBatch> {
    let rows = 0;
    for await (const batch of source.batches) {
      rows += batch.length;
      yield { ...batch, vectors: used.map((column) => batch.vectors[column]) };
    }
    await atEnd(rows);
  }
  const columns = used.map((column) => source.columns[column]);
  return { ...source, columns, batches: batches() };
}

/** Describes all of the table's columns again, though only the key is stored. */
function widened(
  { shape, textBytes }: PreparedCatalog,
  described: DescribedTable,
  used: readonly number[],
  attached: Descriptor['attached'],
): { descriptor: Descriptor; textBytes: number[] } {
  const columns = [...described.columns];
  const index = (part: keyof typeof shape.key): number =>
    used[shape.key[part]] ?? columns.push(derivedColumn(part, columns)) - 1;
  const key = { id: index('id'), ra: index('ra'), dec: index('dec') };
  const parts = columns.map((_, column) => (Object.values(key).includes(column) ? 0 : NOT_STORED));
  return {
    descriptor: { ...shape, columns, key, parts, attached },
    textBytes: columns.map((_, column) => textBytes[used.indexOf(column)] ?? 0),
  };
}
