import { badInput, quoted } from '../errors.js';
import { doublesOf } from '../table/convert-vector.js';
import { idHashes } from '../table/ids.js';
import { realVector } from '../table/number-vector.js';
import type { RealVector } from '../table/vector.js';
import { planPacking } from '../store/column-pages.js';
import type { Database } from '../store/database.js';
import type { Descriptor } from '../store/descriptor.js';
import { listVersions, nameTaken, publishVersion } from '../store/directory.js';
import { MAX_NAME_BYTES } from '../store/format.js';
import type { HashedRows } from '../store/id-table.js';
import { planParts } from '../store/layout.js';
import { batchRows, writeVersion, type VersionContent, type SortedRows } from '../store/write-version.js';
import type { Notify } from '../vocabulary.js';
import type { Notice } from '../table/notice.js';
import type { CatalogSource } from './source/catalog-source.js';
import { prepareCatalog, type PreparedCatalog } from './prepare.js';
import { Sorter } from './sorter.js';

const ID_SORT_BYTES = 32 * 2 ** 20;

export type ImportPhase = 'reading' | 'loading' | 'indexing';

export interface StoreOptions {
  readonly name: string;
  readonly replace: boolean;
  /** The Spider servers to spread the rows over. */
  readonly shards?: readonly string[];
  /** Packs no columns, which saves disk. */
  readonly rowsOnly?: boolean;
  readonly notify?: Notify;
  readonly onNotice?: (notice: Notice) => void;
  /** `share` runs from 0 to 1 in each phase. */
  readonly onProgress?: (phase: ImportPhase, share: number) => void;
  /** If it aborts before the catalog has its name, nothing is stored. */
  readonly signal?: AbortSignal;
}

/** Refuses a name that cannot be given, before any time is spent on the rows. */
export async function checkNewName(database: Database, { name, replace }: StoreOptions): Promise<void> {
  if (name.trim() === '' || /\p{Cc}/u.test(name) || Buffer.byteLength(name) > MAX_NAME_BYTES) {
    throw badInput(
      `A catalog's name has 1 to ${MAX_NAME_BYTES} bytes and no control characters, unlike ${quoted(name)}.`,
    );
  }
  if ((await listVersions(database)).has(name) && !replace) throw nameTaken(name, database.label);
}

/** Stores all of a source as a catalog, or nothing. Gives the number of its rows. */
export async function importCatalog(source: CatalogSource, database: Database, options: StoreOptions): Promise<number> {
  await checkNewName(database, options);
  return storeCatalog(source, database, options, ({ shape, textBytes }) => {
    const { shards, rowsOnly } = options;
    // Pages are not cut by zone, so those of a catalog on several servers would all lie on the first.
    const packed = shards || rowsOnly ? undefined : planPacking(shape, textBytes);
    return { descriptor: { ...shape, parts: planParts(shape, textBytes), packed, shards }, textBytes };
  });
}

/** `layOut` says which columns are stored, and where. */
export async function storeCatalog(
  source: CatalogSource,
  database: Database,
  options: StoreOptions,
  layOut: (prepared: PreparedCatalog) => Pick<VersionContent, 'descriptor' | 'textBytes'>,
): Promise<number> {
  const { notify, onProgress, signal } = options;
  const prepared = await prepareCatalog(source, { notify, onRead: (share) => onProgress?.('reading', share) });
  const byHash = new Sorter(ID_SORT_BYTES);
  async function* batches(descriptor: Descriptor): AsyncGenerator<SortedRows> {
    const { rows } = prepared;
    const columns = descriptor.attached ? [] : [...source.columns.keys()];
    for await (const page of rows.pages(batchRows(descriptor))) {
      signal?.throwIfAborted();
      const points = { ...rows.positionsOf(page), ids: rows.idsOf(page) };
      await byHash.add({ keys: idHashes(points.ids), columns: [realVector(points.ra), realVector(points.dec)] });
      yield { ...points, vectors: rows.vectorsOf(page, columns) };
    }
  }
  async function* hashedRows(): AsyncGenerator<HashedRows> {
    for await (const { keys, columns } of byHash.sorted()) {
      const [ra, dec] = (columns as RealVector[]).map(doublesOf);
      yield { hashes: keys, ra, dec };
    }
  }
  try {
    const { shape, density } = prepared;
    const { descriptor, textBytes } = layOut(prepared);
    const withLargest = new Set<string>();
    await publishVersion(database, options, async (writer, version) => {
      await writeVersion(database, writer, version, {
        descriptor,
        textBytes,
        batches: batches(descriptor),
        hashedRows: hashedRows(),
        density,
        onLoaded: (rows) => onProgress?.('loading', rows / Math.max(1, shape.rowCount!)),
        onLargestDouble: (column) => withLargest.add(source.columns[column].name),
        onIndexing: () => onProgress?.('indexing', 0),
      });
      signal?.throwIfAborted();
      return { descriptor, density };
    });
    for (const name of withLargest) {
      const message = `Column ${quoted(name)} holds the largest double, 1.8e308, which is stored as infinity.`;
      notify?.(message);
      options.onNotice?.({ code: 'FILE_WARNINGS', message });
    }
    return shape.rowCount!;
  } finally {
    await Promise.all([prepared.rows.close(), byHash.close()]);
  }
}
