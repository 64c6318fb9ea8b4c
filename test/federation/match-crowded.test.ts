// Matches in clusters, which are far denser than the catalogs' densities by the degree can tell.
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { matchJob } from '../../src/jobs/match-job.js';
import { matchPage } from '../../src/federation/match/page.js';
import { checkMatch, type MatchInput } from '../../src/federation/match/query.js';
import { MatchRun, type RunOptions } from '../../src/federation/match/run.js';
import { RequestQuota } from '../../src/federation/request-quota.js';
import { NeighborSearch } from '../../src/federation/neighbors/search.js';
import { Session } from '../../src/federation/session.js';
import type { Find } from '../../src/match/criterion.js';
import type { Role } from '../../src/match/member.js';
import { bruteForceMatch, type Star } from '../support/brute-force-match.js';
import { inProcess, objectsOf, type InProcess } from '../support/in-process.js';
import { seededRandom } from '../support/random.js';
import { near, offset, SEAMS, type Spot } from '../support/sky.js';
import { newDatabase } from '../support/stack.js';

const ARCSEC = 1 / 3600;
/** On the edge of two zones. */
const CENTRE = { ra: 50.5, dec: 20.4 };
const ROWS = 600;

function clump(seed: number, count: number, arcsec: number, sigma = 1, centre: Spot = CENTRE): Star[] {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, k) => ({
    id: `${1000 * seed + k}`,
    ...near(centre, arcsec * ARCSEC, random),
    sigma,
  }));
}

const inline = (stars: Star[], role: string = 'MUST') => ({
  role: role as Role,
  rows: stars.map(({ id, ra, dec, sigma }) => ({ id, ra, dec, sigmaArcsec: sigma })),
});

let gateway: InProcess;
beforeAll(async () => {
  gateway = await inProcess([await newDatabase('sqlite')]);
  await gateway.load('cluster', clump(1, ROWS, 5));
});

async function newRun(input: MatchInput, session = gateway.session(), options?: RunOptions) {
  return new MatchRun(session, await checkMatch(input, session), options);
}

async function keysOf(run: MatchRun, first = Infinity) {
  const { nodes } = await matchPage(run, first);
  return nodes.map(({ members }) => members.map((point) => point?.id ?? '-').join('|')).sort();
}

describe('the limit on pairs', () => {
  const members = [{ catalog: 'cluster' }, { catalog: 'cluster' }];
  const everyPair = (find: Find) => ({ members, by: { radiusArcsec: 11 }, find });
  const limited = (maxPairs: number, admit = () => {}) =>
    new Session(gateway, undefined, new RequestQuota({ ...gateway.limits, maxPairs }, admit));
  const TOO_MANY = { code: 'LIMIT_EXCEEDED', message: expect.stringMatching(/more than the [\d,]+ pairs/) };

  test.each([
    ['ALL', ROWS * ROWS],
    ['BEST', ROWS * ROWS],
    ['ONE_TO_ONE', ROWS + 20 * ROWS * (ROWS - 1)],
  ] as const)('counts each real pair of %s once, over a page and a count in strips', async (find, cost) => {
    const run = await newRun(everyPair(find), limited(cost), { stripRows: 1 });
    await matchPage(run, 1000);
    expect(await run.count()).toBe(find === 'ALL' ? ROWS * ROWS : ROWS);
    const refused = () => newRun(everyPair(find), limited(cost - 1), { stripRows: 1 });
    await expect((await refused()).count()).rejects.toMatchObject(TOO_MANY);
    await expect(async () => {
      for await (const batch of (await refused()).batches()) void batch;
    }).rejects.toMatchObject(TOO_MANY);
  });

  test('counts no pair again when a margin grows', async () => {
    const decs = Array.from({ length: 61 }, (_, k) => 0.05 * k - 0.0002 * k * k);
    const chain = [0, 1].map((parity) => ({
      rows: decs.flatMap((dec, k) => (k % 2 === parity ? [{ id: `${k}`, ra: 0, dec }] : [])),
    }));
    const input = { members: chain, by: { radiusArcsec: 182 }, find: 'ONE_TO_ONE' } as const;
    // Of 31 anchors, all but the two at the ends have a second pair.
    const count = async (maxPairs: number) => (await newRun(input, limited(maxPairs), { stripRows: 1 })).count();
    expect(await count(31 + 20 * 29)).toBe(30);
    await expect(count(30 + 20 * 29)).rejects.toMatchObject(TOO_MANY);
  });

  test('charges a page only for the anchors that it comes to', async () => {
    expect(await keysOf(await newRun(everyPair('BEST'), limited((ROWS * ROWS) / 10)), 5)).toHaveLength(5);
  });

  test('holds for neighbors and for jobs', async () => {
    const session = limited(1e5);
    const search = new NeighborSearch(session, { catalog: await session.catalog('cluster'), radiusArcsec: 11 });
    await expect(search.count()).rejects.toMatchObject(TOO_MANY);
    const strict = new Session({ ...gateway, limits: { ...gateway.limits, maxPairs: 100 } });
    const request = { input: everyPair('BEST') };
    const [part] = await matchJob.split(request, strict);
    await expect(objectsOf(await matchJob.produce(request, part, strict))).rejects.toMatchObject({
      message: expect.stringMatching(/more than.*the command line/),
    });
  });

  test('makes a request heavy by its real pairs', async () => {
    const admit = vi.fn();
    await (await newRun({ ...everyPair('ONE_TO_ONE'), by: { radiusArcsec: 0.1 } }, limited(1e9, admit))).count();
    expect(admit).not.toHaveBeenCalled();
    await (await newRun(everyPair('ONE_TO_ONE'), limited(1e9, admit))).count();
    expect(admit).toHaveBeenCalled();
  });
});

describe('ONE_TO_ONE equals brute force', () => {
  const aside = offset(CENTRE, 20 * ARCSEC, 10);
  const piled = (count: number) => {
    const spots = clump(9, 4, 3);
    return Array.from({ length: count }, (_, k) => ({ ...spots[k % 4], id: `${k}` }));
  };
  test.each([
    ['in a cluster', clump(2, 200, 30), clump(3, 150, 30), { radiusArcsec: 12 }],
    ['when all anchors want the same partners', clump(2, 200, 0.5), clump(3, 190, 5, 1, aside), { radiusArcsec: 30 }],
    ['when most pairs tie', piled(90), piled(70), { radiusArcsec: 10 }],
    ['by chi-square', clump(2, 150, 20, 2), [...clump(3, 100, 20, 0.2), ...clump(4, 50, 20, 3)], { maxChiSquare: 9 }],
    ['by Bayes', [...clump(2, 99, 20, 0.5), ...clump(4, 50, 20, 3)], clump(3, 200, 20, 1), { minLog10Bayes: 7 }],
  ])('%s', async (_, anchors, others, by) => {
    const members = [
      { stars: anchors, role: 'MUST' },
      { stars: others, role: 'MAY' },
    ];
    const expected = bruteForceMatch({ members, by, find: 'ONE_TO_ONE', widest: 1 });
    const input = { members: members.map(({ stars, role }) => inline(stars, role)), by, find: 'ONE_TO_ONE' } as const;
    expect(await keysOf(await newRun(input))).toEqual(expected);
    expect(await keysOf(await newRun(input, undefined, { stripRows: 1 }))).toEqual(expected);
  });
});

describe('combinations', () => {
  const anchor = [{ id: 'anchor', ...CENTRE, sigma: 0.1 }];
  const elsewhere = clump(8, 3, 1e4, 30, { ra: 200, dec: -40 });
  const counterpart = { id: 'true', ...offset(CENTRE, 0.05 * ARCSEC, 0), sigma: 0.1 };
  const decoys = (seed: number) => clump(seed, 130, 0.1, 0.1, offset(CENTRE, 30 * ARCSEC, 90));

  test.each([{ minLog10Bayes: 6 }, { maxChiSquare: 16 }])('that cannot meet %o are not tried', async (by) => {
    const others = [2, 3, 4].map((seed) => inline([counterpart, ...decoys(seed), ...elsewhere]));
    const run = await newRun({ members: [inline([...anchor, ...elsewhere]), ...others], by });
    expect((await keysOf(run)).filter((key) => key.startsWith('anchor'))).toEqual(['anchor|true|true|true']);
  });

  const crowd = [2, 3, 4].map((seed) => clump(seed, 140, 0.2, 0.1).concat({ ...anchor[0], id: 'true' }));
  const crowded = (role?: Role) => [inline(anchor), ...crowd.map((stars) => inline(stars, role))];

  test.each([{ radiusArcsec: 1 }, { maxChiSquare: 100 }, { minLog10Bayes: 6 }])(
    'that cannot be the BEST by %o are not tried',
    async (by) => {
      const piles = [2, 3, 4].map(() => inline(crowd[0].map((_, k) => ({ ...counterpart, id: `${200 - k}` }))));
      for (const [members, best] of [
        [crowded('MUST'), 'anchor|true|true|true'],
        [crowded('MAY'), 'anchor|true|true|true'],
        [[inline(anchor), ...piles], 'anchor|100|100|100'],
      ] as const)
        expect(await keysOf(await newRun({ members, by, find: 'BEST' }))).toEqual([best]);
    },
  );

  test('are not tried for an anchor that a NOT member drops', async () => {
    const members = [...crowded(), inline(anchor, 'NOT')];
    expect(await keysOf(await newRun({ members, by: { radiusArcsec: 1 } }))).toEqual([]);
  });

  test('are refused when over two million of one anchor do match', async () => {
    const run = await newRun({ members: crowded(), by: { maxChiSquare: 100 } });
    await expect(run.count()).rejects.toThrow(/ra 50.5, dec 20.4 has over 2000000 combinations/);
  });

  test('that are given up change no answer', async () => {
    const random = seededRandom(14);
    const pick = <T>(choices: readonly T[]) => choices[Math.floor(random() * choices.length)];
    let answered = 0;
    for (let trial = 0; trial < 90; trial++) {
      const centre = pick([CENTRE, ...SEAMS]);
      const sigmas = pick([[1], [0.3, 1, 3], [0.001, 0.5, 30], [1e-6, 2, 2, 1e5]]);
      const members = Array.from({ length: pick([3, 4, 5]) }, (_, k) => ({
        role: k === 0 ? 'MUST' : pick(['MUST', 'MUST', 'MUST', 'MAY', 'MAY', 'NOT']),
        stars: Array.from({ length: k === 0 ? 2 : 6 }, (_, row) => {
          const sigma = pick(sigmas) * (1 + random());
          return { id: `${row}`, ...near(centre, pick([1, 2, 6]) * Math.min(sigma, 9) * ARCSEC, random), sigma };
        }),
      }));
      const musts = members.filter(({ role }) => role === 'MUST').length;
      const by = trial % 3 ? { minLog10Bayes: pick([-5, 4, 9, 9.5 * (musts - 1)]) } : { maxChiSquare: pick([2, 12]) };
      const find = pick(['ALL', 'BEST'] as const);
      const expected = bruteForceMatch({ members, by, find, widest: 1 });
      const run = await newRun({ members: members.map(({ stars, role }) => inline(stars, role)), by, find });
      expect(await keysOf(run), `trial ${trial}`).toEqual(expected);
      answered += Number(expected.length > 0);
    }
    expect(answered).toBeGreaterThan(45);
  });
});

describe('a match gives way often, and stops when told', () => {
  const one = inline(clump(5, 1, 0));
  const cases: [string, () => MatchInput][] = [
    [
      'ordering pairs that are soon found',
      () => ({
        members: [inline(clump(2, 200, 0.5)), inline(clump(3, 200, 5, 1, offset(CENTRE, 20 * ARCSEC, 10)))],
        by: { radiusArcsec: 30 },
        find: 'ONE_TO_ONE',
      }),
    ],
    [
      "one anchor's combinations",
      () => ({
        members: [one, { catalog: 'cluster' }, { catalog: 'cluster' }],
        by: { radiusArcsec: 11 },
        find: 'BEST',
      }),
    ],
    [
      'a sweep that finds little',
      () => {
        const line = inline(clump(6, 2000, 0).map((star, k) => ({ ...star, dec: star.dec + k * 1e-5 })));
        return { members: [line, line], by: { radiusArcsec: 0.01 }, find: 'BEST' };
      },
    ],
  ];
  test.each(cases)('in %s', async (_, input) => {
    const stop = new AbortController();
    const run = await newRun(input(), new Session(gateway, stop.signal));
    const pause = run.context.pause.bind(run.context);
    let pauses = 0;
    run.context.pause = () => {
      if (++pauses === 25) stop.abort(new Error('gone'));
      return pause();
    };
    await expect(matchPage(run, Infinity)).rejects.toThrow('gone');
    expect(pauses).toBe(25);
  });
});
