// What archives send, read through the registry.
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Registry } from '../../../src/catalog/registry.js';
import { REMOTES } from '../../../src/catalog/remote/config.js';
import { probeSpans } from '../../../src/match/windows.js';
import { packagePath } from '../../../src/package-root.js';
import { loadSettings } from '../../../src/gateway/settings.js';
import { QueryContext } from '../../../src/query-context.js';
import { writeFile } from '../../support/stack.js';
import { votable } from '../../support/vo.js';
import { startProxy } from './proxy.js';

const TYPES = { id: 'char', ra: 'double', dec: 'double' };
const EMPTY = votable(TYPES, []);
const NO_TABLE = '<VOTABLE><RESOURCE/></VOTABLE>';
const REAL = packagePath('../shared/data/formats');

/** The ids near a place, from a service that gives `sample` when asked for its columns or about RA 100, and else `reply`. */
async function idsFrom(sample: string, reply: string, [ra, dec] = [10, 20], keys = {}) {
  const proxy = await startProxy();
  proxy.behaviour = ({ request }) => (/MAXREC=1$|[?&]RA=100\b/.test(request.url!) ? sample : reply);
  const registry = new Registry([], REMOTES.parse([{ name: 'far', cone: proxy.url, retries: 0, ...keys }]));
  const circles = { ra: Float64Array.of(ra), dec: Float64Array.of(dec), radius: 0.1 };
  const request = { spans: probeSpans(circles), circles, method: 'PROBE', ids: true, fields: [] } as const;
  return [...(await (await registry.find('far'))!.positions(request, new QueryContext())).ids!];
}

const at = (id: string, ra: unknown = 10) => ({ id, ra, dec: 20 });

test('a row with no position is no point', async () => {
  expect(await idsFrom(EMPTY, votable(TYPES, [at('b'), at('c', ''), at('a')]))).toEqual(['a', 'b']);
});

test('a reply with no table is empty only from a service that sends no empty tables', async () => {
  expect(await idsFrom(votable(TYPES, [at('a', 100)]), NO_TABLE)).toEqual([]);
  await expect(idsFrom(EMPTY, NO_TABLE)).rejects.toThrow('sent no table');
});

test.each([
  ['a page of HTML', '<html><body>Down for maintenance</body></html>', 'is not a VOTable'],
  ['nothing', '', 'is not a VOTable'],
  ['a repeated id', votable(TYPES, [at('a'), at('a')]), 'missing or repeated'],
  ['a missing id', votable(TYPES, [at('')]), 'missing or repeated'],
  ['a position that is no number', votable(TYPES, [at('a', 'ten')]), 'malformed'],
  ['other columns', votable({ ...TYPES, id: 'long' }, [at('1')]), 'columns have changed'],
  [
    'an error after its rows',
    votable(TYPES, [at('a')]).replace('</TABLE>', '</TABLE><INFO name="QUERY_STATUS" value="ERROR">Lost</INFO>'),
    'reports an error',
  ],
])('%s is a failure', async (_, reply, reason) => {
  await expect(idsFrom(EMPTY, reply)).rejects.toMatchObject({
    code: 'CATALOG_UNAVAILABLE',
    message: expect.stringMatching(new RegExp(`"far".*${reason}`)),
  });
});

test('a table with no id, or with positions in other units, is refused', async () => {
  const nameless = votable({ ra: 'double', dec: 'double' }, []);
  await expect(idsFrom(nameless, nameless)).rejects.toThrow('must name its id');
  const radians = EMPTY.replaceAll('datatype="double"', 'datatype="double" unit="rad"');
  await expect(idsFrom(radians, radians)).rejects.toThrow('are not ICRS degrees');
});

describe.skipIf(!existsSync(REAL))('real replies', () => {
  const real = (name: string) => readFileSync(`${REAL}/${name}`, 'utf8');

  test.each(['irsa_error', 'ned_error', 'scs_error', 'tap_error_small', 'vizier_error'])('%s fails', async (name) => {
    await expect(idsFrom(EMPTY, real(`${name}.xml`))).rejects.toThrow('its service reports an error');
  });

  test.each(['simbad_overflow', 'tap_overflow_small'])('%s is not taken for an answer', async (name) => {
    await expect(idsFrom(EMPTY, real(`${name}.xml`))).rejects.toThrow('cuts its reply short');
  });

  test.each(['irsa_cone', 'irsa_m31_old'])('the ids of %s are its designations', async (name) => {
    const reply = real(`${name}.xml`);
    const ids = await idsFrom(reply, reply, [10.684, 41.269]);
    expect(ids).toHaveLength(reply.split('<TR>').length - 1);
    expect(ids).toContain('00424433+4116085');
  });

  test("NED's objects are found", async () => {
    const reply = real('ned_near_position.xml');
    expect(await idsFrom(reply, reply, [83.822083, -5.391111])).toHaveLength(reply.split('<TR>').length - 1);
  });
});

describe('the config file', () => {
  const cone = { name: 'far', cone: 'http://me:hunter2@127.0.0.1/scs' };
  const load = (remotes: object[]) => loadSettings({ config: writeFile('c.json', JSON.stringify({ remotes })) }, {});

  test('is the only source of remotes', () => {
    expect(load([cone]).remotes).toMatchObject([cone]);
    expect(loadSettings({ remotes: [cone] }, { SKYGRAPH_REMOTES: JSON.stringify([cone]) }).remotes).toEqual([]);
  });

  test.each([
    ['II/246/out', '"II/246/out"'],
    ['J/A+A/590/A1.2/table1', '"J/A+A/590/A1.2/table1"'],
    ['viz7.II/246/out', 'viz7."II/246/out"'],
    ['2mass.psc', '"2mass".psc'],
    ['"II/246/out"', '"II/246/out"'],
    ['gaiadr3.gaia_source', 'gaiadr3.gaia_source'],
    ['a."b.""c"', 'a."b.""c"'],
  ])('writes the table %s as %s', (table, adql) => {
    expect(load([{ name: 'far', tap: cone.cone, table }]).remotes[0].table).toBe(adql);
  });

  test.each([
    [[{ name: 'far', tap: cone.cone, table: '"II/246/out' }], 'remotes.0.table: it must be a table name'],
    [[{ ...cone, redirectHosts: ['http://127.0.0.1/'] }], 'remotes.0.redirectHosts.0: it must be a host, or host:port'],
    [[cone, cone], 'remotes: two of them have the same name'],
    [[{ name: 'far' }], 'remotes.0: give either cone or tap'],
    [[{ name: 'far', tap: cone.cone }], 'remotes.0: tap and table go together'],
    [[{ name: 'far', cone: 'stars.xml' }], 'remotes.0.cone: it must be an http or https address'],
    [[{ ...cone, epochRange: [2016, 2000] }], 'remotes.0.epochRange: the least must come first'],
  ])('refuses %j', (remotes, message) => expect(() => load(remotes)).toThrow(message));
});
