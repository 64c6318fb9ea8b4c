import { beforeAll, describe, expect, test } from 'vitest';
import { MATCH_OUTPUTS } from '../../src/federation/match/outputs.js';
import { decodeMatchCursor, matchPage, type Match } from '../../src/federation/match/page.js';
import { checkMatch, type MatchInput } from '../../src/federation/match/query.js';
import { MatchRun, type RunOptions } from '../../src/federation/match/run.js';
import { matchTable } from '../../src/federation/match/table.js';
import { zoneFloor } from '../../src/indexing/zones.js';
import type { Role } from '../../src/match/member.js';
import { circle, range } from '../../src/region/shapes.js';
import { bruteForceMatch, type Star } from '../support/brute-force-match.js';
import { inProcess, objectsOf, type InProcess } from '../support/in-process.js';
import { seededRandom } from '../support/random.js';
import { distance, near, offset, SEAMS } from '../support/sky.js';
import { ENGINES, newDatabase } from '../support/stack.js';

const ARCSEC = 1 / 3600;
const YEARS = 20;
const CLUMPS = [...SEAMS, { ra: 77, dec: zoneFloor(1777) }];

/** Stars crowded on the seams. Some have no error or a huge one, and some come from far away at great speed. */
function makeStars(seed: number, count: number, id: (k: number) => string): Star[] {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, k) => {
    const spot = near(CLUMPS[k % CLUMPS.length], 12 * ARCSEC, random);
    const sigma = k % 50 === 7 ? [null, 0, -1][k % 3] : k === 20 ? 9 : 10 ** (1.5 * random() - 1.5);
    if (k !== 32)
      return { id: id(k), ...spot, sigma, pmra: k % 11 ? 200 * random() - 100 : null, pmdec: 200 * random() - 100 };
    return { id: id(k), ...offset(spot, 0.5, 180), sigma, pmra: 0, pmdec: (0.5 * 3.6e6) / YEARS };
  });
}

const STARS: Record<string, Star[]> = {
  a: makeStars(1, 230, (k) => String(k * 7)),
  b: makeStars(2, 260, (k) => `b${k}`),
  c: makeStars(3, 150, (k) => String(2n ** 62n + BigInt(k))),
};
const CRITERIA = [{ radiusArcsec: 3 }, { maxChiSquare: 11 }, { minLog10Bayes: 6 }];
const keyOf = ({ members }: Match) => members.map((point) => point?.id ?? '-').join('|');

let gateway: InProcess;
beforeAll(async () => {
  gateway = await inProcess(await Promise.all([0, 1, 2].map((k) => newDatabase(ENGINES[k] ?? ENGINES.at(-1)!))));
  const flags = { sigma: 'sigma', pmra: 'pmra', pmdec: 'pmdec', epoch: '2000' };
  await Promise.all(Object.keys(STARS).map((name, into) => gateway.load(name, STARS[name], { ...flags, into })));
});

async function newRun(input: MatchInput, options?: RunOptions) {
  const session = gateway.session();
  return new MatchRun(session, await checkMatch(input, session), options);
}

async function keysOf(input: MatchInput, options?: RunOptions, first = 1e6) {
  const keys: string[] = [];
  for (let page; page?.hasNextPage !== false;) {
    const run = await newRun(input, options);
    page = await matchPage(run, first, page?.endCursor ? decodeMatchCursor(run.query, page.endCursor) : undefined);
    keys.push(...page.nodes.map(keyOf));
  }
  return keys;
}

describe.each([
  ['a b', 'ALL'],
  ['b a', 'ONE_TO_ONE'],
  ['c b:MAY', 'ONE_TO_ONE'],
  ['b b', 'BEST'],
  ['a c:NOT', 'ALL'],
  ['a b c', 'ALL'],
  ['c a:MAY b', 'BEST'],
  ['b c a:NOT', 'ALL'],
  ['a b:MAY c:MAY', 'ALL'],
] as const)('%s, %s', (words, find) => {
  const members = words.split(' ').map((word) => ({ catalog: word[0], role: (word.slice(2) || 'MUST') as Role }));

  test.each(CRITERIA)('every plan equals brute force by %o', async (by) => {
    const trial = words.length + CRITERIA.indexOf(by);
    const years = trial % 2 ? YEARS : undefined;
    const [centre, radius] = [{ ra: 0, dec: 90 }, 90];
    const within = trial % 3 === 0 ? (star: Star) => distance(centre, star) <= radius : undefined;
    const input = {
      members,
      by,
      find,
      epoch: years && 2000 + years,
      region: within && circle(centre.ra, centre.dec, radius),
    };
    const definition = {
      members: members.map(({ catalog, role }) => ({ stars: STARS[catalog], role })),
      by,
      find,
      years,
      within,
    };
    const expected = bruteForceMatch({ ...definition, widest: 120 * ARCSEC });
    expect(expected.length).toBeGreaterThan(10);

    const planned = await keysOf(input, {}, Math.ceil(expected.length / 4));
    expect(planned.toSorted()).toEqual(expected);
    expect(await (await newRun(input)).count()).toBe(expected.length);
    for (const firstMember of [...members.keys()].filter((k) => members[k].role === 'MUST')) {
      for (const method of ['SWEEP', 'PROBE'] as const) {
        expect(await keysOf(input, { firstMember, method, stripRows: method === 'SWEEP' ? 40 : 100 })).toEqual(planned);
      }
    }
  });
});

test.each(['ALL', 'BEST'] as const)(
  '%s matches within tiles, or within zones, add up to those of the whole sky',
  async (find) => {
    const input = { members: [{ catalog: 'a' }, { catalog: 'b' }], by: { radiusArcsec: 4 }, find };
    const tiles = [
      [0, 90],
      [90, 360],
    ].flatMap(([west, east]) => [range(west, east, -90, 0), range(west, east, 0, 90)]);
    const whole = await keysOf(input);
    expect((await Promise.all(tiles.map((region) => keysOf({ ...input, region })))).flat().sort()).toEqual(
      whole.toSorted(),
    );
    const halves = [
      { first: 0, last: 1349 },
      { first: 1350, last: 2699 },
    ];
    expect((await Promise.all(halves.map((zones) => keysOf(input, { zones })))).flat()).toEqual(whole);
  },
);

test('a chain of ever better pairs is followed out of its strip', async () => {
  // The best pair is at the far end, and it decides every other pair all the way back.
  const decs = Array.from({ length: 61 }, (_, k) => 0.05 * k - 0.0002 * k * k);
  const [even, odd] = [0, 1].map((parity) =>
    decs.flatMap((dec, k) => (k % 2 === parity ? [{ id: `${k}`, ra: 0, dec }] : [])),
  );
  const input = { members: [{ rows: even }, { rows: odd }], by: { radiusArcsec: 190 }, find: 'ONE_TO_ONE' } as const;
  expect(await keysOf(input, { stripRows: 1 })).toEqual(odd.map(({ id }) => `${Number(id) + 1}|${id}`));
});

test('ids break ties byte for byte', async () => {
  const rows = ['9', '10', 'a'].map((id) => ({ id, ra: 1, dec: 1 }));
  const input = { members: [{ rows }, { rows }], by: { radiusArcsec: 0 } };
  expect(await keysOf({ ...input, find: 'BEST' })).toEqual(['10|10', '9|10', 'a|10']);
  expect(await keysOf({ ...input, find: 'ONE_TO_ONE' })).toEqual(['10|10', '9|9', 'a|a']);
});

test('rows without a usable error are counted once', async () => {
  const run = await newRun(
    { members: [{ catalog: 'a', sigmaArcsec: 5 }, { catalog: 'b' }], by: { maxChiSquare: 30 } },
    { stripRows: 40 },
  );
  await run.count();
  expect(run.rowsWithoutErrors).toBe(STARS.b.filter(({ sigma }) => !(sigma! > 0)).length);
});

test.each([0, 1])('parts led by member %d count each row without an error in one of them', async (firstMember) => {
  // Zone 1350 begins at the equator. The only anchor near `across` is in the other part.
  const anchors = [
    { id: 'south', ra: 10, dec: -ARCSEC, sigmaArcsec: 1 },
    { id: 'south too', ra: 20, dec: -ARCSEC, sigmaArcsec: 1 },
    { id: 'north', ra: 20, dec: ARCSEC, sigmaArcsec: 1 },
  ];
  const others = [
    { id: 'across', ra: 10, dec: ARCSEC, sigma: null },
    { id: 'between', ra: 20, dec: 0, sigma: null },
    { id: 'weighed', ra: 20, dec: 0, sigma: 1 },
  ];
  await gateway.load(`edge${firstMember}`, others, { sigma: 'sigma' });
  const members = [{ rows: anchors }, { catalog: `edge${firstMember}` }];
  for (const find of ['ALL', 'ONE_TO_ONE'] as const) {
    let sum = 0;
    for (const zones of [
      { first: 0, last: 1349 },
      { first: 1350, last: 2699 },
    ]) {
      const run = await newRun({ members, by: { maxChiSquare: 9 }, find }, { zones, firstMember, method: 'PROBE' });
      await run.count();
      sum += run.rowsWithoutErrors;
    }
    expect(sum).toBe(2);
  }
});

test('the table has each member, with gaps where one is absent', async () => {
  const input = { members: [{ catalog: 'a' }, { catalog: 'b', role: 'MAY' }], by: { radiusArcsec: 2 } } as const;
  const rows = await objectsOf(matchTable(await newRun(input)));
  expect(rows.map((row) => `${row.id_1}|${row.id_2 ?? '-'}`)).toEqual(await keysOf(input));
  for (const row of rows) {
    const [a, b] = [STARS.a.find(({ id }) => id === `${row.id_1}`)!, STARS.b.find(({ id }) => id === row.id_2)];
    expect([row.pmdec_1, row.pmdec_2]).toEqual([a.pmdec, b?.pmdec ?? null]);
    expect(row.separation_2_arcsec).toEqual(b ? expect.closeTo(distance(a, b) * 3600, 6) : null);
  }
});

test.each(CRITERIA)('pages and the table give the same figures by %o', async (by) => {
  const members = [{ catalog: 'a' }, { catalog: 'b', role: 'MAY' }, { catalog: 'c', sigmaArcsec: 0.5 }] as const;
  const input = { members, by, epoch: 2000 + YEARS };
  const rows = await objectsOf(matchTable(await newRun(input)));
  expect(rows.length).toBeGreaterThan(10);
  const paged: unknown[] = [];
  for (let page; page?.hasNextPage !== false;) {
    const run = await newRun(input, { stripRows: 100 });
    const after = page?.endCursor ? decodeMatchCursor(run.query, page.endCursor) : undefined;
    page = await matchPage(run, Math.ceil(rows.length / 3), after);
    for (const { figures, index } of page.nodes) {
      paged.push(Object.values(MATCH_OUTPUTS).map(({ field }) => field(figures, index)));
    }
  }
  expect(paged).toEqual(
    rows.map((row) => [
      [0, row.separation_2_arcsec, row.separation_3_arcsec],
      { ra: row.match_ra, dec: row.match_dec },
      row.chi_square,
      row.log10_bayes,
    ]),
  );
});

test('an unknown criterion or selection is refused', async () => {
  const input = { members: [{ catalog: 'a' }, { catalog: 'b' }], by: { radiusArcsec: 1 } };
  await expect(newRun({ ...input, by: { radius: 1 } as any })).rejects.toThrow('Give exactly one of');
  await expect(newRun({ ...input, find: 'best' as any })).rejects.toThrow('find must be one of ALL, BEST, ONE_TO_ONE');
});

describe('against a large catalog', () => {
  const random = seededRandom(8);
  const field = Array.from({ length: 40_000 }, (_, k) => ({
    id: `${k}`,
    ...near({ ra: 100, dec: 10 }, 2.5, random),
    pmra: k === 9 ? 300_000 : 5,
    pmdec: 5,
  }));
  const rows = field.slice(100, 200).map(({ id, ra, dec }) => ({ id, ra, dec }));
  beforeAll(
    async () => void (await gateway.load('field', field, { pmra: 'pmra', pmdec: 'pmdec', epoch: '2000', into: 1 })),
  );

  test.each([0, 1])(
    '100 rows as member %d lead the plan, and probe for about as many, despite a very fast star',
    async (index) => {
      const members = index === 0 ? [{ rows }, { catalog: 'field' }] : [{ catalog: 'field' }, { rows }];
      const run = await newRun({ members, by: { radiusArcsec: 1 }, epoch: 2020 });
      expect((await matchPage(run, 1000)).nodes).toHaveLength(100);
      expect(run.steps).toMatchObject([
        { member: index, estimatedRows: 100 },
        { catalog: 'field', estimatedRows: 40_000, methods: ['PROBE'] },
      ]);
      expect(run.steps[1].rowsExamined).toBeLessThan(130);
    },
  );

  test('a large member is swept, and a page reads only some of it', async () => {
    const run = await newRun({ members: [{ catalog: 'field' }, { catalog: 'field' }], by: { radiusArcsec: 1 } });
    await matchPage(run, 100);
    expect(run.steps.map(({ methods }) => methods)).toEqual([['SWEEP'], ['SWEEP']]);
    expect(run.context.rowsExamined).toBeLessThan(8000);
  });
});
