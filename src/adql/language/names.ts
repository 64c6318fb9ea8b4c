import { quoted } from '../../errors.js';
import type { Name } from './syntax.js';

function words(text: string): ReadonlySet<string> {
  return new Set(text.trim().split(/\s+/));
}

/** The words that give a query its structure. Any other word may be a name, though the standard reserves more. */
export const KEYWORDS = words(`
  ALL AND AS ASC BETWEEN BY CASE CROSS DESC DISTINCT EXCEPT EXISTS FALSE FETCH FROM FULL GROUP HAVING ILIKE IN INNER
  INTERSECT INTO IS JOIN LEFT LIKE LIMIT NATURAL NOT NULL OFFSET ON OR ORDER OUTER RIGHT SELECT TOP TRUE UNION USING
  WHERE WITH`);

/** The other reserved words of SQL-92 and ADQL 2.1. Clients check queries themselves, and expect these in quotes. */
const RESERVED = words(`
  ABS ABSOLUTE ACOS ACTION ADD ALLOCATE ALTER ANY ARE AREA ASIN ASSERTION AT ATAN ATAN2 AUTHORIZATION AVG BEGIN BIGINT
  BIT BIT_LENGTH BOTH BOX CASCADE CASCADED CAST CATALOG CEILING CENTROID CHAR CHARACTER CHARACTER_LENGTH CHAR_LENGTH
  CHECK CIRCLE CLOSE COALESCE COLLATE COLLATION COLUMN COMMIT CONNECT CONNECTION CONSTRAINT CONSTRAINTS CONTAINS
  CONTINUE CONVERT COORD1 COORD2 COORDSYS CORRESPONDING COS COT COUNT CREATE CURRENT CURRENT_DATE CURRENT_TIME
  CURRENT_TIMESTAMP CURRENT_USER CURSOR DATE DAY DEALLOCATE DECIMAL DECLARE DEFAULT DEFERRABLE DEFERRED DEGREES DELETE
  DESCRIBE DESCRIPTOR DIAGNOSTICS DISCONNECT DISTANCE DOMAIN DOUBLE DROP ELSE END ESCAPE EXCEPTION EXEC EXECUTE EXP
  EXTERNAL EXTRACT FIRST FLOAT FLOOR FOR FOREIGN FOUND GET GLOBAL GO GOTO GRANT HOUR IDENTITY IMMEDIATE INDICATOR
  INITIALLY INPUT INSENSITIVE INSERT INT INTEGER INTERSECTS INTERVAL IN_UNIT ISOLATION KEY LANGUAGE LAST LEADING LEVEL
  LOCAL LOG LOG10 LOWER MATCH MAX MIN MINUTE MOD MODULE MONTH NAMES NATIONAL NCHAR NEXT NO NULLIF NUMERIC OCTET_LENGTH
  OF ONLY OPEN OPTION OUTPUT OVERLAPS PAD PARTIAL PI POINT POLYGON POSITION POWER PRECISION PREPARE PRESERVE PRIMARY
  PRIOR PRIVILEGES PROCEDURE PUBLIC RADIANS RAND READ REAL REFERENCES REGION RELATIVE RESTRICT REVOKE ROLLBACK ROUND
  ROWS SCHEMA SCROLL SECOND SECTION SESSION SESSION_USER SET SIN SIZE SMALLINT SOME SPACE SQL SQLCODE SQLERROR SQLSTATE
  SQRT SUBSTRING SUM SYSTEM_USER TABLE TAN TEMPORARY THEN TIME TIMESTAMP TIMEZONE_HOUR TIMEZONE_MINUTE TO TRAILING
  TRANSACTION TRANSLATE TRANSLATION TRIM TRUNCATE UNIQUE UNKNOWN UPDATE UPPER USAGE USER VALUE VALUES VARCHAR VARYING
  VIEW WHEN WHENEVER WORK WRITE YEAR ZONE`);

/** A table's or column's name as a query should spell it. */
export function adqlName(name: string): string {
  const upper = name.toUpperCase();
  const regular = /^[A-Za-z]\w*$/.test(name) && !KEYWORDS.has(upper) && !RESERVED.has(upper);
  return regular ? name : `"${name.replaceAll('"', '""')}"`;
}

export function isCalled(actual: string, name: Name): boolean {
  return name.delimited ? actual === name.text : actual.toLowerCase() === name.text.toLowerCase();
}

/** The items that a name may mean. Where two names differ only in case, the one spelled as written wins. */
export function itemsCalled<T extends { readonly name: string }>(items: readonly T[], name: Name): T[] {
  const alike = items.filter((item) => isCalled(item.name, name));
  const exact = alike.filter((item) => item.name === name.text);
  return exact.length > 0 ? exact : alike;
}

export function quotedPath(path: readonly Name[]): string {
  return quoted(path.map(({ text }) => text).join('.'));
}
