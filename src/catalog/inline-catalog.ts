import { checkedPosition } from '../sphere/position.js';
import type { Catalog } from './catalog.js';
import { MemoryCatalog } from './memory-catalog.js';
import type { SourceBatch } from '../import/source/catalog-source.js';
import { vectorFrom } from '../table/build-vector.js';
import { realVector } from '../table/number-vector.js';

export interface InlineRow {
  readonly id: string;
  readonly ra: number;
  readonly dec: number;
  readonly sigmaArcsec?: number | null;
}

/** Rows sent with a query, as a catalog with the columns id, ra, dec and sigmaArcsec. `name` is their place in it. */
export function inlineCatalog(name: string, rows: readonly InlineRow[]): Promise<Catalog> {
  const positions = rows.map(({ ra, dec }, k) => checkedPosition(ra, dec, `${name}[${k}]`));
  const ra = Float64Array.from(positions, (position) => position.ra);
  const dec = Float64Array.from(positions, (position) => position.dec);
  const sigma = Float64Array.from(rows, (row) => row.sigmaArcsec ?? NaN);
  const places = Float64Array.from(rows.keys());
  const ids = vectorFrom({ type: 'text' }, rows.length, (row) => rows[row].id);
  const vectors = [ids, realVector(ra), realVector(dec), realVector(sigma)];
  const batch: SourceBatch = { length: rows.length, vectors, ra, dec, sigma, places, numbers: places, progress: 1 };
  return MemoryCatalog.load(name, {
    columns: [
      { name: 'id', type: 'text' },
      { name: 'ra', type: 'double', unit: 'deg' },
      { name: 'dec', type: 'double', unit: 'deg' },
      { name: 'sigmaArcsec', type: 'double', unit: 'arcsec' },
    ],
    roles: { id: 'id', ra: 'ra', dec: 'dec', sigma: ['sigmaArcsec'] },
    idGuessed: false,
    batches: (async function* () {
      yield batch;
    })(),
    describePlace: (place) => `${name}[${place}]`,
    close: async () => undefined,
  });
}
