// What users stored in format 1 must open in every later release. Never make these fixtures again to pass this test.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { bruteForceMatch, type Star } from '../support/brute-force-match.js';
import { distance, SEAMS } from '../support/sky.js';
import {
  ENGINES,
  importRows,
  newDatabase,
  sqlOn,
  startGateway,
  TOKEN,
  writeFile,
  type TestGateway,
} from '../support/stack.js';

const frozen = (name: string) => gunzipSync(readFileSync(new URL(`../fixtures/format-1/${name}.gz`, import.meta.url)));
const { stars, sources, wide, own, jobs } = JSON.parse(String(frozen('input.json')));
const idsOf = (rows: { id: string }[]) => rows.map(({ id }) => id).sort();
const byId = (rows: any[]) => Object.fromEntries(rows.map((row) => [row.id, row]));
const pairs = (second: Star[], role: string, by: object, years = 0) =>
  bruteForceMatch({
    members: [
      { stars, role: 'MUST' },
      { stars: second, role },
    ],
    by,
    find: 'ALL',
    widest: 1,
    years,
  });

describe.each(ENGINES)('format 1 on %s', (engine) => {
  let url: string, gateway: TestGateway;
  const points = async (catalog: string, rest = '') =>
    (await gateway.data(`{ points(catalog: "${catalog}" ${rest}) { nodes { id values } } }`)).points.nodes;
  const valuesOf = async (catalog: string) => (await points(catalog)).map(({ values }: any) => values);

  beforeAll(async () => {
    url = engine === 'sqlite' ? `sqlite:${writeFile('sky.sqlite', frozen('sky.sqlite'))}` : await newDatabase(engine);
    if (engine !== 'sqlite') await sqlOn(url, String(frozen('mysql.sql')));
    gateway = await startGateway([url]);
  });

  test('gives back every value: long and text ids, nulls, arrays, units and a wide table', async () => {
    const numbers = (await valuesOf('stars')).map((row: any) => ({
      ...row,
      pmra: row.pmra && +row.pmra,
      pmdec: row.pmdec && +row.pmdec,
    }));
    expect(byId(numbers)).toEqual(byId(stars));
    expect(byId(await valuesOf('sources'))).toEqual(byId(sources));
    expect((await gateway.data('{ point(catalog: "wide", id: 3) { values } }')).point.values).toEqual(wide[2]);
    const { catalog } = await gateway.data(
      '{ catalog(name: "sources") { rowCount columns { name unit isArray } cellCounts(order: 3) { count } } }',
    );
    expect(catalog.columns).toContainEqual({ name: 'flux', unit: 'mJy', isArray: true });
    expect([catalog.rowCount, catalog.cellCounts.reduce((sum: number, { count }: any) => sum + count, 0)]).toEqual([
      120, 120,
    ]);
  });

  test.each(['ZONES', 'HTM'])('is searched by %s', async (index) => {
    for (const { ra, dec } of SEAMS) {
      const found = await points(
        'stars',
        `index: ${index}, within: { circle: { ra: ${ra}, dec: ${dec}, radiusArcsec: 120 } }`,
      );
      expect(idsOf(found)).toEqual(idsOf(stars.filter((star: Star) => distance(star, { ra, dec }) <= 120 / 3600)));
    }
  });

  test('is matched with its errors and motions, those of the outer tiers too', async () => {
    const expected = pairs(sources, 'MUST', { maxChiSquare: 12 }, 20);
    for (const outlier of stars.slice(20, 24)) expect(expected.join()).toContain(outlier.id);
    for (const order of [
      ['stars', 'sources'],
      ['sources', 'stars'],
    ]) {
      const input = { members: order.map((catalog) => ({ catalog })), by: { maxChiSquare: 12 }, epoch: 2020 };
      const { crossMatch } = await gateway.data(
        'query ($input: CrossMatchInput!) { crossMatch(input: $input) { nodes { members { id } } } }',
        { input },
      );
      expect(crossMatch.nodes.map(({ members }: any) => idsOf(members).join('|')).sort()).toEqual(expected);
    }
  });

  test('has its Neighbors table', async () => {
    const { neighbors } = await gateway.data(
      '{ neighbors(catalog: "stars", radiusArcsec: 15) { isMaterialized nodes { point { id } neighbor { id } } } }',
    );
    const expected = pairs(stars, 'MUST', { radiusArcsec: 15 }).filter((pair) => new Set(pair.split('|')).size === 2);
    expect([neighbors.isMaterialized, expected.length > 50]).toEqual([true, true]);
    expect(neighbors.nodes.map(({ point, neighbor }: any) => `${point.id}|${neighbor.id}`).sort()).toEqual(expected);
  });

  test('has its stored regions', async () => {
    const at = async (ra: number, dec: number) =>
      (
        await gateway.data(
          `{ regions(collection: "fields", containing: { ra: ${ra}, dec: ${dec} }) { nodes { name attributes } } }`,
        )
      ).regions.nodes;
    expect(await at(200, 89.99)).toEqual([{ name: 'pole', attributes: { depth: 24.5 } }]);
    const places = { triangle: [90, 0], two: [180, 0.01], cell: [67.5, 41.8], strip: [359.5, 60] };
    for (const [name, [ra, dec]] of Object.entries(places)) expect(await at(ra, dec)).toMatchObject([{ name }]);
    expect(await at(89.98, 0.02)).toEqual([]);
    const found = await points('stars', 'within: { stored: { collection: "fields", name: "pole" } }');
    expect(idsOf(found)).toEqual(idsOf(stars.filter(({ dec }: Star) => dec >= 90 - 100 / 3600)));
  });

  test('has the result of its job', async () => {
    const { job } = await gateway.data(
      `{ job(id: "${jobs[engine === 'sqlite' ? engine : 'mariadb']}") { state downloadPath } }`,
    );
    expect(job.state).toBe('DONE');
    const [, ...lines] = (await (await fetch(gateway.url + job.downloadPath)).text()).trimEnd().split(/\r?\n/);
    expect(lines.map((line) => line.replace(/,$/, ',-').replace(',', '|')).sort()).toEqual(
      pairs(sources, 'MAY', { radiusArcsec: 5 }),
    );
  });

  test.runIf(engine !== 'sqlite')('has its attached table', async () => {
    expect(byId(await valuesOf('own'))).toEqual(byId(own));
  });

  test('can still be written to', async () => {
    await importRows(url, 'wide', [{ id: 'new', ra: 1, dec: 2 }], '--replace');
    expect(idsOf(await points('wide'))).toEqual(['new']);
    expect(await gateway.data('mutation { dropRegions(collection: "fields", names: ["two"]) }', {}, TOKEN)).toEqual({
      dropRegions: 1,
    });
  });
});
