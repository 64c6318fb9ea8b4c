// Where on the sky a catalog's rows are, in HEALPix cells.
import type { Catalog } from '../catalog/catalog.js';
import { compute } from '../catalog/compute/compute.js';
import type { Tasks } from '../catalog/compute/tasks.js';
import type { Session } from '../federation/session.js';
import { countCells, coverageOf } from '../federation/sky-cells.js';
import type { CellCounts } from '../indexing/cell-counts.js';
import { QueryContext } from '../query-context.js';
import type { RegionInput } from './inputs.js';
import { readWithin } from './read-region.js';

export type MocWriter = 'mocToAscii' | 'mocToJson' | 'writeFitsMoc';

export async function cellCounts(
  session: Session,
  catalog: Catalog,
  { order, overlapping }: { readonly order: number; readonly overlapping?: RegionInput | null },
): Promise<CellCounts> {
  const mostCells = session.gateway.limits.maxFirst;
  return countCells(session, { catalog, order, overlapping: await readWithin(overlapping, session), mostCells });
}

/** The cells of an order that hold any row, as a MOC in the form that `writer` gives. */
export async function writeCoverage<Writer extends MocWriter>(
  session: Session,
  catalog: Catalog,
  order: number,
  writer: Writer,
): Promise<ReturnType<Tasks[Writer]>> {
  const moc = await coverageOf(session, catalog, order);
  return compute<MocWriter>(new QueryContext(session.signal), writer, moc, order) as ReturnType<Tasks[Writer]>;
}
