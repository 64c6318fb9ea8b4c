// Where the row of each id is. A B-tree with an entry for each id takes a quarter of an import to build, so ids are
// hashed into buckets of a few hundred instead. An entry is two doubles: hash * 4096 + zone, and the RA.
import { zoneOf } from '../indexing/zones.js';
import { idHashes, type Ids } from '../table/ids.js';
import type { Coordinates } from '../table/positions.js';
import type { QueryContext } from '../query-context.js';
import { transaction, type Queryable, type Writer } from './database.js';
import type { TableDefinition } from './dialect.js';
import { versionTable } from './directory.js';
import { insertColumns } from './insert.js';
import type { RowPlace } from './read-rows.js';
import { chunksOf, identifier, sql, valueList, type Param } from './sql.js';

const BUCKET_ROWS = 256;
const ZONE_LIMIT = 4096;
const BUCKETS_A_STATEMENT = 1024;
export const ID_ENTRY_BYTES = 16;

/** Positions with the hashes of their ids, in the order of those. */
export interface HashedRows extends Coordinates {
  readonly hashes: Uint32Array;
}

export function idTable(version: string): TableDefinition {
  return {
    name: versionTable(version, 'ids'),
    columns: [
      { name: 'bucket', type: { kind: 'int' } },
      { name: 'piece', type: { kind: 'int' } },
      { name: 'entries', type: { kind: 'blob' } },
    ],
    primaryKey: ['bucket', 'piece'],
  };
}

/** How many hashes share a bucket. */
function bucketWidth(rowCount: number): number {
  return Math.ceil(2 ** 32 / Math.max(1, Math.ceil(rowCount / BUCKET_ROWS)));
}

export function lastBucket(rowCount: number): number {
  return Math.floor((2 ** 32 - 1) / bucketWidth(rowCount));
}

/** A bucket that lies in several batches has a piece from each. */
export async function writeIds(
  writer: Writer,
  version: string,
  rowCount: number,
  batches: AsyncIterable<HashedRows>,
): Promise<void> {
  const width = bucketWidth(rowCount);
  let [piece, written] = [0, 0];
  for await (const batch of batches) {
    const columns = packBuckets(batch, width, piece++);
    await transaction(writer, () => insertColumns(writer, idTable(version).name, columns));
    written += batch.hashes.length;
  }
  if (written !== rowCount) throw new Error(`Only ${written} of ${rowCount} ids were indexed.`);
}

function entriesOf({ hashes, ra, dec }: HashedRows): Float64Array {
  const entries = new Float64Array(2 * hashes.length);
  for (let row = 0; row < hashes.length; row++) {
    entries[2 * row] = hashes[row] * ZONE_LIMIT + zoneOf(dec[row]);
    entries[2 * row + 1] = ra[row];
  }
  return entries;
}

function packBuckets(rows: HashedRows, width: number, piece: number): Param[][] {
  const { hashes } = rows;
  const [buckets, blobs]: Param[][] = [[], []];
  const entries = entriesOf(rows);
  for (let start = 0, end = 0; start < hashes.length; start = end) {
    const bucket = Math.floor(hashes[start] / width);
    while (end < hashes.length && hashes[end] < (bucket + 1) * width) end++;
    buckets.push(bucket);
    blobs.push(new Uint8Array(entries.slice(2 * start, 2 * end).buffer));
  }
  return [buckets, buckets.map(() => piece), blobs];
}

/** Adds to a checksum that does not depend on the order of the rows. */
export function checksumOfIds(rows: HashedRows, sum: number): number {
  return addEntries(entriesOf(rows), sum);
}

/** The same checksum, of all that is stored. */
export async function storedIdChecksum(
  database: Queryable,
  version: string,
  rowCount: number,
  context: QueryContext,
): Promise<number> {
  let sum = 0;
  for (let first = 0; first <= lastBucket(rowCount); first += BUCKETS_A_STATEMENT) {
    const where = sql`bucket >= ${first} AND bucket < ${first + BUCKETS_A_STATEMENT}`;
    for (const [blob] of await database.query(
      sql`SELECT entries FROM ${identifier(idTable(version).name)} WHERE ${where}`,
      context,
    ))
      sum = addEntries(new Float64Array(new Uint8Array(blob as Uint8Array).buffer), sum);
  }
  return sum;
}

function addEntries(entries: Float64Array, sum: number): number {
  return new Int32Array(entries.buffer).reduce((total, word) => (total + word) | 0, sum);
}

/** For each id, the places of the rows whose ids have its hash. Its own row is among them, if it has one. */
export async function placesOfIds(
  database: Queryable,
  version: string,
  rowCount: number,
  ids: Ids,
  context: QueryContext,
): Promise<RowPlace[]> {
  const width = bucketWidth(rowCount);
  const wanted = new Map<number, Ids[number][]>();
  const hashes = idHashes(ids);
  // A map is far quicker with signed keys.
  new Int32Array(hashes.buffer).forEach((hash, k) => wanted.get(hash)?.push(ids[k]) ?? wanted.set(hash, [ids[k]]));
  const buckets = new Set(Array.from(hashes, (hash) => Math.floor(hash / width)));
  const places = new Map<string, RowPlace>();
  for (const chunk of chunksOf([...buckets], BUCKETS_A_STATEMENT)) {
    const statement = sql`SELECT entries FROM ${identifier(idTable(version).name)} WHERE bucket IN (${valueList(chunk)})`;
    for (const [blob] of await database.query(statement, context)) {
      const entries = new Float64Array(new Uint8Array(blob as Uint8Array).buffer);
      for (let at = 0; at < entries.length; at += 2) {
        const sharing = wanted.get((entries[at] / ZONE_LIMIT) | 0);
        if (!sharing) continue;
        for (const id of sharing) {
          const place = { zone: entries[at] % ZONE_LIMIT, ra: entries[at + 1], id };
          // Two ids with one hash may have one position too.
          places.set(`${place.zone} ${place.ra} ${id}`, place);
        }
      }
    }
  }
  return [...places.values()];
}
