// The largest requests that the default limits allow, through each door, and the catalogs that they ask about.
import { readFileSync } from 'node:fs';
import { OUTPUT_FORMAT_NAMES } from '../../src/formats/write-table.js';
import { seededRandom } from '../../test/support/random.js';

export interface Call {
  readonly path: string;
  readonly type?: string;
  readonly body?: Buffer;
}

const random = seededRandom(1);
const list = <T>(length: number, item: (k: number) => T): T[] => Array.from({ length }, (_, k) => item(k));
const rows = list(120_000, (id) => ({ id, ra: 10 + 10 * random(), dec: 10 * random() - 5 }));
const columns = list(500, (k) => `c${k}`);

export const CATALOGS = {
  field: () => `id,ra,dec,mag\n${rows.map(({ id, ra, dec }) => `${id},${ra},${dec},${id + 0.5}\n`).join('')}`,
  wide: () =>
    `id,ra,dec,${columns.join()}\n` +
    list(5500, (id) => `${id},${rows[id].ra},${rows[id].dec},${columns.map(() => random().toFixed(6))}\n`).join(''),
};

const json = (path: string, value: object): Call => ({
  path,
  type: 'application/json',
  body: Buffer.from(JSON.stringify(value)),
});

export const graphql = (query: string, variables?: object): Call => json('/graphql', { query, variables });

function tap(query: string, upload?: string): Call {
  const parts = { LANG: 'ADQL', QUERY: query, ...(upload && { UPLOAD: 'mine,param:table', table: upload }) };
  const body = Object.entries(parts).map(
    ([name, value]) => `--part\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`,
  );
  return {
    path: '/tap/sync',
    type: 'multipart/form-data; boundary=part',
    body: Buffer.from(`${body.join('')}--part--\r\n`),
  };
}

/** A wavy ring. It is another each time, so that the cache does not answer. */
function ring(corners: number, ra = 15): { ra: number; dec: number }[] {
  const size = 4 + random() / 100;
  return list(corners, (k) => {
    const angle = (2 * Math.PI * k) / corners;
    const radius = size + 0.2 * Math.sin(50 * angle);
    return { ra: +(ra + radius * Math.cos(angle)).toFixed(6), dec: +(radius * Math.sin(angle)).toFixed(6) };
  });
}

/** Scattered cells of order 11, over the whole sky. */
function cells(count: number): string {
  const step = Math.floor((12 * 4 ** 11) / count);
  return `11/${list(count, (k) => k * step + Math.floor(random() * (step - 1))).join(' ')}`;
}

const polygon = (ra?: number): object => ({ polygon: ring(100_000, ra) });
const flat = (corners: number): number[] => ring(corners).flatMap(({ ra, dec }) => [ra, dec]);
const circles = (count: number, radiusArcsec: number): object => ({
  union: rows.slice(0, count).map(({ ra, dec }) => ({ circle: { ra, dec, radiusArcsec: radiusArcsec + random() } })),
});
const moc = (): object => ({ moc: process.env.MOC ? readFileSync(process.env.MOC, 'utf8') : cells(200_000) });

const search = (within: object, more = ''): Call =>
  graphql(`query ($within: RegionInput) { points(catalog: "field", within: $within ${more}) { totalCount } }`, {
    within,
  });
const algebra = (of: object, fields: string): Call =>
  graphql(`query ($of: RegionInput!) { region(of: $of) { ${fields} } }`, { of });
const save = (regions: object[]): Call =>
  graphql('mutation ($regions: [NamedRegionInput!]!) { saveRegions(collection: "saved", regions: $regions) }', {
    regions: regions.map((region, k) => ({ name: `r${k}`, region })),
  });
const page = (catalog: string, first: number, fields: string): Call =>
  graphql(`{ points(catalog: "${catalog}", first: ${first}) { nodes { ${fields} } } }`);
const matches = (catalog: string, first: number, fields: string): Call =>
  graphql(`{ crossMatch(first: ${first}, input: { by: { radiusArcsec: 1 }, members: [
    { catalog: "${catalog}", sigmaArcsec: 0.1 }, { catalog: "field", sigmaArcsec: 0.1 }] }) { nodes { ${fields} } } }`);
const pairs = (fields: string): Call =>
  graphql(`{ neighbors(catalog: "field", radiusArcsec: 60, first: 100000) { nodes { ${fields} } } }`);
const inline = (): object => ({
  members: [{ rows: rows.slice(0, 100_000) }, { catalog: 'field' }],
  by: { radiusArcsec: 1 },
});
const votable = (): string =>
  '<VOTABLE><RESOURCE><TABLE><FIELD name="id" datatype="long"/><FIELD name="ra" datatype="double"/>' +
  '<FIELD name="dec" datatype="double"/><DATA><TABLEDATA>' +
  list(100_000, (k) => `<TR><TD>${k}</TD><TD>${rows[k].ra}</TD><TD>${rows[k].dec}</TD></TR>`).join('') +
  '</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>';
const startPoints = (catalog: string, within?: object): Call =>
  graphql(`mutation ($within: RegionInput) { job: startPoints(catalog: "${catalog}", within: $within) { id } }`, {
    within,
  });

const MAG = 'float(column: "mag")';
const CIRCLE = '{ circle: { ra: 19, dec: 0, radiusArcsec: 3600 } }';

export const REQUESTS: Record<string, () => Call> = {
  'Body: 32 MiB of JSON': () => graphql('{ __typename }', { unused: list(1_300_000, (k) => ({ a: k, b: 'text' })) }),
  'Body: 32 MiB in one string': () => graphql('{ __typename }', { unused: 'x'.repeat(33_000_000) }),
  'Body: 200,000 tokens of query': () =>
    graphql(`{ region(of: { polygon: ${JSON.stringify(ring(24_900)).replaceAll('"', '')} }) { isEmpty } }`),
  'Body: 100,000 inline rows': () =>
    graphql('query ($input: CrossMatchInput!) { crossMatch(input: $input) { totalCount } }', { input: inline() }),

  'Page: 5,500 by 500, values': () => page('wide', 5500, 'values'),
  'Page: 5,500 by 500, aliases': () =>
    page('wide', 5500, columns.map((name) => `${name}: float(column: "${name}")`).join(' ')),
  'Page: 5,000 wide matches': () => matches('wide', 5000, 'members { values }'),
  'Page: 100,000 points': () => page('field', 100_000, `id ra dec ${MAG} position { htmId(level: 20) }`),
  'Page: 100,000 points with neighbors': () =>
    page('field', 100_000, 'id neighbors(radiusArcsec: 30) { point { id } }'),
  'Page: 100,000 matches': () =>
    matches('field', 100_000, 'members { id ra dec } separationsArcsec chiSquare log10Bayes position { ra dec }'),
  'Page: 100,000 matches with a column': () => matches('field', 100_000, `members { id ra dec ${MAG} }`),
  'Page: 100,000 pairs': () => pairs('point { id ra dec } neighbor { id ra dec } separationArcsec'),
  'Page: 100,000 pairs with a column': () => pairs(`point { id } neighbor { id ${MAG} } separationArcsec`),
  'Page: 100,000 nearest': () =>
    graphql('{ nearest(catalog: "field", to: { ra: 15, dec: 0 }, first: 100000) { point { id ra dec } } }'),

  'Search: 100,000 corners': () => search(polygon()),
  'Search: 100,000 corners by HTM': () => search(polygon(), 'index: HTM'),
  'Search: 100,000 corners as STC-S': () => search({ stcs: `POLYGON ICRS ${flat(100_000).join(' ')}` }),
  'Search: 9 polygons of 100,000': () => search({ union: list(9, (k) => polygon(15 + 10 * k)) }),
  'Search: 100,000 circles': () => search(circles(100_000, 20)),
  'Search: survey MOC': () => search(moc()),
  'Search: MOC of 1,000,000 cells': () => search({ moc: cells(1_000_000) }),

  'Algebra: area of 100,000 corners': () => algebra(polygon(), 'areaSqDeg'),
  'Algebra: outline of 100,000 corners': () => algebra(polygon(), 'outline { ra dec }'),
  'Algebra: text and convexes': () => algebra({ polygon: ring(5000) }, 'text convexes { halfSpaces { x y z d } }'),
  'Algebra: union of 2,000 circles': () => algebra(circles(2000, 900), 'areaSqDeg'),
  'Algebra: intersection': () => algebra({ intersection: [polygon(), polygon(16)] }, 'areaSqDeg'),
  'Algebra: buffer': () => algebra({ buffer: { region: { polygon: ring(20_000) }, arcsec: 10 } }, 'isEmpty'),
  'Algebra: relations': () =>
    algebra(polygon(), `overlaps(other: ${CIRCLE}) covers(other: ${CIRCLE}) contains(point: { ra: 15, dec: 0 })`),
  'Algebra: fine MOC and HTM cover': () =>
    algebra(circles(1, 36_000), 'moc(order: 15) htmCover(maxRanges: 10000) { start end }'),
  'Algebra: survey MOC': () => algebra(moc(), `areaSqDeg moc(order: 11) overlaps(other: ${CIRCLE})`),

  'Stored: save 20,000 circles': () =>
    save(rows.slice(0, 20_000).map(({ ra, dec }) => ({ circle: { ra, dec, radiusArcsec: 10 } }))),
  'Stored: save a polygon and a MOC': () => save([polygon(), moc()]),
  'Stored: search within them': () =>
    search({ union: list(2, (k) => ({ stored: { collection: 'saved', name: `r${k}` } })) }),
  'Stored: those that overlap': () =>
    graphql(`{ regions(collection: "saved", overlapping: ${CIRCLE}) { totalCount } }`),
  'Stored: regions of 50,000 points': () => page('field', 50_000, 'regions(collection: "saved") { name }'),

  'Coverage: order 24': () => ({ path: '/coverage/field?order=24' }),
  'Coverage: 100,000 cell counts': () => graphql('{ catalog(name: "field") { cellCounts(order: 10) { cell count } } }'),

  ...Object.fromEntries(
    OUTPUT_FORMAT_NAMES.map((format) => [
      `Download: wide ${format}`,
      () => ({ path: `/download/points?catalog=wide&format=${format}` }),
    ]),
  ),
  'Download: wide match': () =>
    json('/download/match', {
      input: { members: [{ catalog: 'wide' }, { catalog: 'field' }], by: { radiusArcsec: 1 } },
    }),
  'Download: wide nearest': () => json('/download/nearest', { catalog: 'wide', to: { ra: 15, dec: 0 }, first: 5500 }),
  'Download: 100,000 inline rows': () => json('/download/match', { input: inline() }),

  'VO: cone of 100,000 rows': () => ({ path: '/scs/field?RA=15&DEC=0&SR=5' }),
  'VO: wide cone': () => ({ path: '/scs/wide?RA=15&DEC=0&SR=10&VERB=3' }),
  'VO: wide TAP result': () => tap('SELECT * FROM wide'),
  'VO: wide TAP sort': () => tap('SELECT * FROM wide ORDER BY c1'),
  'VO: upload of 100,000 rows': () =>
    tap(
      'SELECT TOP 100000 m.id, f.mag FROM TAP_UPLOAD.mine m JOIN field f ON DISTANCE(m.ra, m.dec, f.ra, f.dec) < 0.0003',
      votable(),
    ),
  'VO: ADQL polygon': () =>
    tap(`SELECT COUNT(*) FROM field WHERE 1 = CONTAINS(POINT(ra, dec), POLYGON(${flat(100_000).join()}))`),

  'Job: wide search': () => startPoints('wide'),
  'Job: 100,000 corners': () => startPoints('field', polygon()),
  'Job: survey MOC': () => startPoints('field', moc()),
  'Job: 100,000 inline rows': () =>
    graphql('mutation ($input: CrossMatchInput!) { job: startCrossMatch(input: $input) { id } }', { input: inline() }),
};
