import { join } from 'node:path';
import mysql from 'mysql2/promise';
import { zoneCover } from '../../src/indexing/zone-cover.js';
import { circle } from '../../src/region/shapes.js';
import type { Spot } from '../../test/support/sky.js';
import { centres } from './catalogs.js';
import type { Bench } from './main.js';
import { compare, inTurns, medianOf, mediansOver, run, timed, type Timed } from './measure.js';
import { pairsIn } from './pairs-in.js';
import type { Q3c } from './q3c.js';
import { importFile, matchInput, skygraph } from './skygraph.js';

const PAIRS = 'FROM a, b WHERE q3c_join(a.ra, a.dec, b.ra, b.dec, 1 / 3600.0)';

/** Like Q3C's, its time leaves out dropping what was there. */
export async function importBoth({ files, urls }: Bench): Promise<Timed> {
  for (const [k, side] of ['a', 'b'].entries()) await skygraph('drop', side, '--db', urls[k]).catch(() => undefined);
  return timed(
    async () => (await importFile(files.a.csv, 'a', urls[0])) + (await importFile(files.b.csv, 'b', urls[1])),
  );
}

export async function imports(bench: Bench, { client, load }: Q3c): Promise<void> {
  const loadBoth = async () => {
    await client.query('DROP TABLE IF EXISTS a, b');
    const loaded = await timed(async () => (await load('a', bench.files.a.csv)) + (await load('b', bench.files.b.csv)));
    await client.query('VACUUM');
    await client.query('CHECKPOINT');
    return loaded;
  };
  const [ours, theirs] = await inTurns(3, () => importBoth(bench), loadBoth);
  compare('Import both from CSV, with every index', ours, 'Q3C', theirs, 1 / 1.5);
}

export async function matches(bench: Bench, q3c: Q3c): Promise<void> {
  const { gateway, files, folder, urls, servers } = bench;
  const ours = await medianOf(5, () => gateway.countPairs('a', 'b'));
  const theirs = await timed(() => q3c.count(`SELECT count(*) ${PAIRS}`));
  const python = JSON.parse(await run('/usr/bin/python3', ['bench/peers/python_peers.py', files.a.fits, files.b.fits]));
  const job = `Count the ${ours.answer} pairs within 1"`;
  compare(job, ours, 'Q3C', theirs, 10);
  compare(job, ours, 'scipy', python.scipy, 1.5);
  compare(job, ours, 'astropy', python.astropy);

  const [csv, copy] = [join(folder, 'pairs.csv'), join(q3c.folder, 'pairs.csv')];
  const columns = ['id_1', 'ra_1', 'dec_1', 'id_2', 'ra_2', 'dec_2', 'separation_2_arcsec'];
  const body = JSON.stringify({ input: matchInput('a', 'b'), columns });
  const written = await medianOf(3, () =>
    run('curl', ['-sSf', '-o', csv, '-d', body, `${gateway.url}/download/match`]),
  );
  const select =
    'SELECT a.id AS id_1, a.ra AS ra_1, a.dec AS dec_1, b.id AS id_2, b.ra AS ra_2, b.dec AS dec_2, 3600 * q3c_dist(a.ra, a.dec, b.ra, b.dec) AS separation';
  const copied = await timed(() => q3c.client.query(`COPY (${select} ${PAIRS}) TO '${copy}' CSV HEADER`));
  compare('Write them to CSV', await pairsIn(csv, written), 'Q3C', await pairsIn(copy, copied), 4);

  await Promise.all(
    (['a', 'b'] as const).map(async (side, k) => {
      await servers[k].sql(`USE sky; CREATE OR REPLACE TABLE own (id BIGINT PRIMARY KEY, ra DOUBLE, decl DOUBLE);
        LOAD DATA INFILE '${files[side].csv}' INTO TABLE own FIELDS TERMINATED BY ',' IGNORE 1 LINES`);
      await skygraph('attach', 'own', '--name', `own_${side}`, '--db', urls[k], '--replace');
    }),
  );
  compare(
    'Count them between attached tables',
    await medianOf(3, () => gateway.countPairs('own_a', 'own_b')),
    'Q3C',
    theirs,
    3,
  );

  const out = join(folder, 'pairs.fits');
  const stilts = [
    '-Xmx8g',
    'tskymatch2',
    `in1=${files.a.fits}`,
    `in2=${files.b.fits}`,
    'error=1',
    'find=all',
    `out=${out}`,
  ];
  const [matched, byStilts] = await inTurns(
    3,
    async () =>
      pairsIn(
        out,
        await timed(() => skygraph('match', files.a.fits, files.b.fits, '--radius-arcsec', '1', '--out', out)),
      ),
    async () => pairsIn(out, await timed(() => run('stilts', stilts))),
  );
  compare('Match two FITS files into one', matched, 'STILTS', byStilts, 3);

  const neighbors = await medianOf(3, () => gateway.countNeighbors());
  const self = 'SELECT count(*) FROM a, a AS b WHERE q3c_join(a.ra, a.dec, b.ra, b.dec, 30 / 3600.0) AND a.id <> b.id';
  compare(
    `Count the ${neighbors.answer} neighbors within 30"`,
    neighbors,
    'Q3C',
    await timed(() => q3c.count(self)),
    10,
  );
}

async function bareCone(bare: mysql.Connection, version: string, { ra, dec }: Spot, degrees: number) {
  const spans = zoneCover(circle(ra, dec, degrees));
  const ranges = spans.map(() => '(zone = ? AND ra >= ? AND ra < ?)').join(' OR ');
  const exact = 'POW(SIN(RADIANS(decl - ?) / 2), 2) + COS(RADIANS(decl)) * ? * POW(SIN(RADIANS(ra - ?) / 2), 2) <= ?';
  const values = [dec, Math.cos((dec * Math.PI) / 180), ra, Math.sin((degrees * Math.PI) / 360) ** 2];
  const statement = `SELECT id, ra, decl FROM skygraph_${version}_rows WHERE (${ranges}) AND ${exact}`;
  const [rows] = await bare.execute(statement, [
    ...spans.flatMap(({ zone, raMin, raMax }) => [zone, raMin, raMax]),
    ...values,
  ]);
  return rows as { id: number }[];
}

export async function cones({ gateway, layout, urls }: Bench, { client }: Q3c): Promise<void> {
  const bare = await mysql.createConnection(urls[0]);
  const [[{ edition: version }]] = await bare.query<mysql.RowDataPacket[]>(
    "SELECT edition FROM skygraph_catalogs WHERE name = 'a'",
  );
  for (const [arcminutes, count, must] of [
    [1, 3000, 4],
    [30, 200, 1],
  ]) {
    const degrees = arcminutes / 60;
    const text = 'SELECT * FROM a WHERE q3c_join($1::float8, $2::float8, ra, dec, $3::float8)';
    const results = await mediansOver<Spot, { id: unknown }[]>(
      centres(layout, count),
      (centre) => gateway.cone(centre, arcminutes),
      async ({ ra, dec }) =>
        (await client.query(`SELECT * FROM a WHERE q3c_radial_query(ra, dec, ${ra}, ${dec}, ${degrees})`)).rows,
      async ({ ra, dec }) => (await client.query({ name: 'cone', text, values: [ra, dec, degrees] })).rows,
      (centre) => bareCone(bare, version, centre, degrees),
    );
    const [ours, radial, prepared, sql] = results.map(({ seconds, answer }) => ({
      seconds,
      answer: answer.map((rows) => [rows.length, rows.reduce((sum, { id }) => sum + Number(id), 0)]),
    }));
    const rows = ours.answer.reduce((sum, [length]) => sum + length, 0) / ours.answer.length;
    const job = `A ${arcminutes}' cone of ${Math.round(rows)} rows`;
    compare(job, ours, '`q3c_radial_query`', radial, must);
    compare(job, ours, 'prepared `q3c_join`', prepared);
    compare(job, ours, 'bare SQL on its table', sql);
  }
  await bare.end();
}
