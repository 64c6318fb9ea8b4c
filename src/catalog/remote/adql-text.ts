// Names and values as they are written in a query to an archive.
import type { Id } from '../../table/ids.js';

const IDENTIFIER = /[A-Za-z_]\w*|"(?:[^"]|"")+"/.source;
const TABLE_NAME = new RegExp(`^(${IDENTIFIER})(\\.(${IDENTIFIER})){0,2}$`);

export function isRegular(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name);
}

export function isDelimited(name: string): boolean {
  return /^"([^"]|"")+"$/.test(name);
}

export function delimited(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** The name itself, where it is written in double quotes. */
export function undelimited(name: string): string {
  return isDelimited(name) ? name.slice(1, -1).replaceAll('""', '"') : name;
}

/** The ADQL for a table's name, which may be ADQL already. Undefined if it is no name. */
export function tableName(name: string): string | undefined {
  if (TABLE_NAME.test(name)) return name;
  // The dots after a slash are part of a VizieR name, as in J/other/RAA/12.1/table1.
  const parts = name.split(/(?<!\/.*)\./);
  if (parts.length > 3 || !parts.every((part) => /^[\w/+.-]+$/.test(part))) return undefined;
  return parts.map((part) => (isRegular(part) ? part : delimited(part))).join('.');
}

export function literal(value: Id): string {
  return typeof value === 'bigint' ? String(value) : `'${value.replaceAll("'", "''")}'`;
}
