import { basename } from 'node:path';
import type { Catalog } from '../catalog/catalog.js';
import { LocalCatalog } from '../catalog/local-catalog.js';
import type { ColumnFlags } from '../import/source/catalog-source.js';
import { openSource } from '../import/source/open-source.js';
import { QueryContext } from '../query-context.js';
import { phrase, say, type Notify } from '../vocabulary.js';
import type { Notice } from '../table/notice.js';
import { defaultRejectedRowsFile } from './write-catalogs.js';

interface FileOptions {
  readonly notify: Notify;
  /** Told the share of each file that has been read. */
  readonly onRead?: (share: number) => void;
  readonly signal?: AbortSignal;
}

/** The files of one search or match, as catalogs. */
export class FileCatalogs {
  private readonly opened: LocalCatalog[] = [];
  /** Of all the files that have been opened. */
  readonly notices: Notice[] = [];

  constructor(private readonly options: FileOptions) {}

  async open(path: string, flags: ColumnFlags, skipBadRows: boolean): Promise<Catalog> {
    const { signal, onRead } = this.options;
    const notify: Notify = (message) =>
      this.options.notify(say(message).includes(path) ? message : phrase`${path}: ${message}`);
    const onNotice = (notice: Notice): void => void this.notices.push(notice);
    const rejectedRowsFile = defaultRejectedRowsFile(basename(path));
    const source = await openSource([path], { flags, skipBadRows, rejectedRowsFile, notify, onNotice, signal });
    try {
      const catalog = await LocalCatalog.load(path, source, { notify, onRead, context: new QueryContext(signal) });
      this.opened.push(catalog);
      return catalog;
    } finally {
      await source.close();
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.opened.splice(0).map((catalog) => catalog.close()));
  }
}
