// Wide catalogs in databases, and questions of a whole catalog, beside PostgreSQL with Q3C.
import { join } from 'node:path';
import { saveTable } from '../../src/formats/write-table.js';
import { realVector } from '../../src/table/number-vector.js';
import type { RealVector } from '../../src/table/vector.js';
import { seededRandom } from '../../test/support/random.js';
import type { Spot } from '../../test/support/sky.js';
import { catalog, centres, LAYOUTS } from './catalogs.js';
import { PAIR_COLUMNS, SQL_TYPES } from './duckdb.js';
import type { Stack } from './main.js';
import { compare, inTurns, mediansOver, run, timed, type Timed } from './measure.js';
import { pairsIn } from './pairs-in.js';
import type { Q3c } from './q3c.js';
import { importFile, matchInput, skygraph } from './skygraph.js';
import { wideLayout } from './wide-catalogs.js';
import { NAMES, widePath } from './wide-files.js';

const SIDES = ['a', 'b'] as const;
const TARGETS = 50_000;

async function settle({ client }: Q3c): Promise<void> {
  await client.query('VACUUM');
  await client.query('CHECKPOINT');
}

export async function wideImports({ folder, urls }: Stack, q3c: Q3c): Promise<void> {
  const ours = (flags: string[]) => async () => {
    for (const [k, side] of SIDES.entries())
      await skygraph('drop', `wide_${side}`, '--db', urls[k]).catch(() => undefined);
    const load = (k: number) => importFile(widePath(folder, SIDES[k], 'csv'), `wide_${SIDES[k]}`, urls[k], ...flags);
    return timed(async () => (await load(0)) + (await load(1)));
  };
  const theirs = async () => {
    await q3c.client.query('DROP TABLE IF EXISTS wide_a, wide_b');
    const columns = Object.entries(SQL_TYPES).map((entry) => entry.join(' '));
    const load = (side: string) => q3c.load(`wide_${side}`, widePath(folder, side, 'csv'), columns.join());
    return timed(async () => (await load('a')) + (await load('b'))).finally(() => settle(q3c));
  };
  const [rowsOnly, packed, loaded] = await inTurns(3, ours(['--rows-only']), ours([]), theirs);
  compare('Import both from CSV, with every index', packed, 'Q3C', loaded, 0.8);
  compare('The same with --rows-only', rowsOnly, 'Q3C', loaded);
}

export async function wideMatch({ folder, gateway }: Stack, q3c: Q3c): Promise<void> {
  const [csv, copy] = [join(folder, 'pairs.csv'), join(q3c.folder, 'pairs.csv')];
  const body = JSON.stringify({ input: matchInput('wide_a', 'wide_b') });
  const select = `SELECT ${PAIR_COLUMNS}, 3600 * q3c_dist(a.ra, a.dec, b.ra, b.dec) AS separation
    FROM wide_a a, wide_b b WHERE q3c_join(a.ra, a.dec, b.ra, b.dec, 1 / 3600.0)`;
  const [ours, theirs] = await inTurns(
    3,
    async () =>
      pairsIn(
        csv,
        await timed(() => run('curl', ['-sSf', '-o', csv, '-d', body, `${gateway.url}/download/match`])),
        NAMES,
      ),
    async () => pairsIn(copy, await timed(() => q3c.client.query(`COPY (${select}) TO '${copy}' CSV HEADER`)), NAMES),
  );
  compare('Match the stored catalogs to CSV', ours, "Q3C's `COPY`", theirs, 1);
}

export async function wideCones({ gateway }: Stack, { client }: Q3c, rows: number): Promise<void> {
  type Row = Record<string, unknown>;
  const query = `query ($within: RegionInput) {
    result: points(catalog: "wide_a", within: $within, first: 10000) { nodes { values } } }`;
  const results = await mediansOver<Spot, () => Row[]>(
    centres(wideLayout(rows), 400),
    async (centre) => {
      const { nodes } = await gateway.ask<{ nodes: { values: Row }[] }>(query, {
        within: { circle: { ...centre, radiusArcsec: 600 } },
      });
      return () => nodes.map(({ values }) => values);
    },
    async ({ ra, dec }) => {
      const found = await client.query(`SELECT * FROM wide_a WHERE q3c_radial_query(ra, dec, ${ra}, ${dec}, ${1 / 6})`);
      return () => found.rows;
    },
  );
  const lineOf = (row: Row) =>
    NAMES.map((name) => (typeof row[name] === 'number' ? Math.fround(row[name]) : row[name])).join();
  const [ours, theirs] = results.map(({ seconds, answer }) => ({
    seconds,
    answer: answer.map((found) => found().map(lineOf).sort()),
  }));
  const mean = Math.round(ours.answer.flat().length / ours.answer.length);
  compare(`A 10' cone of ${mean} rows, with every column`, ours, '`q3c_radial_query`', theirs, 0.75);
}

/** The narrow field with a magnitude, as the catalog `mags`. */
export async function loadMagnitudes({ folder, urls }: Stack, q3c: Q3c, rows: number): Promise<void> {
  const { columns, batches } = catalog(LAYOUTS.field, rows, 'a');
  const random = seededRandom(5);
  async function* withMagnitudes() {
    for await (const { length, vectors } of batches) {
      const mags = new Float64Array(length).map(() => Math.round(1e6 * (22 + 3 * Math.log10(1 - random()))) / 1e6);
      yield { length, vectors: [...vectors, realVector(mags)] };
    }
  }
  const file = join(folder, 'mags.csv');
  await saveTable({ columns: [...columns, { name: 'mag', type: 'double' }], batches: withMagnitudes() }, file);
  await importFile(file, 'mags', urls[0], '--replace');
  await q3c.load('mags', file, 'id bigint, ra float8, dec float8, mag float8');
  await settle(q3c);
}

/** Each side starts from the caller's arrays, and ends with the pairs in the caller's hands. */
export async function targets({ gateway }: Stack, { client }: Q3c): Promise<void> {
  const rows: { id: string; ra: number; dec: number }[] = [];
  for await (const { vectors } of catalog(LAYOUTS.field, TARGETS, 'b').batches) {
    const [ra, dec] = vectors.slice(1).map((vector) => (vector as RealVector).values);
    ra.forEach((_, k) => rows.push({ id: `t${rows.length}`, ra: ra[k], dec: dec[k] }));
  }
  const query = `query ($input: CrossMatchInput!) {
    result: crossMatch(input: $input, first: 100000) { nodes { members { id } separationsArcsec } } }`;
  const input = { members: [{ rows }, { catalog: 'mags' }], by: { radiusArcsec: 1 } };
  const sorted = ({ seconds }: Timed, pairs: string[]) => ({ seconds, answer: pairs.sort() });
  const [ours, theirs] = await inTurns(
    9,
    async () => {
      const found = await timed(() => gateway.ask<{ nodes: { members: { id: string }[] }[] }>(query, { input }));
      return sorted(
        found,
        found.answer.nodes.map(({ members }) => `${members[0].id} ${members[1].id}`),
      );
    },
    async () => {
      const found = await timed(async () => {
        await client.query('CREATE TEMPORARY TABLE targets (id text, ra float8, dec float8)');
        const arrays = (['id', 'ra', 'dec'] as const).map((name) => rows.map((row) => row[name]));
        await client.query('INSERT INTO targets SELECT * FROM unnest($1::text[], $2::float8[], $3::float8[])', arrays);
        await client.query('ANALYZE targets');
        return client.query(`SELECT t.id AS target, m.id, 3600 * q3c_dist(t.ra, t.dec, m.ra, m.dec) AS separation
          FROM targets t, mags m WHERE q3c_join(t.ra, t.dec, m.ra, m.dec, 1 / 3600.0)`);
      });
      await client.query('DROP TABLE targets');
      return sorted(
        found,
        found.answer.rows.map(({ target, id }) => `${target} ${id}`),
      );
    },
  );
  compare(`${TARGETS} targets sent, with ${ours.answer.length} pairs`, ours, 'Q3C, from a temporary table', theirs, 2);
}

export async function wholeCatalog({ gateway }: Stack, { client }: Q3c): Promise<void> {
  const histogram = 'SELECT FLOOR(mag * 10) AS bin, COUNT(*) AS n FROM mags GROUP BY bin ORDER BY bin';
  // A difference of floats is rounded by PostgreSQL and not by Skygraph, so the cut is one that no rounding can cross.
  const colour = 'SELECT COUNT(*) AS n FROM wide_a WHERE mag1 - mag2 > 2.50000049';
  const jobs = [
    ['A histogram, in ADQL', histogram, histogram],
    [
      'The brightest 10',
      'SELECT TOP 10 id, ra, dec, mag FROM mags ORDER BY mag',
      'SELECT * FROM mags ORDER BY mag LIMIT 10',
    ],
    ['A count by colour, on the wide table', colour, colour],
  ];
  const numbers = (rows: unknown[][]) => rows.map((row) => row.map(Number));
  for (const [job, QUERY, text] of jobs) {
    const body = new URLSearchParams({ LANG: 'ADQL', RESPONSEFORMAT: 'json', QUERY });
    const [ours, theirs] = await inTurns(
      7,
      () =>
        timed(async () =>
          numbers(
            ((await (await fetch(`${gateway.url}/tap/sync`, { method: 'POST', body })).json()) as { data: unknown[][] })
              .data,
          ),
        ),
      () => timed(async () => numbers((await client.query({ text, rowMode: 'array' })).rows)),
    );
    compare(job, ours, 'PostgreSQL', theirs, 1);
  }
}
