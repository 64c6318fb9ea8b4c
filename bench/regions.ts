// Does an overlap query slow down as a collection grows tenfold, to the paper's 1.3 million regions?
//   npm run build && npx tsx bench/regions.ts DATABASE_URL [load|time]
// It replaces the collections bench_130000 and bench_1300000 of that database.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withSession } from '../src/cli/connect.js';
import { RegionSearch } from '../src/federation/regions/region-search.js';
import { Session } from '../src/federation/session.js';
import { packagePath } from '../src/package-root.js';
import { circle } from '../src/region/shapes.js';
import { RAD_PER_DEG } from '../src/sphere/angle.js';
import { seededRandom } from '../test/support/random.js';
import { removeFolder, scratchFolder } from '../test/support/servers.js';
import { anywhere } from '../test/support/sky.js';

const SIZES = [130_000, 1_300_000];
const HITS = 50;
const QUERIES = 500;
/** Ten scales from 30 arcseconds up, each a quarter as common as the last, like the paper's image tiles. */
const RADII = Array.from({ length: 10 }, (_, scale) => ({ radius: 2 ** scale / 121, share: 0.75 / 4 ** scale }));

const [url, only] = process.argv.slice(2);
if (!url) throw new Error('Give the URL of a database.');

function load(size: number): void {
  const random = seededRandom(size);
  const lines = Array.from({ length: size }, (_, k) => {
    const { ra, dec } = anywhere(random);
    const { radius } = RADII[Math.min(RADII.length - 1, Math.floor(-Math.log2(1 - random()) / 2))];
    return `${k},${ra.toFixed(7)},${dec.toFixed(7)},${radius.toFixed(7)}\n`;
  });
  const folder = scratchFolder();
  const file = join(folder, 'circles.csv');
  writeFileSync(file, `id,ra,dec,radius\n${lines.join('')}`);
  const started = performance.now();
  const args = ['import-regions', file, '--collection', `bench_${size}`, '--replace', '--db', url];
  const { status, stderr } = spawnSync(process.execPath, [packagePath('dist/src/cli/main.js'), ...args]);
  removeFolder(folder);
  if (status !== 0) throw new Error(String(stderr));
  console.log(`Imported ${size} circles in ${((performance.now() - started) / 1000).toFixed(1)} s.`);
}

/** The radius in degrees at which a search meets `HITS` circles on average. */
function searchRadius(size: number): number {
  const hits = (searched: number): number =>
    RADII.reduce(
      (sum, { radius, share }) => sum + size * share * Math.sin(((searched + radius) * RAD_PER_DEG) / 2) ** 2,
      0,
    );
  let searched = 0;
  while (hits(searched) < HITS) searched += 0.001;
  return searched;
}

async function time({ gateway }: Session): Promise<void> {
  const random = seededRandom(1);
  const runs = SIZES.map((size) => ({
    size,
    radius: searchRadius(size),
    times: [] as number[],
    hits: 0,
    ranges: 0,
    rows: 0,
  }));
  // The sizes take turns, and the first fifth only warms up.
  for (let k = -QUERIES / 4; k < QUERIES; k++) {
    for (const run of runs) {
      const { ra, dec } = anywhere(random);
      const query = { collection: `bench_${run.size}`, overlapping: circle(ra, dec, run.radius) };
      const search = new RegionSearch(new Session(gateway), query);
      const { nodes } = await search.page(1000);
      if (k < 0) continue;
      run.times.push(search.context.elapsedMs);
      run.hits += nodes.length;
      run.ranges += search.context.ranges;
      run.rows += search.context.rowsExamined;
    }
  }
  const medians = runs.map(({ times }) => times.sort((a, b) => a - b)[QUERIES / 2]);
  console.table(
    runs.map(({ size, radius, hits, ranges, rows }, k) => ({
      regions: size,
      'radius (deg)': Number(radius.toFixed(3)),
      hits: hits / QUERIES,
      ranges: ranges / QUERIES,
      'rows examined': rows / QUERIES,
      'median ms': Number(medians[k].toFixed(2)),
    })),
  );
  const ratio = medians[1] / medians[0];
  console.log(`Ten times the regions take ${ratio.toFixed(2)} times as long. The target is at most 2.`);
  if (ratio > 2) process.exitCode = 1;
}

if (only !== 'time') SIZES.forEach(load);
if (only !== 'load') await withSession({ db: [url] }, time);
