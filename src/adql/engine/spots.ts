// The positions of a scratch table's rows, for a match.
import type { Catalog } from '../../catalog/catalog.js';
import { catalogOf } from '../../catalog/inline-catalog.js';
import type { QueryContext } from '../../query-context.js';
import { checkedPosition } from '../../sphere/position.js';
import type { ScratchDatabase } from '../../store/scratch/database.js';
import { join, raw, sql, type Sql } from '../../store/sql.js';
import { concatVectors } from '../../table/concat-vectors.js';
import { doublesOf, longsOf } from '../../table/convert-vector.js';
import { concatPositions, takePositions, type IdentifiedPositions } from '../../table/positions.js';
import type { Batch, Column } from '../../table/table.js';
import type { IntegerVector, RealVector } from '../../table/vector.js';

/** Rows taken at a time: enough that a match's planning is a small part of its cost. */
export const CHUNK_ROWS = 100_000;

/** Circles smaller than this, an arcsecond or so, all cost the same to search. */
const SMALL_RADIUS_DEG = 2 ** -12;

const COLUMNS: Column[] = [
  { name: 'n', type: 'long' },
  ...['ra', 'dec', 'radius'].map((name): Column => ({ name, type: 'double' })),
];

/** Rows by their numbers, which are their ids, with a radius in degrees that none of theirs exceeds. */
interface Spots {
  readonly points: IdentifiedPositions;
  readonly radius: number;
}

/**
 * The rows of a table that meet a condition and have a position and a radius, which `place` gives. They come some at a
 * time, with radii that differ by less than a factor of 2, so that one wide circle does not widen the rest.
 */
export async function* spotsOf(
  database: ScratchDatabase,
  table: string,
  place: readonly Sql[],
  where: Sql,
): AsyncGenerator<Spots> {
  for (let last = 0n, read = CHUNK_ROWS; read === CHUNK_ROWS;) {
    const statement = sql`SELECT n, ${join(place)} FROM ${raw(table)} WHERE n > ${last} AND ${where} ORDER BY n LIMIT ${CHUNK_ROWS}`;
    const batches: Batch[] = [];
    for await (const batch of database.select(statement, COLUMNS)) batches.push(batch);
    if (batches.length === 0) return;
    const [numbers, ...reals] = COLUMNS.map((_, c) => concatVectors(batches.map(({ vectors }) => vectors[c])));
    const ids = longsOf(numbers as IntegerVector);
    const [ra, dec, radii] = (reals as RealVector[]).map(doublesOf);
    read = ids.length;
    last = ids[read - 1];
    const groups = new Map<number, { rows: number[]; radius: number }>();
    for (let row = 0; row < read; row++) {
      if (Number.isNaN(ra[row]) || Number.isNaN(dec[row]) || !(radii[row] >= 0)) continue;
      checkedPosition(ra[row], dec[row], 'a position');
      const level = Math.ceil(Math.log2(Math.min(Math.max(radii[row], SMALL_RADIUS_DEG), 180)));
      const group = groups.get(level) ?? groups.set(level, { rows: [], radius: 0 }).get(level)!;
      group.rows.push(row);
      group.radius = Math.max(group.radius, radii[row]);
    }
    for (const { rows, radius } of groups.values()) yield { points: takePositions({ ids, ra, dec }, rows), radius };
  }
}

export function catalogOfSpots(spots: readonly Spots[], context: QueryContext): Promise<Catalog> {
  const none = { ids: new BigInt64Array(), ra: new Float64Array(), dec: new Float64Array() };
  return catalogOf('positions', concatPositions([none, ...spots.map(({ points }) => points)]), context);
}
