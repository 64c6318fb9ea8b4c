// The SQL that reads a column of a user's table `u`, and that finds a row of it by its id.
import type { ScalarType } from '../../table/table.js';
import type { AttachedColumn } from '../descriptor.js';
import { identifier, join, raw, sql, type Sql } from '../sql.js';

export const INTEGER = /^(tiny|small|medium|big)?int$|^year$/;
/** These may hold text or any bytes. */
export const BINARY = /^(var)?binary$/;

/** MariaDB makes NULL of a HEX that outgrows a packet. This many bytes settle any comparison with a filter's text. */
const HEX_BYTES = raw(String(2 ** 18));

/** Unlike a CAST, which MariaDB makes NULL where the value is larger than a packet. */
function bytesOf(value: Sql): Sql {
  return sql`CONVERT(${value} USING binary)`;
}

export function utf8(value: Sql): Sql {
  return bytesOf(sql`CONVERT(${value} USING utf8mb4)`);
}

/** All the bytes of a `hex` column, for the gateway to write as hexadecimal. */
export function wholeBytes({ name }: AttachedColumn): Sql {
  return bytesOf(sql`u.${identifier(name)}`);
}

/** A column as Skygraph's own would be: text as UTF-8 bytes whatever its collation, and a decimal as a double. */
export function columnExpression({ name, sqlType, hex, composedOf }: AttachedColumn, type: ScalarType): Sql {
  if (composedOf) return composedId(composedOf);
  const plain = sql`u.${identifier(name)}`;
  const column = sqlType === 'bit' ? sql`CAST(${plain} AS UNSIGNED)` : plain;
  if (type === 'text') return utf8(hex ? sql`HEX(LEFT(${bytesOf(column)}, ${HEX_BYTES}))` : column);
  if (type === 'long') return sqlType === 'decimal' || sqlType === 'year' ? sql`CAST(${column} AS SIGNED)` : column;
  return sqlType === 'decimal' ? sql`(${column} + 0e0)` : column;
}

/** That a row of `u` has an id that Skygraph stored. The comparison is first made in a form that its index can serve. */
export function hasId(own: AttachedColumn, type: ScalarType, id: Sql): Sql {
  if (own.composedOf) {
    const parts = own.composedOf.map((part, k) =>
      isZoned(part) ? sql`${partText(part)} = ${partOfId(id, k)}` : hasId(part, 'text', partOfId(id, k)),
    );
    return join(parts, ' AND ');
  }
  const column = sql`u.${identifier(own.name)}`;
  if (own.hex) return sql`${column} = UNHEX(${id})`;
  if (type !== 'text' || BINARY.test(own.sqlType)) return sql`${column} = ${id}`;
  if (own.sqlType === 'bit') return sql`${column} = CAST(${id} AS UNSIGNED)`;
  if (INTEGER.test(own.sqlType) || own.sqlType === 'decimal') return sql`${column} = CAST(${id} AS DECIMAL(65, 0))`;
  // Format 1 may hold the id of a CHAR column with its padding, if the server's mode was PAD_CHAR_TO_FULL_LENGTH.
  const bytes = own.sqlType === 'char' ? sql`RTRIM(${id})` : id;
  // Given bytes, a UUID or an address would take them for its own packed form.
  const text = sql`CONVERT(${bytes} USING utf8mb4)`;
  const native =
    own.charset === undefined
      ? text
      : sql`CONVERT(${text} USING ${identifier(own.charset)}) COLLATE ${identifier(own.collation!)}`;
  return sql`${column} = ${native} AND ${columnExpression(own, type)} = ${bytes}`;
}

/** A count and two 32-bit checksums of an id, to be summed over the table. */
export function idChecksums({ name, composedOf }: AttachedColumn): Sql[] {
  const id = composedOf ? composedId(composedOf) : sql`u.${identifier(name)}`;
  return [raw('1'), sql`CRC32(${id})`, sql`CRC32(REVERSE(${id}))`];
}

/** The values with hyphens between, or NULL if one is missing. In a value, `%` and `-` become `%25` and `%2D`. */
function composedId(parts: readonly AttachedColumn[]): Sql {
  const escaped = parts.map((part) => sql`REPLACE(REPLACE(${partText(part)}, '%', '%25'), '-', '%2D')`);
  return sql`CONCAT(${join(escaped, ", '-', ")})`;
}

/**
 * Its text depends on the session's time zone, and names two moments in the hour when clocks go back. So in a composed
 * id it is seconds since 1970, which no index can look up.
 */
export function isZoned({ sqlType }: AttachedColumn): boolean {
  return sqlType === 'timestamp';
}

function partText(part: AttachedColumn): Sql {
  return isZoned(part) ? utf8(sql`UNIX_TIMESTAMP(u.${identifier(part.name)})`) : columnExpression(part, 'text');
}

/** A value of a composed id, counted from 0. */
function partOfId(id: Sql, k: number): Sql {
  const escaped = sql`SUBSTRING_INDEX(SUBSTRING_INDEX(${id}, '-', ${raw(String(k + 1))}), '-', -1)`;
  return sql`REPLACE(REPLACE(${escaped}, '%2D', '-'), '%25', '%')`;
}
