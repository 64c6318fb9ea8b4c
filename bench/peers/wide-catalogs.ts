// Tables of the shape that surveys publish: 60 columns of mixed types, with missing values, in no order.
import { vectorFrom } from '../../src/table/build-vector.js';
import { integerVector, realVector } from '../../src/table/number-vector.js';
import type { Batch, Column, Table } from '../../src/table/table.js';
import { moved } from '../../src/sphere/proper-motion.js';
import { gaussian, seededRandom } from '../../test/support/random.js';
import { field } from './catalogs.js';

/** Of the objects of `a`, 99.6% have their counterpart within an arcsecond. */
const SCATTER_MAS = 300;
const MISSING = 0.2;
/** As dense as the narrow field. */
const ROWS_A_SQUARE_DEGREE = 2000;
const BATCH_ROWS = 8192;

const numbered = (stem: string, count: number, type: Column['type']): Column[] =>
  Array.from({ length: count }, (_, k) => ({ name: `${stem}${k + 1}`, type }));

export const WIDE_COLUMNS: Column[] = [
  { name: 'id', type: 'long' },
  { name: 'ra', type: 'double', unit: 'deg' },
  { name: 'dec', type: 'double', unit: 'deg' },
  { name: 'name', type: 'text' },
  ...numbered('mag', 40, 'float'),
  ...numbered('value', 8, 'double'),
  ...numbered('flag', 8, 'long'),
];

export const wideLayout = (rows: number) => field(rows / ROWS_A_SQUARE_DEGREE);

export function wideCatalog(rows: number, side: 'a' | 'b'): Table {
  const random = seededRandom(side === 'a' ? 11 : 12);
  const objects = seededRandom(10);
  const layout = wideLayout(rows);
  const [ras, decs] = [new Float64Array(rows), new Float64Array(rows)];
  for (let k = 0; k < rows; k++) {
    const spot = layout(objects);
    const { ra, dec } =
      side === 'a' ? spot : moved(spot.ra, spot.dec, SCATTER_MAS * gaussian(random), SCATTER_MAS * gaussian(random), 1);
    // Each takes a random place among those so far, so the two tables have their own orders.
    const place = Math.floor(random() * (k + 1));
    [ras[k], decs[k]] = [ras[place], decs[place]];
    [ras[place], decs[place]] = [ra % 360, dec];
  }
  async function* batches(): AsyncGenerator<Batch> {
    for (let start = 0; start < rows; start += BATCH_ROWS) {
      const [ra, dec] = [ras, decs].map((all) => all.subarray(start, start + BATCH_ROWS));
      const { length } = ra;
      const several = <T>(count: number, make: () => T) => Array.from({ length: count }, make);
      const vectors = [
        integerVector(new BigInt64Array(length).map((_, k) => BigInt(start + k + 1))),
        realVector(ra),
        realVector(dec),
        vectorFrom(
          { type: 'text' },
          length,
          (k) => `SKY J${ra[k].toFixed(4)}${dec[k] < 0 ? '' : '+'}${dec[k].toFixed(4)}`,
        ),
        ...several(40, () =>
          realVector(new Float32Array(length).map(() => (random() < MISSING ? NaN : 12 + 10 * random()))),
        ),
        ...several(8, () => realVector(new Float64Array(length).map(() => 1000 * (random() + random() / 2 ** 32)))),
        ...several(8, () => integerVector(new Int16Array(length).map(() => 100 * random()))),
      ];
      yield { length, vectors };
    }
  }
  return { columns: WIDE_COLUMNS, batches: batches() };
}
