// The layers below the server, in the test's own process.
import { randomUUID } from 'node:crypto';
import { importCatalog } from '../../src/import/import-catalog.js';
import type { ColumnFlags } from '../../src/import/source/catalog-source.js';
import { openSource } from '../../src/import/source/open-source.js';
import { Session } from '../../src/federation/session.js';
import type { Table } from '../../src/table/table.js';
import { valueAt } from '../../src/table/value-at.js';
import { openGateway } from '../../src/gateway/open-gateway.js';
import { loadSettings } from '../../src/gateway/settings.js';
import { afterFile, folder, writeFile } from './stack.js';

export async function inProcess(db: string[]) {
  const gateway = await openGateway(loadSettings({ db }, {}), () => {});
  afterFile(() => gateway.close());
  const session = () => new Session(gateway);
  return {
    ...gateway,
    session,
    /** Imports objects, or the text of a file, and gives the catalog. */
    async load(
      name: string,
      rows: object[] | string,
      {
        into = 0,
        replace = false,
        rowsOnly,
        ...flags
      }: ColumnFlags & { into?: number; replace?: boolean; rowsOnly?: boolean } = {},
    ) {
      const source = await sourceOf(rows, flags);
      await importCatalog(source, gateway.databases[into], { name, replace, rowsOnly }).finally(() => source.close());
      return session().catalog(name);
    },
  };
}

export type InProcess = Awaited<ReturnType<typeof inProcess>>;

export function sourceOf(rows: object[] | string, flags: ColumnFlags = {}) {
  const options = {
    flags: { id: 'id', ...flags },
    skipBadRows: false,
    rejectedRowsFile: `${folder}/aside.csv`,
    notify() {},
  };
  return openSource([writeFile(randomUUID(), rows)], options);
}

export async function objectsOf({ columns, batches }: Table): Promise<any[]> {
  const rows = [];
  for await (const { length, vectors } of batches) {
    for (let row = 0; row < length; row++)
      rows.push(Object.fromEntries(columns.map(({ name }, k) => [name, valueAt(vectors[k], row)])));
  }
  return rows;
}
