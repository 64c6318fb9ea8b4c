// Two synthetic catalogs, the second sharing 70% of the first's objects with 0.3 arcseconds of scatter on each axis.
import { integerVector, realVector } from '../../src/table/number-vector.js';
import type { Batch, Table } from '../../src/table/table.js';
import { convertPosition } from '../../src/sphere/frames.js';
import { moved } from '../../src/sphere/proper-motion.js';
import { gaussian, seededRandom } from '../../test/support/random.js';
import { anywhere, type Spot } from '../../test/support/sky.js';

const SHARED = 0.7;
const SCATTER_MAS = 300;
const DEGREES = 180 / Math.PI;

export type Layout = (random: () => number) => Spot;

/** Even over a box of so many square degrees, as tall as it is wide, astride RA 0 and the equator. */
export function field(squareDegrees: number): Layout {
  const height = Math.sin(Math.sqrt(squareDegrees) / 2 / DEGREES);
  const width = squareDegrees / DEGREES / (2 * height);
  return (random) => ({
    ra: (360 + width * (random() - 0.5)) % 360,
    dec: Math.asin(height * (2 * random() - 1)) * DEGREES,
  });
}

/** A disc 100 degrees long with a scale height of 0.6 degrees, and 5% of its stars in 20 clusters of 3 arcminutes. */
const plane: Layout = (random) => {
  const cluster = random() < 0.05 ? Math.floor(20 * random()) : undefined;
  const [l, b] =
    cluster === undefined
      ? [100 * random() - 50, Math.sign(random() - 0.5) * Math.min(5, -0.6 * Math.log(1 - random()))]
      : [5 * cluster - 47 + 0.05 * gaussian(random), 0.05 * gaussian(random)];
  return convertPosition({ ra: (l + 360) % 360, dec: b }, 'GALACTIC', 'ICRS');
};

export const LAYOUTS: Record<string, Layout> = { field: field(1000), 'all-sky': anywhere, crowded: plane };

/** Positions have nine decimals, as an archive's do, so that every tool reads the same numbers from text and from FITS. */
export function catalog(layout: Layout, rows: number, side: 'a' | 'b'): Table {
  const [objects, own] = [seededRandom(1), seededRandom(2)];
  const rounded = (degrees: number) => Math.round(degrees * 1e9) / 1e9;
  async function* batches(): AsyncGenerator<Batch> {
    for (let start = 0; start < rows; start += 65_536) {
      const length = Math.min(65_536, rows - start);
      const [id, ra, dec] = [new BigInt64Array(length), new Float64Array(length), new Float64Array(length)];
      for (let k = 0; k < length; k++) {
        let spot = layout(objects);
        if (side === 'b') {
          spot =
            own() < SHARED
              ? moved(spot.ra, spot.dec, SCATTER_MAS * gaussian(own), SCATTER_MAS * gaussian(own), 1)
              : layout(own);
        }
        [id[k], ra[k], dec[k]] = [BigInt(start + k + 1), rounded(spot.ra) % 360, rounded(spot.dec)];
      }
      yield { length, vectors: [integerVector(id), realVector(ra), realVector(dec)] };
    }
  }
  const degrees = { type: 'double', unit: 'deg' } as const;
  return {
    columns: [
      { name: 'id', type: 'long' },
      { name: 'ra', ...degrees },
      { name: 'dec', ...degrees },
    ],
    batches: batches(),
  };
}

/** Where to put cones: as the objects are spread, but not on any of them. */
export function centres(layout: Layout, count: number): Spot[] {
  const random = seededRandom(3);
  return Array.from({ length: count }, () => layout(random));
}
