import { rm, stat } from 'node:fs/promises';
import { totalmem } from 'node:os';
import { basename, join } from 'node:path';
import type { Catalog } from '../catalog/catalog.js';
import { MemoryCatalog } from '../catalog/memory-catalog.js';
import { Registry } from '../catalog/registry.js';
import { temporaryFolder } from '../formats/temporary-folder.js';
import { importCatalog, type StoreOptions } from '../import/import-catalog.js';
import type { ColumnFlags } from '../import/source/catalog-source.js';
import { openSource } from '../import/source/open-source.js';
import type { Database } from '../store/database.js';
import { openDatabase } from '../store/open-database.js';
import { phrase, say, type Notify } from '../vocabulary.js';
import type { Notice } from '../table/notice.js';
import { defaultRejectedRowsFile } from './write-catalogs.js';

/** A table can take ten times its file's size in memory, and its text must fit JavaScript's heap. */
const MOST_BYTES_IN_MEMORY = Math.min(2 ** 28, totalmem() / 32);

interface FileOptions extends Pick<StoreOptions, 'onProgress'> {
  readonly notify: Notify;
  readonly signal?: AbortSignal;
}

/** The files of one search or match as catalogs: in memory, or in a temporary database when they are large. */
export class FileCatalogs {
  private scratch?: { folder: string; database: Database };
  private stored = 0;
  /** Of all the files that have been opened. */
  readonly notices: Notice[] = [];

  constructor(private readonly options: FileOptions) {}

  async open(path: string, flags: ColumnFlags, skipBadRows: boolean): Promise<Catalog> {
    const { signal, onProgress } = this.options;
    const notify: Notify = (message) =>
      this.options.notify(say(message).includes(path) ? message : phrase`${path}: ${message}`);
    const onNotice = (notice: Notice): void => void this.notices.push(notice);
    const rejectedRowsFile = defaultRejectedRowsFile(basename(path));
    const source = await openSource([path], { flags, skipBadRows, rejectedRowsFile, notify, onNotice, signal });
    try {
      const file = path === '-' ? undefined : await stat(path);
      if (file?.isFile() && file.size <= MOST_BYTES_IN_MEMORY)
        return await MemoryCatalog.load(path, source, { notify });
      const database = await this.database();
      const name = `file ${++this.stored}`;
      await importCatalog(source, database, { name, replace: false, notify, onProgress, signal });
      return (await new Registry([database]).find(name))!;
    } finally {
      await source.close();
    }
  }

  async close(): Promise<void> {
    if (!this.scratch) return;
    await this.scratch.database.close();
    await rm(this.scratch.folder, { recursive: true, force: true });
  }

  private async database(): Promise<Database> {
    if (!this.scratch) {
      const folder = temporaryFolder();
      this.scratch = { folder, database: await openDatabase(`sqlite:${join(folder, 'files.sqlite')}`) };
    }
    return this.scratch.database;
  }
}
