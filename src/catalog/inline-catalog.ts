// Catalogs of positions that come with a call, rather than from a file or a database.
import { badInput } from '../errors.js';
import type { CatalogSource, SourceBatch } from '../import/source/catalog-source.js';
import { checkedPosition } from '../sphere/position.js';
import { vectorOfIds, type Ids } from '../table/ids.js';
import { realVector } from '../table/number-vector.js';
import type { Column } from '../table/table.js';
import { numbersFrom } from '../table/gather-pages.js';
import { slicePositions, type IdentifiedPositions } from '../table/positions.js';
import type { QueryContext } from '../query-context.js';
import type { Catalog } from './catalog.js';
import { LocalCatalog } from './local-catalog.js';

const BATCH_ROWS = 16_384;
/** They are there already, and such a catalog is never closed. */
const ALL_IN_MEMORY = { sortBytes: Infinity, runBytes: Infinity };

export interface InlineRow {
  readonly id: string;
  readonly ra: number;
  readonly dec: number;
  readonly sigmaArcsec?: number | null;
}

/** As a program gave them, so their items are yet to be checked. */
interface GivenArrays {
  readonly ra: ArrayLike<unknown>;
  readonly dec: ArrayLike<unknown>;
  readonly id?: ArrayLike<unknown>;
  readonly sigmaArcsec?: ArrayLike<unknown>;
}

/** Rows sent with a query, as a catalog with the columns id, ra, dec and sigmaArcsec. `name` is their place in it. */
export function inlineCatalog(name: string, rows: readonly InlineRow[], context: QueryContext): Promise<Catalog> {
  const numbers = (valueOf: (row: InlineRow) => number): Float64Array => {
    const values = new Float64Array(rows.length);
    for (let row = 0; row < rows.length; row++) values[row] = valueOf(rows[row]);
    return values;
  };
  const ids = rows.map(({ id }) => id);
  const sigmaArcsec = numbers((row) => row.sigmaArcsec ?? NaN);
  return catalogOf(name, { ids, ra: numbers(({ ra }) => ra), dec: numbers(({ dec }) => dec), sigmaArcsec }, context);
}

/** Copies some arrays at once, and gives what makes a catalog of them. Without ids the rows are numbered from 0. */
export function arrayCatalog(name: string, arrays: GivenArrays): () => Promise<Catalog> {
  const { ra, dec, id, sigmaArcsec } = arrays;
  for (const [key, values] of Object.entries(arrays)) {
    if (values && values.length !== ra.length)
      throw badInput(`${name}.${key} has ${values.length} values, and ra has ${ra.length}.`);
  }
  const ids = id ? checkedIds(id, `${name}.id`) : new BigInt64Array(ra.length).map((_, row) => BigInt(row));
  const errors = sigmaArcsec && checkedNumbers(sigmaArcsec, `${name}.sigmaArcsec`);
  const ras = checkedNumbers(ra, `${name}.ra`);
  const decs = checkedNumbers(dec, `${name}.dec`);
  return async () => catalogOf(name, { ids, ra: ras, dec: decs, sigmaArcsec: errors });
}

function checkedNumbers(values: ArrayLike<unknown>, what: string): Float64Array {
  return Float64Array.from(values, (value, row) => {
    if (typeof value === 'number') return value;
    throw badInput(`${what}[${row}] must be a number, not ${value === null ? 'null' : typeof value}.`);
  });
}

function checkedIds(values: ArrayLike<unknown>, what: string): Ids {
  if (typeof values[0] === 'string') {
    return Array.from(values, (value, row) => {
      if (typeof value === 'string') return value;
      throw badInput(`${what}[${row}] must be text, as the first id is.`);
    });
  }
  return BigInt64Array.from(values, (value, row) => {
    if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value) return value;
    if (Number.isSafeInteger(value)) return BigInt(value as number);
    throw badInput(`${what}[${row}] must be an integer: a number below 2^53, or a bigint of 64 bits.`);
  });
}

/** It takes over the arrays. Their ids are checked, as a file's are. */
export function catalogOf(name: string, rows: IdentifiedPositions, context?: QueryContext): Promise<Catalog> {
  const columns: Column[] = [
    { name: 'id', type: Array.isArray(rows.ids) ? 'text' : 'long' },
    { name: 'ra', type: 'double', unit: 'deg' },
    { name: 'dec', type: 'double', unit: 'deg' },
  ];
  if (rows.sigmaArcsec) columns.push({ name: 'sigmaArcsec', type: 'double', unit: 'arcsec' });
  async function* batches(): AsyncGenerator<SourceBatch> {
    for (let start = 0; start < rows.ra.length; start += BATCH_ROWS) {
      const { ids, ra, dec, sigmaArcsec } = slicePositions(rows, start, start + BATCH_ROWS);
      const { length } = ra;
      for (let row = 0; row < length; row++) {
        const isUsual = ra[row] > 0 && ra[row] < 360 && Math.abs(dec[row]) <= 90;
        if (!isUsual) ra[row] = checkedPosition(ra[row], dec[row], `${name}[${start + row}]`).ra;
      }
      const vectors = [vectorOfIds(ids), ...[ra, dec, ...(sigmaArcsec ? [sigmaArcsec] : [])].map(realVector)];
      const places = numbersFrom(start, start + length);
      yield { length, vectors, ra, dec, sigmaArcsec, places, numbers: places, progress: 1 };
    }
  }
  const source: CatalogSource = {
    columns,
    roles: { id: 'id', ra: 'ra', dec: 'dec', sigma: rows.sigmaArcsec && ['sigmaArcsec'] },
    idGuessed: false,
    batches: batches(),
    describePlace: (place) => `${name}[${place}]`,
    close: async () => undefined,
  };
  return LocalCatalog.load(name, source, { memory: ALL_IN_MEMORY, context });
}
