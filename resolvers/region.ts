import type { GraphQLResolveInfo } from 'graphql';
import { compute } from '../src/catalog/compute/compute.js';
import type { TaskName, Tasks } from '../src/catalog/compute/tasks.js';
import { badInput, limitExceeded } from '../src/errors.js';
import type { Session } from '../src/federation/session.js';
import { planeDistance } from '../src/region/algebra/region-text.js';
import type { HalfSpace, Region } from '../src/region/region.js';
import { RAD_PER_ARCSEC } from '../src/sphere/angle.js';
import { checkedPosition } from '../src/sphere/position.js';
import { QueryContext } from '../src/query-context.js';
import type { ResolverContext } from './context.js';
import type { RegionInput, Resolvers } from './generated.js';
import { readRegion } from '../src/gateway/read-region.js';

/** A stored region also has a name and attributes. */
export interface RegionResult {
  readonly region: Region;
  readonly name?: string;
  readonly attributes?: unknown;
}

export type ConvexResult = readonly HalfSpace[];

const MOST_HTM_RANGES = 10_000;

export const regionResolvers: Resolvers = {
  Query: {
    region: async (_, { of }, { session }) => ({ region: await readRegion(of, session) }),
  },
  Region: {
    text: ({ region }, _, context) => inTurn(context, 'textOf', region),
    convexes: ({ region }, _, context) => inTurn(context, 'normalForm', region),
    isEmpty: ({ region }, _, context) => inTurn(context, 'isEmpty', region),
    areaSqDeg: ({ region }, _, context) => inTurn(context, 'areaSqDeg', region),
    outline: ({ region }, _, context) => inTurn(context, 'outline', region),
    moc: ({ region }, { order }, context) => inTurn(context, 'mocText', region, order),
    contains({ region }, { point }, context) {
      const { ra, dec } = checkedPosition(point.ra, point.dec, 'point');
      return inTurn(context, 'contains', region, ra, dec);
    },
    async overlaps({ region }, args, context, info) {
      const other = await readOther(args.other, context, info);
      return inTurn(context, 'overlaps', region, other);
    },
    async covers({ region }, args, context, info) {
      const other = await readOther(args.other, context, info);
      return inTurn(context, 'covers', region, other);
    },
    htmCover({ region }, { maxRanges }, context) {
      if (maxRanges < 1) throw badInput(`maxRanges must be 1 or more, not ${maxRanges}.`);
      if (maxRanges > MOST_HTM_RANGES) {
        throw limitExceeded(`maxRanges may be at most ${MOST_HTM_RANGES}, not ${maxRanges}.`);
      }
      return inTurn(context, 'htmCover', region, maxRanges);
    },
  },
  Convex: {
    halfSpaces: (convex) => convex,
  },
  HalfSpace: {
    x: ({ centre }) => centre[0],
    y: ({ centre }) => centre[1],
    z: ({ centre }) => centre[2],
    d: planeDistance,
    radiusArcsec: ({ radiusRad }) => radiusRad / RAD_PER_ARCSEC,
  },
  HtmRange: {
    start: ({ start }) => BigInt(start),
    end: ({ end }) => BigInt(end),
  },
};

const newQueue = (session: Session): { context: QueryContext; last: Promise<unknown> } => ({
  context: new QueryContext(session.signal),
  last: Promise.resolve(),
});

/** A page may ask for thousands of computations. One at a time, they let other requests in and stop at the timeout. */
function inTurn<Name extends TaskName>(
  context: ResolverContext,
  name: Name,
  ...args: Parameters<Tasks[Name]>
): Promise<ReturnType<Tasks[Name]>> {
  const queue = context.once(newQueue);
  const result = queue.last.then(async () => {
    const { quota } = context.session;
    if (quota?.refusal) throw quota.refusal;
    const started = performance.now();
    try {
      return await compute(queue.context, name, ...args);
    } finally {
      quota?.exert('milliseconds', performance.now() - started);
    }
  });
  // The caller hears of a failure through `result`.
  queue.last = result.catch(() => undefined);
  return result;
}

const newOthers = (): Map<object, Promise<Region>> => new Map();

/** Reads the argument once for a whole page of regions. */
function readOther(
  input: RegionInput,
  context: ResolverContext,
  { fieldNodes: [field] }: GraphQLResolveInfo,
): Promise<Region> {
  const others = context.once(newOthers);
  if (!others.has(field)) others.set(field, readRegion(input, context.session));
  return others.get(field)!;
}
