// Matches that reach over much of the sky, where windows wrap, hold the poles and cross many strips.
import { beforeAll, expect, test } from 'vitest';
import { decodeMatchCursor, matchPage } from '../../src/federation/match/page.js';
import { checkMatch } from '../../src/federation/match/query.js';
import { MatchRun } from '../../src/federation/match/run.js';
import type { Find } from '../../src/match/criterion.js';
import type { Role } from '../../src/match/member.js';
import { circle } from '../../src/region/shapes.js';
import { bruteForceMatch, type Star } from '../support/brute-force-match.js';
import { inProcess, type InProcess } from '../support/in-process.js';
import { seededRandom } from '../support/random.js';
import { anywhere, distance, near, SEAMS } from '../support/sky.js';
import { newDatabase } from '../support/stack.js';

const EPOCH = 2030;
const random = seededRandom(21);
const pick = <T>(choices: readonly T[]) => choices[Math.floor(random() * choices.length)];

/** Errors of up to degrees, and motions of up to tens of degrees from each row's own epoch. */
const STARS = ['a', 'b', 'c'].map((name) =>
  Array.from({ length: 30 }, (_, k) => ({
    id: `${name}${k}`,
    ...(k % 2 ? anywhere(random) : near(pick(SEAMS), 4, random)),
    sigma: k === 3 ? null : k === 4 ? 90_000 : 10 ** (2 + 2.2 * random()),
    pmra: k === 6 ? 2e6 : 1e5 * (random() - 0.5),
    pmdec: 1e5 * (random() - 0.5),
    year: k === 5 ? null : 1950 + 100 * random(),
  })),
);

let gateway: InProcess;
beforeAll(async () => {
  gateway = await inProcess([await newDatabase('sqlite')]);
  for (const [k, stars] of STARS.entries())
    await gateway.load(`${k}`, stars, { sigma: 'sigma', pmra: 'pmra', pmdec: 'pmdec', epoch: 'year' });
});

test.each([
  ...[8, 95, 200].map((degrees) => ({ radiusArcsec: 3600 * degrees })),
  ...[6, 400].map((maxChiSquare) => ({ maxChiSquare })),
  ...[-20, 0, 2].map((minLog10Bayes) => ({ minLog10Bayes })),
])('equals brute force by %o', async (by) => {
  let total = 0;
  for (const find of ['ALL', 'BEST', 'ONE_TO_ONE'] as Find[]) {
    const others =
      find === 'ONE_TO_ONE' ? [pick(['MUST', 'MAY'])] : [pick(['MUST', 'MAY']), pick(['MUST', 'MAY', 'NOT'])];
    const roles = ['MUST', ...others] as Role[];
    const epoch = pick([EPOCH, EPOCH, undefined]);
    const centre = pick([undefined, anywhere(random)]);
    const expected = bruteForceMatch({
      members: roles.map((role, k) => ({
        role,
        stars: STARS[k].map((star) => {
          const years = epoch && star.year ? epoch - star.year : 0;
          return { ...star, pmra: star.pmra * years, pmdec: star.pmdec * years };
        }),
      })),
      by,
      find,
      years: 1,
      within: centre && ((star: Star) => distance(centre, star) <= 70),
      widest: 180,
    });
    const members = roles.map((role, k) => ({ catalog: `${k}`, role }));
    const session = gateway.session();
    const region = centre && circle(centre.ra, centre.dec, 70);
    const query = await checkMatch({ members, by, find, epoch, region }, session);
    const options = { firstMember: roles.lastIndexOf('MUST'), method: 'SWEEP', stripRows: 40 } as const;
    const page = await matchPage(new MatchRun(session, query, options), expected.length >> 1);
    const after = page.endCursor ? decodeMatchCursor(query, page.endCursor) : undefined;
    const rest = await matchPage(new MatchRun(session, query), Infinity, after);
    const found = [...page.nodes, ...rest.nodes].map((match) => match.members.map((own) => own?.id ?? '-').join('|'));
    expect(found.sort()).toEqual(expected);
    total += expected.length;
  }
  expect(total).toBeGreaterThan(0);
});
