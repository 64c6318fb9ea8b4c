import type { GraphQLResolveInfo } from 'graphql';
import type { Session } from '../src/federation/session.js';
import { planeDistance } from '../src/region/algebra/region-text.js';
import type { HalfSpace, Region } from '../src/region/region.js';
import { RAD_PER_ARCSEC } from '../src/sphere/angle.js';
import type { ResolverContext } from './context.js';
import type { RegionInput, Resolvers } from './generated.js';
import { readRegion } from '../src/gateway/read-region.js';
import { RegionAlgebra } from '../src/gateway/geometry.js';

/** A stored region also has a name and attributes. */
export interface RegionResult {
  readonly region: Region;
  readonly name?: string;
  readonly attributes?: unknown;
}

export type ConvexResult = readonly HalfSpace[];

export const regionResolvers: Resolvers = {
  Query: {
    region: async (_, { of }, { session }) => ({ region: await readRegion(of, session) }),
  },
  Region: {
    text: ({ region }, _, context) => context.once(algebra).compute('textOf', region),
    convexes: ({ region }, _, context) => context.once(algebra).compute('normalForm', region),
    isEmpty: ({ region }, _, context) => context.once(algebra).compute('isEmpty', region),
    areaSqDeg: ({ region }, _, context) => context.once(algebra).compute('areaSqDeg', region),
    outline: ({ region }, _, context) => context.once(algebra).compute('outline', region),
    moc: ({ region }, { order }, context) => context.once(algebra).compute('mocText', region, order),
    contains: ({ region }, { point }, context) => context.once(algebra).contains(region, point),
    async overlaps({ region }, args, context, info) {
      const other = await readOther(args.other, context, info);
      return context.once(algebra).compute('overlaps', region, other);
    },
    async covers({ region }, args, context, info) {
      const other = await readOther(args.other, context, info);
      return context.once(algebra).compute('covers', region, other);
    },
    htmCover: ({ region }, { maxRanges }, context) => context.once(algebra).htmCover(region, maxRanges),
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

const algebra = (session: Session): RegionAlgebra => new RegionAlgebra(session);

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
