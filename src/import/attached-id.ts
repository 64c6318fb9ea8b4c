// The id of an attached table. Rows are found again by it, so row numbers cannot stand in for it.
import { badInput, quoted } from '../errors.js';
import type { AttachedTable } from '../store/descriptor.js';
import { isZoned } from '../store/mysql/attached-column.js';
import { hasAmbiguousTime, repeatedValue, type DescribedTable } from '../store/mysql/attached-table.js';
import type { MysqlDatabase } from '../store/mysql/database.js';
import { columnOption, phrase, type Notify } from '../vocabulary.js';
import { candidatesOf, flagged } from './columns/candidates.js';
import { guessId } from './columns/id-column.js';
import { derivedColumn } from './column-stats.js';

/** With one more column than the user's table, if its id is composed of several. */
export interface IdentifiedTable extends DescribedTable {
  /** The index of the id. */
  readonly id: number;
  /** Whether the server already keeps the id unique. */
  readonly idIsPrimary: boolean;
}

/** The names of the columns that an attached catalog's id is made of. */
export function idColumnsOf({ columns }: AttachedTable, id: number): string[] {
  return (columns[id].composedOf ?? [columns[id]]).map(({ name }) => name);
}

/** The names that a user gives as the id: one column's, or several with commas between. */
export function namesInFlag({ columns }: DescribedTable, flag: string): string[] {
  const isName = columns.some(({ name }) => name.toLowerCase() === flag.toLowerCase());
  return isName ? [flag] : flag.split(',').map((name) => name.trim());
}

export async function identify(
  database: MysqlDatabase,
  described: DescribedTable,
  names: readonly string[] | undefined,
  notify: Notify,
): Promise<IdentifiedTable> {
  const { columns, table, primaryKey, indexed } = described;
  const all = candidatesOf(columns);
  const parts = (names ?? (await likelyId(database, described))).map((name) => flagged(all, 'id', name));
  if (parts.length === 0 || parts.some(({ column }) => column.type !== 'long' && column.type !== 'text')) {
    const choices = columns.map(({ name }) => name).join(', ');
    throw badInput(
      phrase`An attached table needs a column of unique integers or text, or several that are unique together. Name them with ${columnOption('id')}, from ${choices}.`,
    );
  }
  const own = parts.map(({ name }) => name);
  const twice = own.find((name, k) => own.indexOf(name) !== k);
  if (twice !== undefined) throw badInput(phrase`${columnOption('id')} names the column ${quoted(twice)} twice.`);
  const sought = own.filter((_, k) => parts.length === 1 || !isZoned(table.columns[parts[k].index]));
  if (!sought.some((name) => indexed.has(name))) {
    const lack =
      sought.length > 0
        ? `No index begins with the column ${sought.map(quoted).join(' or ')}, so queries may be very slow until one does.`
        : 'No index can serve a key of TIMESTAMP columns alone, so queries may be very slow.';
    notify(lack);
  }
  const idIsPrimary = primaryKey.length > 0 && primaryKey.every((name) => own.includes(name));
  if (parts.length === 1) {
    const [{ index, name }] = parts;
    if (isZoned(table.columns[index]) && (await hasAmbiguousTime(database, described, index))) {
      throw badInput(
        phrase`The column ${quoted(name)} cannot be the id alone, as one of its times falls in an hour that the server's time zone has twice. Name another column beside it in ${columnOption('id')}.`,
      );
    }
    return { ...described, id: index, idIsPrimary };
  }

  const composed = derivedColumn('composedId', columns);
  const composedOf = parts.map(({ index }) => table.columns[index]);
  notify(`The column ${quoted(composed.name)} is made of ${own.join(', ')}, with hyphens between.`);
  return {
    ...described,
    columns: [...columns, composed],
    table: { ...table, columns: [...table.columns, { name: composed.name, sqlType: 'varbinary', composedOf }] },
    id: columns.length,
    idIsPrimary,
  };
}

/** The primary key, unless that has several columns and one that looks like an id is unique by itself. */
async function likelyId(database: MysqlDatabase, described: DescribedTable): Promise<readonly string[]> {
  const { columns, primaryKey } = described;
  const guess = primaryKey.length === 1 ? undefined : guessId(candidatesOf(columns));
  if (!guess) return primaryKey;
  if (primaryKey.length === 0) return [guess.name];
  const usable = guess.column.type === 'long' || guess.column.type === 'text';
  return usable && (await repeatedValue(database, described, guess.index)) === undefined ? [guess.name] : primaryKey;
}

/** An import checks only the ids that it keeps, but a row that was set aside would be joined to them too. */
export async function checkUnique(database: MysqlDatabase, identified: IdentifiedTable): Promise<void> {
  const { id, idIsPrimary, table, columns } = identified;
  const repeated = idIsPrimary ? undefined : await repeatedValue(database, identified, id);
  if (repeated !== undefined)
    throw badInput(`table ${table.name}, column ${quoted(columns[id].name)}: duplicate id ${quoted(repeated)}.`);
}
