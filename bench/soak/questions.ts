// The soak's sky, and questions about it whose answers come from brute force.
import { setTimeout as sleep } from 'node:timers/promises';
import { bruteForceMatch } from '../../test/support/brute-force-match.js';
import { seededRandom } from '../../test/support/random.js';
import { distance, near, offset, roundSeams, SEAMS, type Spot } from '../../test/support/sky.js';
import { Refusal, type Caller } from './caller.js';

const ROWS = 24_000;
const FIELD_DEG = 1;
const QUESTIONS_OF_A_KIND = 100;
const MATCH_ARCSEC = 3;
const NEIGHBOR_ARCSEC = 40;
/** The operator's job takes a moment once it has a slot. */
const JOB_MS = 60_000;

type Star = Spot & { id: string; mag: number };

export interface Question {
  kind: string;
  /** The catalogs that it reads. Stored regions are in the database of `a`. */
  needs: string[];
  /** Gives lines in any order, or throws a `Refusal`. */
  ask(caller: Caller, signal?: AbortSignal): Promise<string[]>;
  /** Its sorted lines, for each version of the catalogs. */
  answers: string[];
}

const random = seededRandom(9);
const pick = <T>(items: T[]): T => items[Math.floor(random() * items.length)];
const named = (prefix: string, spots: Spot[]): Star[] =>
  spots.map((spot, k) => ({ id: prefix + k, ...spot, mag: (k % 200) / 8 + 0.125 }));
const a = named('a', roundSeams(ROWS, FIELD_DEG, random));
const counterparts = (prefix: string, share: number) =>
  named(
    prefix,
    a.filter(() => random() < share).map((star) => near(star, 4 / 3600, random)),
  );

export const CATALOGS = { a, b: counterparts('b', 0.7), c: counterparts('c', 0.4) };
/** The versions of the catalog `moving`, which is replaced during the soak. */
export const MOVING = [counterparts('old', 0.3), counterparts('new', 0.3)];
/** It is only ever read whole, and so may lose a row anywhere. */
export const GAPPY = named('g', roundSeams(300, FIELD_DEG, random));
export const REGIONS = named('r', roundSeams(800, FIELD_DEG, random)).map((spot) => ({
  ...spot,
  size: 0.05 + 0.2 * random(),
}));

const inCone = (stars: Star[], centre: Spot, radius: number) =>
  stars.filter((star) => Math.abs(star.dec - centre.dec) <= radius && distance(star, centre) <= radius);
const line = ({ id, mag }: Pick<Star, 'id' | 'mag'>) => `${id} ${mag}`;
const circle = (centre: Spot, radius: number) =>
  `{ circle: { ra: ${centre.ra}, dec: ${centre.dec}, radiusArcsec: ${3600 * radius} } }`;
const position = ({ ra, dec }: Spot) => `{ ra: ${ra}, dec: ${dec} }`;
export const digest = (lines: string[]) => lines.toSorted().join('\n');

function graphql<Result>(field: string, linesOf: (result: Result) => string[]): Question['ask'] {
  return async (caller) => linesOf(await caller.graphql<Result>(`{ result: ${field} }`));
}

function points(catalog: string, within: string, index = 'AUTO'): Question['ask'] {
  const field = `points(catalog: "${catalog}", within: ${within}, index: ${index}, first: 9999) { nodes { id mag: float(column: "mag") } }`;
  return graphql<{ nodes: Star[] }>(field, ({ nodes }) => nodes.map(line));
}

/** Whether a point is to the left of the great circle from `from` to `to`. */
function isLeftOf(from: Spot, to: Spot, point: Spot): boolean {
  const [u, v, w] = [from, to, point].map(({ ra, dec }) => {
    const [lon, lat] = [(ra * Math.PI) / 180, (dec * Math.PI) / 180];
    return [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)];
  });
  return (
    [0, 1, 2].reduce((sum, k) => sum + w[k] * (u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]), 0) >
    0
  );
}

function match(roles: Record<string, string>, centre: Spot, radius: number, second: Star[][]) {
  const members = Object.entries(roles).map(([catalog, role]) => `{ catalog: "${catalog}", role: ${role} }`);
  const field = `crossMatch(first: 9999, input: { members: [${members}], by: { radiusArcsec: ${MATCH_ARCSEC} },
    within: ${circle(centre, radius)} }) { nodes { members { id values(columns: ["mag"]) } } }`;
  const answerWith = (stars: Star[]) => {
    const lists = [a, stars, CATALOGS.c].map((list, k) => inCone(list, centre, radius + (k > 0 ? 0.01 : 0)));
    const own = Object.values(roles).map((role, k) => ({
      role,
      stars: lists[k].map((star) => ({ ...star, id: line(star) })),
    }));
    return bruteForceMatch({
      members: own,
      by: { radiusArcsec: MATCH_ARCSEC },
      find: 'ALL',
      widest: MATCH_ARCSEC / 3600,
    });
  };
  const ask = graphql<{ nodes: { members: ({ id: string; values: Star } | null)[] }[] }>(field, ({ nodes }) =>
    nodes.map(({ members }) =>
      members.map((point) => (point ? line({ ...point.values, id: point.id }) : '-')).join('|'),
    ),
  );
  return { needs: Object.keys(roles), ask, answers: second.map(answerWith) };
}

type Maker = (
  centre: Spot,
  radius: number,
  name: keyof typeof CATALOGS,
) => Pick<Question, 'needs' | 'ask'> & { answers: string[][] };

const KINDS: Record<string, Maker> = {
  cone: (centre, radius, name) => ({
    needs: [name],
    ask: points(name, circle(centre, radius), pick(['ZONES', 'HTM'])),
    answers: [inCone(CATALOGS[name], centre, radius).map(line)],
  }),
  polygon(centre, radius, name) {
    const corners = [0, 1, 2, 3, 4].map((k) => offset(centre, radius, -72 * k - 60 * random()));
    const inside = inCone(CATALOGS[name], centre, radius).filter((star) =>
      corners.every((corner, k) => isLeftOf(corner, corners[(k + 1) % 5], star)),
    );
    return { needs: [name], ask: points(name, `{ polygon: [${corners.map(position)}] }`), answers: [inside.map(line)] };
  },
  nearest(centre, _, name) {
    const sorted = inCone(CATALOGS[name], centre, FIELD_DEG)
      .map((star) => ({ ...star, away: distance(star, centre) }))
      .sort((p, q) => p.away - q.away);
    const field = `nearest(catalog: "${name}", to: ${position(centre)}, first: 5) { point { id } }`;
    const ask = graphql<{ point: Star }[]>(field, (found) => found.map(({ point }, k) => `${k} ${point.id}`));
    return { needs: [name], ask, answers: [sorted.slice(0, 5).map(({ id }, k) => `${k} ${id}`)] };
  },
  'match, MAY': (centre, radius) => match({ a: 'MUST', b: 'MAY', c: 'NOT' }, centre, radius, [CATALOGS.b]),
  'match, NOT': (centre, radius) => match({ a: 'MUST', b: 'NOT', c: 'MAY' }, centre, radius, [CATALOGS.b]),
  'match, replaced': (centre, radius) => match({ a: 'MUST', moving: 'MAY' }, centre, radius, MOVING),
  neighbors(centre, radius, name) {
    const field = `neighbors(catalog: "${name}", radiusArcsec: ${NEIGHBOR_ARCSEC}, within: ${circle(centre, radius)}) { nodes { point { id } neighbor { id } } }`;
    const around = inCone(CATALOGS[name], centre, radius + 0.1);
    const pairs = inCone(around, centre, radius).flatMap((star) =>
      inCone(around, star, NEIGHBOR_ARCSEC / 3600).flatMap((other) =>
        other === star ? [] : [`${star.id} ${other.id}`],
      ),
    );
    const ask = graphql<{ nodes: { point: Star; neighbor: Star }[] }>(field, ({ nodes }) =>
      nodes.map(({ point, neighbor }) => `${point.id} ${neighbor.id}`),
    );
    return { needs: [name], ask, answers: [pairs] };
  },
  'regions at a point': (centre) => ({
    needs: ['a'],
    ask: graphql<{ nodes: { name: string }[] }>(
      `regions(collection: "fields", containing: ${position(centre)}) { nodes { name } }`,
      ({ nodes }) => nodes.map(({ name }) => name),
    ),
    answers: [REGIONS.filter((region) => distance(region, centre) <= region.size).map(({ id }) => id)],
  }),
  'stored region'(_centre, _radius, name) {
    const region = pick(REGIONS);
    const ask = points(name, `{ stored: { collection: "fields", name: "${region.id}" } }`);
    return { needs: ['a', name], ask, answers: [inCone(CATALOGS[name], region, region.size).map(line)] };
  },
  'Cone Search': (centre, radius, name) => ({
    needs: [name],
    async ask(caller) {
      const { text } = await caller.vo(`/scs/${name}?RA=${centre.ra}&DEC=${centre.dec}&SR=${radius}&VERB=1`);
      return [...text.matchAll(/<TR><TD>(\w+)</g)].map(([, id]) => id);
    },
    answers: [inCone(CATALOGS[name], centre, radius).map(({ id }) => id)],
  }),
  ADQL: (centre, radius, name) => ({
    needs: [name],
    async ask(caller) {
      const QUERY = `SELECT COUNT(*), SUM(8 * mag) FROM ${name} WHERE DISTANCE(ra, dec, ${centre.ra}, ${centre.dec}) <= ${radius}`;
      const { text } = await caller.vo('/tap/sync', { LANG: 'ADQL', FORMAT: 'csv', QUERY });
      return [text.split('\n')[1].split(',').map(Number).join()];
    },
    answers: [
      [
        inCone(CATALOGS[name], centre, radius)
          .reduce(([rows, sum], { mag }) => [rows + 1, sum + 8 * mag], [0, 0])
          .join(),
      ],
    ],
  }),
  'whole catalog': () => ({
    needs: ['gappy'],
    ask: points('gappy', 'null'),
    answers: [GAPPY.map(line)],
  }),
};

/** It must not wait for the greedy caller's jobs. */
export const operatorJob: Question = {
  kind: "operator's job",
  needs: ['a'],
  async ask(caller) {
    type Job = { id: string; state: string; downloadPath: string };
    const { id } = await caller.graphql<Job>('mutation { result: startPoints(catalog: "c", columns: ["id"]) { id } }');
    for (const deadline = Date.now() + JOB_MS; Date.now() < deadline; await sleep(200)) {
      const { state, downloadPath } = await caller.graphql<Job>(`{ result: job(id: "${id}") { state downloadPath } }`);
      if (state !== 'DONE') continue;
      // A download that loses its database is reset.
      const { status, text } = await caller.send(downloadPath).catch(({ message }) => ({ status: 503, text: message }));
      if (status !== 200) throw new Refusal(status === 503 ? 'CATALOG_UNAVAILABLE' : 'other', text);
      return text.trimEnd().split('\n').slice(1);
    }
    throw new Error('The job did not end in time.');
  },
  answers: [digest(CATALOGS.c.map(({ id }) => id))],
};

export function makeQuestions(kinds = Object.keys(KINDS)): Question[] {
  return kinds.flatMap((kind) =>
    Array.from({ length: QUESTIONS_OF_A_KIND }, () => {
      const { answers, ...rest } = KINDS[kind](
        near(pick(SEAMS), 0.7 * FIELD_DEG, random),
        0.02 + 0.2 * random(),
        pick(['a', 'b', 'c'] as const),
      );
      return { kind, ...rest, answers: answers.map(digest) };
    }),
  );
}
