// How a query may spell a table. A catalog is a table of the default schema, under its whole name. If that name has
// dots, it may also be written in parts: `gaiadr3.gaia_source` is the table `gaia_source` of the schema `gaiadr3`.
import type { AdqlTable } from './checked.js';
import { adqlName, isCalled } from './names.js';
import type { Name } from './syntax.js';

/** The schema of the tables that a query may name without one. */
export const CATALOG_SCHEMA = 'catalogs';
export const TAP_SCHEMA = 'TAP_SCHEMA';
export const UPLOAD_SCHEMA = 'TAP_UPLOAD';

export type TableName = Pick<AdqlTable, 'schema' | 'name'>;
export type TableSpelling = readonly string[];

/** Under which schema a catalog is listed, and its full name there. Both are as a query should spell them. */
export function listedName(catalog: string): { schema: string; fullName: string } {
  const parts = partsOfName(catalog);
  if (parts?.length !== 2 || !/^[A-Za-z]\w*$/.test(parts[0])) {
    return { schema: CATALOG_SCHEMA, fullName: adqlName(catalog) };
  }
  return { schema: adqlName(parts[0]), fullName: parts.map(adqlName).join('.') };
}

/** The name of the catalog that a path spells, if its letter case is right. */
export function catalogNameOf(path: readonly Name[]): string {
  const parts = path.length === 2 && isCalled(CATALOG_SCHEMA, path[0]) ? path.slice(1) : path;
  return parts.map(({ text }) => text).join('.');
}

/** The spellings that have its name in one piece. */
export function wholeSpellings({ schema, name }: TableName): TableSpelling[] {
  return [[schema, name], [name]];
}

/** The other spellings of a catalog with dots: in parts, and then by its last part alone. */
export function partedSpellings({ schema, name }: TableName): TableSpelling[] {
  const parts = schema === CATALOG_SCHEMA ? partsOfName(name) : undefined;
  if (!parts) return [];
  const halves = parts.slice(1).map((_, k) => [parts.slice(0, k + 1).join('.'), parts.slice(k + 1).join('.')]);
  return [parts, ...halves, parts.slice(-1)];
}

/** The tables that a path in FROM may mean. A whole name goes before a part of one. */
export function tablesCalled<T extends TableName>(tables: readonly T[], path: readonly Name[]): T[] {
  const inReach = tables.filter(({ schema }) => path.length > 1 || schema === CATALOG_SCHEMA);
  const found = itemsSpelled(inReach, wholeSpellings, path);
  return found.length > 0 ? found : itemsSpelled(inReach, partedSpellings, path);
}

/** Where two items differ only in case, the one spelled as written wins. The last part counts first. */
export function itemsSpelled<T>(
  items: readonly T[],
  spellingsOf: (item: T) => readonly TableSpelling[],
  path: readonly Name[],
): T[] {
  const fits = (parts: TableSpelling): boolean =>
    parts.length === path.length && parts.every((part, k) => isCalled(part, path[k]));
  let found = items.flatMap((item) => {
    const parts = spellingsOf(item).find(fits);
    return parts ? [{ item, parts }] : [];
  });
  for (let k = path.length - 1; k >= 0; k--) {
    const exact = found.filter(({ parts }) => parts[k] === path[k].text);
    if (exact.length > 0) found = exact;
  }
  return found.map(({ item }) => item);
}

/** No catalog can enter a schema of the service's own, so one that is named as if it did stays in one piece. */
function partsOfName(name: string): string[] | undefined {
  const parts = name.split('.');
  const isOurs = [CATALOG_SCHEMA, TAP_SCHEMA, UPLOAD_SCHEMA].some(
    (own) => own.toLowerCase() === parts[0].toLowerCase(),
  );
  return parts.length > 1 && !parts.includes('') && !isOurs ? parts : undefined;
}
