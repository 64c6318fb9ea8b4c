// Catalogs of positions that come with a call, rather than from a file or a database.
import { badInput } from '../errors.js';
import type { SourceBatch } from '../import/source/catalog-source.js';
import { checkedPosition } from '../sphere/position.js';
import { vectorOfIds, type Ids } from '../table/ids.js';
import { realVector } from '../table/number-vector.js';
import type { Column } from '../table/table.js';
import type { Catalog } from './catalog.js';
import { MemoryCatalog } from './memory-catalog.js';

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
export function inlineCatalog(name: string, rows: readonly InlineRow[]): Promise<Catalog> {
  return catalogOf(
    name,
    rows.map(({ id }) => id),
    Float64Array.from(rows, ({ ra }) => ra),
    Float64Array.from(rows, ({ dec }) => dec),
    Float64Array.from(rows, ({ sigmaArcsec }) => sigmaArcsec ?? NaN),
  );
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
  return async () => catalogOf(name, ids, ras, decs, errors);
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

/** It takes over the arrays. */
function catalogOf(
  name: string,
  ids: Ids,
  ra: Float64Array,
  dec: Float64Array,
  sigmaArcsec?: Float64Array,
): Promise<Catalog> {
  const { length } = ra;
  for (let row = 0; row < length; row++) ra[row] = checkedPosition(ra[row], dec[row], `${name}[${row}]`).ra;
  const columns: Column[] = [
    { name: 'id', type: Array.isArray(ids) ? 'text' : 'long' },
    { name: 'ra', type: 'double', unit: 'deg' },
    { name: 'dec', type: 'double', unit: 'deg' },
  ];
  const vectors = [vectorOfIds(ids), realVector(ra), realVector(dec)];
  if (sigmaArcsec) {
    columns.push({ name: 'sigmaArcsec', type: 'double', unit: 'arcsec' });
    vectors.push(realVector(sigmaArcsec));
  }
  const places = Float64Array.from(ra.keys());
  const batch: SourceBatch = { length, vectors, ra, dec, sigmaArcsec, places, numbers: places, progress: 1 };
  return MemoryCatalog.load(name, {
    columns,
    roles: { id: 'id', ra: 'ra', dec: 'dec', sigma: sigmaArcsec && ['sigmaArcsec'] },
    idGuessed: false,
    batches: (async function* () {
      yield batch;
    })(),
    describePlace: (place) => `${name}[${place}]`,
    close: async () => undefined,
  });
}
