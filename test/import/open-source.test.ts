import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { SkygraphError } from '../../src/errors.js';
import { writeTable } from '../../src/formats/write-table.js';
import { seededRandom } from '../support/random.js';
import { ECSV, fileReaders, IPAC, MRT, SEXTRACTOR, VIZIER } from '../support/text-files.js';
import { vectorOf } from '../../src/table/build-vector.js';

const { readCatalog } = fileReaders();
const withIds = (ids: string[]) => `id,ra,dec\n${ids.map((id) => `${id},1.5,2.5\n`).join('')}`;

describe('ids', () => {
  test('plain integers are longs', async () => {
    expect((await readCatalog(withIds(['-3', '9223372036854775807']))).ids).toEqual([-3n, 2n ** 63n - 1n]);
  });

  test.each(['007', '+5', '-0', '9223372036854775808', '12.10', '1e3', 'NA', 'true'])(
    '%s stays as written',
    async (id) => {
      expect((await readCatalog(withIds(['1', id]))).ids).toEqual(['1', id]);
      expect((await readCatalog([withIds(['1']), withIds([id])])).ids).toEqual(['1', id]);
    },
  );

  test.each([
    [
      [1, 2],
      [1n, 2n],
    ],
    [
      [1, 2.5],
      ['1', '2.5'],
    ],
  ])('the doubles %j of a binary file', async (doubles, ids) => {
    const columns = ['id', 'ra', 'dec'].map((name) => ({ name, type: 'double' as const }));
    async function* batches() {
      yield { length: 2, vectors: [doubles, [1, 1], [2, 2]].map((values) => vectorOf({ type: 'double' }, values)) };
    }
    const chunks = [];
    for await (const chunk of writeTable({ columns, batches: batches() }, 'fits')) chunks.push(chunk);
    expect((await readCatalog(Buffer.concat(chunks))).ids).toEqual(ids);
  });

  test.each([[['1.2376E+018', '1.2377E+018']], [['1237649953859240000', '1237649953859250000']]])(
    '%j draw a warning',
    async (ids) => expect((await readCatalog(withIds(ids))).notices.join()).toContain('spreadsheet'),
  );

  test('a gap is a bad row only in a column that was named', async () => {
    expect((await readCatalog(withIds(['1', '']))).ids).toEqual([1n, null]);
    await expect(readCatalog(withIds(['1', '']), { id: 'id' })).rejects.toThrow(
      'a, line 3, column "id": the id is missing.',
    );
  });
});

describe('rows that are set aside', () => {
  const MIXED = 'name,ra,dec\na,1,2\n=b,,\nc,3,-9999\nd,4\ne,5,6\n';

  test('a bad row stops the reading, by file, line and column', async () => {
    await expect(readCatalog(['name,ra,dec\nz,0,0\n', MIXED])).rejects.toThrow(
      'b, line 4, column "dec": "-9999" is outside -90 to 90 degrees. Mend it, or set such rows aside with --skip-bad-rows.',
    );
  });

  test('each goes to the side file with its place and reason, and keeps its number', async () => {
    const { ids, numbers, notices, directory } = await readCatalog(MIXED, {}, true);
    expect([ids, numbers]).toEqual([
      ['a', 'e'],
      [1, 5],
    ]);
    expect(notices.at(-1)).toBe('Set aside 1 row with no position and 2 rows that could not be read, in side.csv.');
    expect(readFileSync(join(directory, 'side.csv'), 'utf8').replaceAll(`${directory}/`, '').split('\n')).toEqual([
      'name,ra,dec,set_aside_at,set_aside_because,set_aside_text',
      `'=b,,,"a, line 3",no position,`,
      'c,3,-9999,"a, line 4","column ""dec"": ""-9999"" is outside -90 to 90 degrees",',
      'd,4,,"a, line 5","the row has 2 fields, but the table has 3 columns","d,4"',
      '',
    ]);
  });

  test('the side file is made only when needed, and replaces nothing', async () => {
    expect(readdirSync((await readCatalog(withIds(['1']))).directory)).toEqual(['a']);
    const { directory, notices } = await readCatalog(MIXED, {}, true, 'a');
    expect(readFileSync(join(directory, 'a'), 'utf8')).toBe(MIXED);
    expect(notices.at(-1)).toMatch(/in a-2\.$/);
  });
});

test.each([
  ['a machine-readable table', MRT],
  ["VizieR's text", VIZIER],
  ['split columns with a signed zero', 'RAh,RAm,RAs,DEd,DEm,DEs\n1,30,0,-0,30,0\n23,0,36,45,0,36\n'],
])('positions of %s', async (_, content) => {
  const { ra, dec } = await readCatalog(content);
  expect([...ra, ...dec]).toEqual([22.5, 345.15, -0.5, 45.01].map((value) => expect.closeTo(value, 10)));
});

test("the frame of astropy's SkyCoord counts", async () => {
  const content = `# %ECSV 1.0\n# ---\n# datatype:\n# - {name: c.ra, datatype: float64}\n# - {name: c.dec, datatype: float64}
# meta: !!omap\n# - __serialized_columns__: {c: {frame: fk4}}\nc.ra c.dec\n1 2\n`;
  await expect(readCatalog(content)).rejects.toThrow('FK4 B1950');
  expect((await readCatalog(content.replace('fk4', 'icrs'))).dec).toEqual([2]);
  const galactic = content.replace('fk4', 'galactic').replaceAll('c.ra', 'c.l').replaceAll('c.dec', 'c.b');
  const stale = galactic.replaceAll('float64', 'float64, meta: {ucd: pos.eq.ra}').replace('1 2', '0 90');
  expect((await readCatalog(stale)).dec).toEqual([expect.closeTo(27.128, 3)]);
});

test.each([
  [23, 120, 'If it is in hours'],
  [6, 3, 'look like radians'],
  [359, 120, 'Id'],
  [2, 2, 'Id'],
])('an RA up to %d with %d of Dec ends with %j', async (ra, dec, notice) => {
  const rows = Array.from({ length: 11 }, (_, k) => `${k},${(ra * k) / 10},${(dec * (k - 5)) / 10}\n`);
  expect((await readCatalog(`id,ra,dec\n${rows.join('')}`)).notices.at(-1)).toContain(notice);
});

const CSV = 'Stars\nid;ra (h);dec;note;sigma_mas\n1;1,5;-00:30:00;"a;""b""";3\n2;NA;;c;\n3;2,25;+10:00:00;é;4\n';
const PIECES = ['"', '\n', '\r', ',', '|', '#', ' ', '\0', '-', '999999999', '[', '&a *a', '\xff', 'e999', '\t'];

test.each(Object.entries({ CSV, ECSV, IPAC, MRT, VIZIER, SEXTRACTOR }))(
  'damaged %s gives a clear error or valid rows',
  async (_, content) => {
    const random = seededRandom(content.length);
    const below = (limit: number) => Math.floor(random() * limit);
    const outcomes = new Set<string>();
    for (let trial = 0; trial < Number(process.env.MUTATIONS ?? 150); trial++) {
      let text = content;
      for (let edits = 1 + below(3); edits > 0; edits--) {
        const at = below(text.length);
        const rest = [
          PIECES[below(PIECES.length)] + text.slice(at + below(2)),
          text.slice(at + below(30)),
          text.slice(below(at)),
          '',
        ];
        text = text.slice(0, at) + rest[below(rest.length)];
      }
      const result = await readCatalog(Buffer.from(text, 'latin1'), {}, trial % 2 === 0).catch((error) => error);
      if (result instanceof Error)
        expect(result, `${result.stack} for ${JSON.stringify(text)}`).toBeInstanceOf(SkygraphError);
      else
        expect(result.ra.every((ra: number, k: number) => ra >= 0 && ra < 360 && Math.abs(result.dec[k]) <= 90)).toBe(
          true,
        );
      outcomes.add(result instanceof Error ? 'refused' : 'read');
    }
    expect(outcomes.size).toBe(2);
  },
);
