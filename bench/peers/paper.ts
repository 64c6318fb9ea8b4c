// The paper's own comparisons, which set the defaults.
import mysql from 'mysql2/promise';
import { raHalfWidth } from '../../src/indexing/zones.js';
import { offset, type Spot } from '../../test/support/sky.js';
import { centres, field } from './catalogs.js';
import type { Bench } from './main.js';
import { checkSame, duration, medianOf, mediansOver, printHeading, printRow, timed } from './measure.js';
import { skygraph } from './skygraph.js';

const circle = (arcminutes: number) => (centre: Spot) => ({ circle: { ...centre, radiusArcsec: 60 * arcminutes } });

/** A strip 10 degrees long and 1 arcminute wide. */
const strip = (bearing: number) => (centre: Spot) => ({
  polygon: [-0.095, 0.095, 179.905, 180.095].map((angle) => offset(centre, 5, bearing + angle)),
});

const SHAPES: [string, (centre: Spot) => object, number][] = [
  ['Circle of 10"', circle(1 / 6), 400],
  ["Circle of 1'", circle(1), 400],
  ["Circle of 10'", circle(10), 200],
  ['Circle of 1°', circle(60), 30],
  ["Strip of 10° by 1', east to west", strip(90), 30],
  ["Strip of 10° by 1', north to south", strip(0), 30],
];

async function indexes({ gateway }: Bench): Promise<void> {
  printHeading('Zones against HTM, over HTTP, with no cover cached', 'Region', 'Rows', 'ZONES', 'HTM', 'AUTO');
  for (const [name, shape, count] of SHAPES) {
    // Each index gets regions of its own, a hair apart, so that none finds another's cover.
    const searches = ['ZONES', 'HTM', 'AUTO'].map(
      (index, k) =>
        async ({ ra, dec }: Spot) =>
          (await gateway.search(shape({ ra, dec: dec + k * 1e-12 }), index)).length,
    );
    const results = await mediansOver(centres(field(400), count), ...searches);
    for (const { answer } of results) checkSame(name, answer, results[0].answer);
    printRow(
      name,
      Math.round(results[0].answer.reduce((sum, rows) => sum + rows) / (count / 2)),
      ...results.map(({ seconds }) => duration(seconds)),
    );
  }
}

/** The paper's figure 4, in bare SQL on the middle of the field. */
async function zoneHeights({ urls }: Bench): Promise<void> {
  const radii = [1 / 6, 1, 10, 30];
  printHeading('A cone in SQL, by zone height', 'Height', '10"', "1'", "10'", "30'");
  const sql = await mysql.createConnection(urls[0]);
  const [[{ edition: version }]] = await sql.query<mysql.RowDataPacket[]>(
    "SELECT edition FROM skygraph_catalogs WHERE name = 'a'",
  );
  const spots = centres(field(25), 400).map(({ ra, dec }) => ({ ra: (ra + 6) % 360, dec }));
  for (const height of [0.5, 1, 2, 4, 8, 16, 32]) {
    const zoneOf = (dec: number) => Math.floor(((dec + 90) * 60) / height);
    await sql.query(`CREATE OR REPLACE TABLE heights (zone INT, PRIMARY KEY (zone, ra, id))
      SELECT FLOOR((decl + 90) * 60 / ${height}) AS zone, ra, id, decl FROM skygraph_${version}_rows
      WHERE zone BETWEEN 1290 AND 1410 AND ra BETWEEN 2 AND 10 ORDER BY 1, 2`);
    const times = [];
    for (const radius of radii.map((arcminutes) => arcminutes / 60)) {
      const [{ seconds }] = await mediansOver(spots.slice(0, radius > 0.1 ? 100 : 400), ({ ra, dec }) => {
        const width = raHalfWidth(dec, radius);
        const zones = Array.from(
          { length: zoneOf(dec + radius) - zoneOf(dec - radius) + 1 },
          (_, k) => zoneOf(dec - radius) + k,
        );
        const ranges = zones.map(() => '(zone = ? AND ra BETWEEN ? AND ?)').join(' OR ');
        return sql.execute(
          `SELECT id, ra, decl FROM heights WHERE ${ranges}`,
          zones.flatMap((zone) => [zone, ra - width, ra + width]),
        );
      });
      times.push(duration(seconds));
    }
    printRow(`${height}'`, ...times);
  }
  await sql.end();
}

async function neighbors({ gateway, urls }: Bench): Promise<void> {
  const ofPoints = (first: number) => async () =>
    (
      await gateway.ask(
        `{ result: points(catalog: "a", first: ${first}) { nodes { neighbors(radiusArcsec: 30) { point { id } } } } }`,
      )
    ).nodes;
  const page = async () =>
    (await gateway.ask('{ result: neighbors(catalog: "a", radiusArcsec: 30) { nodes { neighbor { id } } } }')).nodes;
  const jobs: [string, number, () => Promise<unknown>][] = [
    ['Of one point', 101, ofPoints(1)],
    ['Of 1,000 points', 21, ofPoints(1000)],
    ['A page of 1,000 pairs', 21, page],
    ['Count all pairs', 3, gateway.countNeighbors],
  ];
  const live = [];
  for (const [, runs, job] of jobs) live.push(await medianOf(runs, job));
  const built = await timed(() => skygraph('neighbors', 'a', '--radius-arcsec', '30', '--db', urls[0]));
  printHeading(
    `Neighbors within 30"; the table takes ${duration(built.seconds)} to build`,
    'Query',
    'Live',
    'Materialised',
  );
  for (const [k, [name, runs, job]] of jobs.entries()) {
    const stored = await medianOf(runs, job);
    checkSame(name, stored.answer, live[k].answer);
    printRow(name, duration(live[k].seconds), duration(stored.seconds));
  }
}

export async function paper(bench: Bench): Promise<void> {
  await indexes(bench);
  await zoneHeights(bench);
  await neighbors(bench);
}
