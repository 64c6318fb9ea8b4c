import { beforeAll, describe, expect, it } from 'vitest';
import { openTable } from '../../src/formats/open-table.js';
import { OUTPUT_FORMAT_NAMES, OUTPUT_FORMATS } from '../../src/formats/write-table.js';
import {
  TWO_ENGINES,
  importRows,
  newDatabase,
  skygraph,
  startGateway,
  type TestGateway,
  writeFile,
} from '../support/stack.js';
import { contentsOf } from '../support/table-fixtures.js';

const ROWS = Array.from({ length: 9000 }, (_, i) => ({
  id: 2n ** 62n + BigInt(i),
  ra: i / 64,
  dec: (i % 40) / 8 + 0.5,
  mag: i % 10 ? i / 1000 : null,
  name: `α ${i}`,
}));
const CONE = { circle: { ra: 1, dec: 2, radiusArcsec: 3600 } };
const BRIGHT = { column: 'mag', lt: 0.07 };

async function rowsOf(path: string) {
  const table = await openTable([path], { warn: expect.unreachable });
  const { rows } = await contentsOf(table).finally(table.close);
  return rows.sort((a, b) => Number((a[0] as bigint) - (b[0] as bigint)));
}

describe.each(TWO_ENGINES)('on %s', (engine) => {
  let database: string;
  let gateway: TestGateway;
  const get = (path: string, args: object) => {
    const pairs = Object.entries(args).map(([name, value]) => [
      name,
      typeof value === 'string' ? value : JSON.stringify(value),
    ]);
    return fetch(`${gateway.url}/download/${path}?${new URLSearchParams(pairs)}`);
  };
  const post = (path: string, body: string | URLSearchParams) =>
    fetch(`${gateway.url}/download/${path}`, { method: 'POST', body });
  const lines = async (reply: Promise<Response>) => (await (await reply).text()).trimEnd().split('\n');

  beforeAll(async () => {
    database = await newDatabase(engine);
    await importRows(database, 'stars', ROWS);
    gateway = await startGateway([database]);
  });

  it.each(engine === 'sqlite' ? OUTPUT_FORMAT_NAMES : (['fits'] as const))(
    'a whole catalog comes as %s',
    async (format) => {
      const reply = await get('points', { catalog: 'stars', format });
      expect(reply.headers.get('content-type')).toBe(OUTPUT_FORMATS[format].mediaType);
      expect(reply.headers.get('content-disposition')).toContain(`"stars${OUTPUT_FORMATS[format].extensions[0]}"`);
      const rows = await rowsOf(writeFile('download', Buffer.from(await reply.arrayBuffer())));
      expect(rows.map(String)).toEqual(ROWS.map((row) => String(Object.values(row))));
    },
  );

  it('a search has the rows that GraphQL gives, by GET, by POST and from the command line', async () => {
    const args = { catalog: 'stars', within: CONE, where: BRIGHT };
    const query =
      'query ($catalog: String!, $within: RegionInput, $where: Filter) { points(catalog: $catalog, within: $within, where: $where) { nodes { id } } }';
    const expected = ['id', ...(await gateway.data(query, args)).points.nodes.map(({ id }: any) => id)];
    expect(expected.length).toBeGreaterThan(10);
    const [within, where] = [JSON.stringify(CONE), JSON.stringify(BRIGHT)];
    expect(await lines(get('points', { ...args, columns: 'id' }))).toEqual(expected);
    expect(await lines(post('points', JSON.stringify({ ...args, columns: ['id'] })))).toEqual(expected);
    expect(
      await lines(post('points?columns=id', new URLSearchParams({ catalog: 'stars', within, where, format: '' }))),
    ).toEqual(expected);

    const out = writeFile(`${engine}.vot`, '');
    const { stderr } = await skygraph(
      'export',
      'stars',
      '--db',
      database,
      '--within',
      within,
      '--where',
      where,
      '--columns',
      'id',
      '--out',
      out,
    );
    expect(stderr).toBe(`Wrote ${expected.length - 1} rows to ${out}.\n`);
    expect((await rowsOf(out)).map(String)).toEqual(expected.slice(1).sort());
  });

  it('a match and the nearest rows come with their separations', async () => {
    const rows = [
      { id: '=mine', ra: ROWS[1].ra, dec: ROWS[1].dec },
      { id: 'alone', ra: 300, dec: 0 },
    ];
    const input = { members: [{ rows }, { catalog: 'stars', role: 'MAY' }], by: { radiusArcsec: 1 } };
    const match = await lines(
      post('match', JSON.stringify({ input, columns: ['id_1', 'name_2', 'separation_2_arcsec'] })),
    );
    expect(match.sort()).toEqual(["'=mine,α 1,0.0", 'alone,,', 'id_1,name_2,separation_2_arcsec']);
    const nearest = await lines(
      get('nearest', { catalog: 'stars', to: { ra: 0, dec: 0.5 }, first: 2, columns: 'name,ra' }),
    );
    expect(nearest).toEqual([
      'name,ra,separation_arcsec',
      'α 0,0.0,0.0',
      expect.stringMatching(/^α 1,0.015625,453\.50/),
    ]);
  });

  if (engine !== 'sqlite') return;

  it('neighbors come as pairs, with no point beside itself', async () => {
    const within = { circle: { ra: ROWS[1].ra, dec: ROWS[1].dec, radiusArcsec: 1 } };
    const pairs = await lines(
      get('neighbors', { catalog: 'stars', radiusArcsec: 460, within, columns: 'name_1,name_2' }),
    );
    expect(pairs.sort()).toEqual(['name_1,name_2', 'α 1,α 0', 'α 1,α 2']);
  });

  it.each([
    ['Plé"iades\r\nX: 1', `filename="Pl__iades__X_ 1.csv"; filename*=UTF-8''Pl%C3%A9_iades__X_%201.csv`],
    ['../run.exe', `filename="_run.exe.csv"; filename*=UTF-8''_run.exe.csv`],
    ['m45.FIT', `filename="m45.FIT"; filename*=UTF-8''m45.FIT`],
  ])('the file name %j stays a name', async (filename, header) => {
    const reply = await get('points', { catalog: 'stars', within: CONE, filename });
    expect(reply.headers.get('content-disposition')).toBe(`attachment; ${header}`);
  });

  it.each([
    ['catalog=none', 'There is no catalog named "none"'],
    ['catalog=stars&wher={}', 'Did you mean "where"?'],
    ['catalog=stars&__proto__=1', 'Field "__proto__" is not defined'],
    ['catalog=stars&catalog=stars', 'is given twice'],
    ['catalog=stars&within=circle', 'within must be JSON'],
    ['catalog=stars&within={"circle":{"ra":"x"}}', 'within.circle.ra: Float cannot represent'],
    ['catalog=stars&columns=mga', 'has no column "mga"'],
    ['catalog=stars&format=constructor', 'csv, tsv, ecsv, votable, fits, parquet'],
    [`{"catalog":"stars","where":${'{"not":'.repeat(20_000)}{}${'}'.repeat(20_000)}}`, 'nested'],
  ])('bad request %# is refused, and is no file', async (body, message) => {
    const reply = await post('points', body);
    expect([reply.status, reply.headers.get('content-disposition')]).toEqual([400, null]);
    expect(((await reply.json()) as any).errors[0].message).toContain(message);
  });
});
