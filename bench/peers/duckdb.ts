import { DuckDBInstance } from '@duckdb/node-api';
import { WIDE_COLUMNS } from './wide-catalogs.js';

/** The cells of the grid are this many to a degree. Most circles of an arcsecond lie in one. */
const CELLS = 100;
/** An arcsecond, and enough more for its width in RA up to 30 degrees from the equator. */
const REACH = 1.2 / 3600;

export const SQL_TYPES = Object.fromEntries(
  WIDE_COLUMNS.map(({ name, type }) => [
    name,
    name === 'id'
      ? 'bigint'
      : { long: 'smallint', float: 'real', double: 'float8', text: 'text', boolean: 'bool' }[type],
  ]),
);

/** Every column of the tables `a` and `b`, named as a match names them. */
export const PAIR_COLUMNS = ['a', 'b']
  .flatMap((table, k) => WIDE_COLUMNS.map(({ name }) => `${table}."${name}" AS ${name}_${k + 1}`))
  .join(', ');

/** Runs a statement in a new database in memory, on every core. It fetches no extension. */
async function duckdb(statement: string): Promise<void> {
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  await connection.run(statement);
  connection.closeSync();
  instance.closeSync();
}

function tableIn(path: string): string {
  const types = Object.entries(SQL_TYPES).map(([name, type]) => `'${name}': '${type}'`);
  return path.endsWith('.csv') ? `read_csv('${path}', header = true, columns = {${types.join(', ')}})` : `'${path}'`;
}

export function convertWithDuckdb(from: string, to: string): Promise<void> {
  return duckdb(`COPY (FROM ${tableIn(from)}) TO '${to}'`);
}

/** A hash join on a grid, which holds only near the equator and away from RA 180. */
export function matchWithDuckdb(a: string, b: string, out: string): Promise<void> {
  const x = '((ra + 180) % 360)';
  const cell = (value: string) => `floor((${value}) * ${CELLS})::bigint`;
  const cells = (value: string) =>
    `unnest(generate_series(${cell(`${value} - ${REACH}`)}, ${cell(`${value} + ${REACH}`)}))`;
  const halfSine = (axis: string) => `pow(sin(radians(a."${axis}" - b."${axis}") / 2), 2)`;
  const arcsec = `7200 * degrees(asin(sqrt(${halfSine('dec')} + cos(radians(a."dec")) * cos(radians(b."dec")) * ${halfSine('ra')})))`;
  return duckdb(`COPY (
    SELECT ${PAIR_COLUMNS}, ${arcsec} AS separation
    FROM (SELECT *, ${cells('"dec"')} AS y FROM (SELECT *, ${cells(x)} AS x FROM ${tableIn(a)})) a
    JOIN (SELECT *, ${cell(x)} AS x, ${cell('"dec"')} AS y FROM ${tableIn(b)}) b USING (x, y)
    WHERE separation <= 1) TO '${out}'`);
}
