// Derives the demo's tables from d3-celestial, which is only needed to build.
import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { vectorOf } from '../src/table/build-vector.js';
import type { Column, Value } from '../src/table/table.js';
import { saveTable } from '../src/formats/write-table.js';
import { boundaryPolygon } from './constellations.js';

interface Feature {
  id: string | number;
  properties: Record<string, string | number | undefined>;
  geometry: { coordinates: [number, number] };
}

const source = dirname(createRequire(import.meta.url).resolve('d3-celestial/package.json'));
const target = 'dist/demo';

/** The source writes a missing magnitude as 999. */
function measured(value: string | number | undefined): number | null {
  return value === undefined || value === '' || !(Math.abs(Number(value)) < 99) ? null : Number(value);
}

const POSITION: [Column, (feature: Feature) => Value][] = [
  // Longitudes run from -180 to 180, to four decimals.
  [
    { name: 'ra', type: 'double', unit: 'deg', ucd: 'pos.eq.ra;meta.main' },
    ({ geometry }) => Number(((geometry.coordinates[0] + 360) % 360).toFixed(4)),
  ],
  [
    { name: 'dec', type: 'double', unit: 'deg', ucd: 'pos.eq.dec;meta.main' },
    ({ geometry }) => geometry.coordinates[1],
  ],
  [
    { name: 'mag', type: 'double', unit: 'mag', ucd: 'phot.mag', description: 'Apparent magnitude' },
    ({ properties }) => measured(properties.mag),
  ],
];

function featuresOf<T = Feature>(file: string): T[] {
  return (JSON.parse(readFileSync(join(source, 'data', file), 'utf8')) as { features: T[] }).features;
}

async function derive(name: string, features: Feature[], columns: typeof POSITION): Promise<void> {
  async function* batches() {
    yield { length: features.length, vectors: columns.map(([column, value]) => vectorOf(column, features.map(value))) };
  }
  await saveTable({ columns: columns.map(([column]) => column), batches: batches() }, `${target}/${name}.ecsv`);
}

mkdirSync(target, { recursive: true });
copyFileSync(join(source, 'LICENSE'), `${target}/LICENSE`);
await derive('hipparcos', featuresOf('stars.14.json'), [
  [{ name: 'id', type: 'long', ucd: 'meta.id;meta.main', description: 'Hipparcos number' }, ({ id }) => BigInt(id)],
  ...POSITION,
  [
    { name: 'bv', type: 'double', unit: 'mag', ucd: 'phot.color', description: 'B-V colour' },
    ({ properties }) => measured(properties.bv),
  ],
]);
// Two supernova remnants have their size where their declination should be.
const placed = featuresOf('dsos.20.json').filter(({ geometry }) => Math.abs(geometry.coordinates[1]) <= 90);
await derive('deep_sky', placed, [
  [{ name: 'id', type: 'text', ucd: 'meta.id;meta.main', description: 'Designation' }, ({ id }) => String(id)],
  ...POSITION,
  [
    { name: 'type', type: 'text', ucd: 'src.class', description: 'Kind of object' },
    ({ properties }) => String(properties.type),
  ],
]);

// Serpens is in two parts, so it comes twice in both files.
const bounds = featuresOf<{ id: string; geometry: { coordinates: [number, number][][] } }>(
  'constellations.bounds.json',
);
const constellations = new Map(featuresOf('constellations.json').map((feature) => [feature.id, feature]));
await derive(
  'constellations',
  [...constellations.values()],
  [
    [{ name: 'id', type: 'text', description: 'IAU abbreviation' }, ({ id }) => String(id)],
    [{ name: 'name', type: 'text' }, ({ properties }) => String(properties.name).replace(/ (Caput|Cauda)$/, '')],
    [
      { name: 's_region', type: 'text', description: 'Boundary, as STC-S' },
      ({ id }) => {
        const rings = bounds.filter((each) => each.id === id).flatMap(({ geometry }) => geometry.coordinates);
        return rings.map(boundaryPolygon).join(' ');
      },
    ],
  ],
);
