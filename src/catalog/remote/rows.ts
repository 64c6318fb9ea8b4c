import { quoted } from '../../errors.js';
import { sortOrder, zoneKeys } from '../../indexing/sort-keys.js';
import { vectorOf } from '../../table/build-vector.js';
import { concatVectors } from '../../table/concat-vectors.js';
import { idsOf, type Id } from '../../table/ids.js';
import { realVector } from '../../table/number-vector.js';
import { compareInZone } from '../../match/key-order.js';
import { takePositions, type IdentifiedPositions, type Positions } from '../../table/positions.js';
import { takeVector } from '../../table/take-vector.js';
import { valueAt, valuesOf } from '../../table/value-at.js';
import type { ColumnVector } from '../../table/vector.js';
import { isUsableSigma } from '../../match/statistics.js';
import { normalizeRa } from '../../sphere/angle.js';
import { readAstrometry } from '../../import/columns/astrometry.js';
import type { Description } from './describe.js';
import { ColumnsChanged, RemoteFailure } from './failure.js';
import type { Reply } from './reply.js';
import { CONE_NUMBER, type SeenRows } from './service.js';

/** Rows of an archive, each once, in key order. */
export interface RemoteRows {
  readonly positions: IdentifiedPositions;
  /** By column of the catalog's shape, with holes for those that were not read. */
  readonly vectors: readonly ColumnVector[];
  readonly rowOf: ReadonlyMap<Id, number>;
}

/** Joins replies whose cones may overlap. Ids tell which rows are the same, so ids that cannot are refused. */
export function mergeReplies(table: Description, columns: readonly number[], all: readonly Reply[]): RemoteRows {
  const { name, shape, chosen } = table;
  const replies = all.filter(({ length }) => length > 0);
  const vectors: ColumnVector[] = [];
  for (const column of columns) {
    const pieces = replies.map((reply) => vectorIn(reply, table, column));
    vectors[column] = pieces.length > 0 ? concatVectors(pieces) : vectorOf(shape.columns[column], []);
  }
  const ids = valuesOf(vectors[shape.key.id]) as Id[];
  const { faults, ...astrometry } = readAstrometry(chosen, { length: ids.length, vectors });
  if (faults.length > 0) {
    throw new RemoteFailure(name, `a value of ${quoted(faults[0].column!)} is malformed`, { words: faults[0].message });
  }
  const { ra, dec } = astrometry;
  const firstRows = new Map<Id, number>();
  let row = 0;
  for (const reply of replies) {
    const cones = reply.vectors[reply.columns.findIndex((column) => column.name.toLowerCase() === CONE_NUMBER)];
    const seen = new Set<string>();
    for (let k = 0; k < reply.length; k++, row++) {
      // As in an import, a row with no position is not a point.
      if (Number.isNaN(ra[row])) continue;
      const id = ids[row];
      const first = firstRows.get(id) ?? row;
      const sighting = `${cones && valueAt(cones, k)} ${id}`;
      if ((id ?? '') === '' || seen.has(sighting) || ra[first] !== ra[row] || dec[first] !== dec[row]) {
        const reason = `its ids in ${quoted(shape.roles.id!)} are missing or repeated, so the config file must name another id`;
        throw new RemoteFailure(name, reason);
      }
      seen.add(sighting);
      firstRows.set(id, first);
    }
  }

  const kept = Int32Array.from(firstRows.values());
  const distinct = { ...takePositions({ ra, dec }, kept), ids: idsOf(takeVector(vectors[shape.key.id], kept)) };
  const order = sortOrder(zoneKeys(distinct.ra, distinct.dec), compareInZone(distinct)).map((k) => kept[k]);
  const sorted = vectors.map((vector) => takeVector(vector, order));
  const positions = { ...takePositions(astrometry, order), ids: idsOf(sorted[shape.key.id]) };
  sorted[shape.key.ra] = realVector(positions.ra);
  sorted[shape.key.dec] = realVector(positions.dec);
  return { positions, vectors: sorted, rowOf: new Map(Array.from(order, (from, to) => [ids[from], to])) };
}

/** It has no rows if the reply lacks their columns, which `mergeReplies` refuses. */
export function seenRows({ shape: { key, columns } }: Description, reply: Reply): SeenRows {
  const [ids, ras, decs] = [key.id, key.ra, key.dec].map(
    (column): ColumnVector | undefined =>
      reply.vectors[reply.columns.findIndex(({ name }) => name === columns[column].name)],
  );
  if (!ids || !ras || !decs) return { rows: [], whole: !reply.overflow && reply.length === 0 };
  const rows = Array.from({ length: reply.length }, (_, row) => ({
    id: String(valueAt(ids, row)).trim(),
    ra: normalizeRa(Number(valueAt(ras, row) ?? NaN)),
    dec: Number(valueAt(decs, row) ?? NaN),
  })).filter(({ ra, dec }) => Number.isFinite(ra) && Math.abs(dec) <= 90);
  return { rows, whole: !reply.overflow && rows.length === reply.length };
}

function vectorIn(reply: Reply, { name, shape }: Description, column: number): ColumnVector {
  const wanted = shape.columns[column];
  const index = reply.columns.findIndex((own) => own.name === wanted.name);
  const { type, array, unit } = reply.columns[index] ?? {};
  if (type !== wanted.type || array !== wanted.array || unit !== wanted.unit) throw new ColumnsChanged(name);
  return reply.vectors[index];
}

/** A search is only as wide as the stated extremes call for, so one row beyond them shows that others may be missed. */
export function checkExtremes({ name, shape }: Description, { ra, sigmaArcsec, pmra, pmdec, epoch }: Positions): void {
  const [{ sigma: errors, motion }] = shape.tiers;
  const beyond = (key: string, value: number): Error =>
    new RemoteFailure(name, `a row has ${value}, which is beyond the ${key} in the config file`);
  for (let row = 0; row < ra.length; row++) {
    if (
      errors &&
      sigmaArcsec &&
      isUsableSigma(sigmaArcsec[row]) &&
      (sigmaArcsec[row] < errors.min || sigmaArcsec[row] > errors.max)
    )
      throw beyond('sigmaRangeArcsec', sigmaArcsec[row]);
    if (!motion || !pmra || !pmdec || !epoch) continue;
    const speed = Math.hypot(pmra[row], pmdec[row]);
    if (speed > motion.maxSpeed) throw beyond('maxMotionMasPerYear', speed);
    if (speed > 0 && (epoch[row] < motion.minEpoch || epoch[row] > motion.maxEpoch))
      throw beyond('epochRange', epoch[row]);
  }
}
