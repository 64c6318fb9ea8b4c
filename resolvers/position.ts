import { describeTrixel, fromIcrs, healpixOf, htmIdOf, toIcrs } from '../src/gateway/geometry.js';
import type { Resolvers } from './generated.js';

export const positionResolvers: Resolvers = {
  Query: {
    position: (_, given) => toIcrs(given),
    trixel: (_, { id }) => describeTrixel(id),
  },
  Position: {
    htmId: (position, { level }) => htmIdOf(position, level),
    healpix: (position, { order }) => healpixOf(position, order),
    in: (position, { frame }) => fromIcrs(position, frame),
  },
};
