import { quoted } from '../../errors.js';
import { cellAt, type Cells } from '../../table/table.js';
import { sortOrder, zoneKeys } from '../../indexing/sort-keys.js';
import type { Id, Ids } from '../../table/ids.js';
import { compareInZone } from '../../match/key-order.js';
import { take, takePositions, type IdentifiedPositions, type Positions } from '../../table/positions.js';
import { isUsableSigma } from '../../match/statistics.js';
import { normalizeRa } from '../../sphere/angle.js';
import { concatCells } from '../../import/keyed-rows.js';
import { readAstrometry } from '../../import/columns/astrometry.js';
import type { Description } from './describe.js';
import { ColumnsChanged, RemoteFailure } from './failure.js';
import type { Reply } from './reply.js';
import { CONE_NUMBER, type SeenRows } from './service.js';

/** Rows of an archive, each once, in key order. */
export interface RemoteRows {
  readonly positions: IdentifiedPositions;
  /** By column of the catalog's shape, with holes for those that were not read. */
  readonly cells: readonly Cells[];
  readonly rowOf: ReadonlyMap<Id, number>;
}

/** Joins replies whose cones may overlap. Ids tell which rows are the same, so ids that cannot are refused. */
export function mergeReplies(table: Description, columns: readonly number[], all: readonly Reply[]): RemoteRows {
  const { name, shape, chosen } = table;
  const replies = all.filter(({ length }) => length > 0);
  const cells: Cells[] = [];
  for (const column of columns) {
    cells[column] = replies.length > 0 ? concatCells(replies.map((reply) => cellsIn(reply, table, column))) : [];
  }
  const ids = cells[shape.key.id] as Ids;
  const { faults, ...astrometry } = readAstrometry(chosen, { length: ids.length, cells });
  if (faults.length > 0) {
    throw new RemoteFailure(name, `a value of ${quoted(faults[0].column!)} is malformed`, { words: faults[0].message });
  }
  const { ra, dec } = astrometry;
  const firstRows = new Map<Id, number>();
  let row = 0;
  for (const reply of replies) {
    const cones = reply.cells[reply.columns.findIndex((column) => column.name.toLowerCase() === CONE_NUMBER)];
    const seen = new Set<string>();
    for (let k = 0; k < reply.length; k++, row++) {
      // As in an import, a row with no position is not a point.
      if (Number.isNaN(ra[row])) continue;
      const id = ids[row];
      const [first = row, sighting] = [firstRows.get(id), `${cones?.[k]} ${id}`];
      if ((id ?? '') === '' || seen.has(sighting) || ra[first] !== ra[row] || dec[first] !== dec[row]) {
        const reason = `its ids in ${quoted(shape.roles.id!)} are missing or repeated, so the config file must name another id`;
        throw new RemoteFailure(name, reason);
      }
      seen.add(sighting);
      firstRows.set(id, first);
    }
  }

  const kept = Int32Array.from(firstRows.values());
  const distinct = takePositions({ ra, dec, ids }, kept);
  const order = sortOrder(zoneKeys(distinct.ra, distinct.dec), compareInZone(distinct)).map((k) => kept[k]);
  const positions = takePositions({ ...astrometry, ids }, order);
  if (shape.columns[shape.key.id].type === 'long') positions.ids = BigInt64Array.from(positions.ids as BigInt64Array);
  const sorted = cells.map((own) => take(own, order));
  [sorted[shape.key.ra], sorted[shape.key.dec]] = [positions.ra, positions.dec];
  return { positions, cells: sorted, rowOf: new Map(Array.from(order, (from, to) => [ids[from], to])) };
}

/** It has no rows if the reply lacks their columns, which `mergeReplies` refuses. */
export function seenRows({ shape: { key, columns } }: Description, reply: Reply): SeenRows {
  const [ids, ras, decs] = [key.id, key.ra, key.dec].map(
    (column): Cells | undefined => reply.cells[reply.columns.findIndex(({ name }) => name === columns[column].name)],
  );
  if (!ids || !ras || !decs) return { rows: [], whole: !reply.overflow && reply.length === 0 };
  const rows = Array.from({ length: reply.length }, (_, row) => ({
    id: String(ids[row]).trim(),
    ra: normalizeRa(Number(cellAt(ras, row) ?? NaN)),
    dec: Number(cellAt(decs, row) ?? NaN),
  })).filter(({ ra, dec }) => Number.isFinite(ra) && Math.abs(dec) <= 90);
  return { rows, whole: !reply.overflow && rows.length === reply.length };
}

function cellsIn(reply: Reply, { name, shape }: Description, column: number): Cells {
  const wanted = shape.columns[column];
  const index = reply.columns.findIndex((own) => own.name === wanted.name);
  const { type, array, unit } = reply.columns[index] ?? {};
  if (type !== wanted.type || array !== wanted.array || unit !== wanted.unit) throw new ColumnsChanged(name);
  return reply.cells[index];
}

/** A search is only as wide as the stated extremes call for, so one row beyond them shows that others may be missed. */
export function checkExtremes({ name, shape }: Description, { ra, sigma, pmra, pmdec, epoch }: Positions): void {
  const [{ sigma: errors, motion }] = shape.tiers;
  const beyond = (key: string, value: number): Error =>
    new RemoteFailure(name, `a row has ${value}, which is beyond the ${key} in the config file`);
  for (let row = 0; row < ra.length; row++) {
    if (errors && sigma && isUsableSigma(sigma[row]) && (sigma[row] < errors.min || sigma[row] > errors.max))
      throw beyond('sigmaRangeArcsec', sigma[row]);
    if (!motion || !pmra || !pmdec || !epoch) continue;
    const speed = Math.hypot(pmra[row], pmdec[row]);
    if (speed > motion.maxSpeed) throw beyond('maxMotionMasPerYear', speed);
    if (speed > 0 && (epoch[row] < motion.minEpoch || epoch[row] > motion.maxEpoch))
      throw beyond('epochRange', epoch[row]);
  }
}
