// A version's counts in HEALPix cells, so that a map of the whole sky reads none of its rows.
import { promisify } from 'node:util';
import { gunzip, gzipSync } from 'node:zlib';
import { cellsInSky, occupiedCells, parentCells, type CellCounts } from '../indexing/cell-counts.js';
import type { Coordinates } from '../table/positions.js';
import { healpixNumber } from '../sphere/healpix.js';
import type { QueryContext } from '../query-context.js';
import type { Queryable, Writer } from './database.js';
import type { TableDefinition } from './dialect.js';
import { versionTable } from './directory.js';
import { insertColumns } from './insert.js';
import { identifier, sql } from './sql.js';

/** The finest order that is kept. Its cells are 14 arcminutes wide, and all of them fit one MariaDB packet. */
export const KEPT_ORDER = 8;

function cellTable(version: string): TableDefinition {
  return {
    name: versionTable(version, 'cells'),
    columns: [
      { name: 'healpix_order', type: { kind: 'byte' } },
      { name: 'cells', type: { kind: 'blob' } },
      { name: 'counts', type: { kind: 'blob' } },
    ],
    primaryKey: ['healpix_order'],
  };
}

export class CellTally {
  private readonly all = new Float64Array(cellsInSky(KEPT_ORDER));

  add({ ra, dec }: Coordinates): void {
    for (let row = 0; row < ra.length; row++) this.all[healpixNumber(ra[row], dec[row], KEPT_ORDER)]++;
  }

  byOrder(): CellCounts[] {
    const orders = [occupiedCells(this.all)];
    while (orders.length <= KEPT_ORDER) orders.unshift(parentCells(orders[0]));
    return orders;
  }

  async write(writer: Writer, version: string): Promise<void> {
    const orders = this.byOrder();
    const packed = (field: keyof CellCounts): Buffer[] => orders.map((each) => gzipSync(each[field], { level: 1 }));
    const table = cellTable(version);
    await writer.run(writer.dialect.createTable(table));
    await insertColumns(writer, table.name, [[...orders.keys()], packed('cells'), packed('counts')]);
  }
}

/** Undefined if they have been lost. */
export async function readCells(
  database: Queryable,
  version: string,
  order: number,
  context: QueryContext,
): Promise<CellCounts | undefined> {
  const table = identifier(cellTable(version).name);
  const [row] = await database.query(sql`SELECT cells, counts FROM ${table} WHERE healpix_order = ${order}`, context);
  if (!row) return undefined;
  const [cells, counts] = await Promise.all(
    row.map(async (blob) => new Float64Array(new Uint8Array(await promisify(gunzip)(blob as Uint8Array)).buffer)),
  );
  return { cells, counts };
}
