// A region's expression tree, as it is stored.
import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { gunzip, gzipSync } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { limitExceeded } from '../../errors.js';
import type { Region } from '../../region/region.js';
import { readJson } from '../../slicing/read-json.js';
import type { QueryContext } from '../../query-context.js';

/** Up to here, as for a polygon of 15 corners, reading a tree again costs less than keeping it. */
const SMALL_BYTES = 1024;
/** A row must fit the 16 MB packet that MariaDB takes by default, with its attributes and a batch of others. */
const MAX_PACKED_BYTES = 12 * 2 ** 20;
/** Counted in JSON. It holds several of the largest survey MOCs. */
const KEPT_BYTES = 64 * 2 ** 20;

export interface PackedTree {
  readonly digest: string | null;
  /** Text where it is not compressed, which both drivers pass on faster than bytes. */
  readonly tree: string | Uint8Array;
}

export interface Tree {
  readonly region: Region;
  /** The length of its JSON. */
  readonly bytes: number;
}

/** Keyed by content, so no entry can be stale. Handing out the same object also keeps the tests built for it. */
export const keptTrees = new LRUCache<string, Tree>({ maxSize: KEPT_BYTES, sizeCalculation: ({ bytes }) => bytes });

export function packTree(region: Region): PackedTree {
  const json = JSON.stringify(region);
  if (json.length <= SMALL_BYTES) return { digest: null, tree: json };
  const tree = gzipSync(json, { level: 1 });
  if (tree.length > MAX_PACKED_BYTES) {
    throw limitExceeded(`It takes more than the ${MAX_PACKED_BYTES / 2 ** 20} MB allowed. Store it in parts.`);
  }
  return { digest: createHash('sha256').update(json).digest('hex'), tree };
}

export function treeOfJson(json: string): Tree {
  return { region: JSON.parse(json) as Region, bytes: json.length };
}

export async function unpackTree(digest: string, packed: Uint8Array, context: QueryContext): Promise<Tree> {
  const json = (await promisify(gunzip)(packed)).toString();
  const tree = { region: (await readJson(json, context)) as Region, bytes: json.length };
  keptTrees.set(digest, tree);
  return tree;
}
