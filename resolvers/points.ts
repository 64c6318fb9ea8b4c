import { checkFilter } from '../src/catalog/check-filter.js';
import type { Page } from '../src/federation/cursor.js';
import { checkArcsec, checkFirst } from '../src/federation/limits.js';
import { nearest, type NearestQuery } from '../src/federation/nearest.js';
import { type PointQuery, PointSearch } from '../src/federation/point-search.js';
import type { Point } from '../src/federation/point.js';
import type { Session } from '../src/federation/session.js';
import { checkedPosition } from '../src/sphere/position.js';
import type { QueryNearestArgs, QueryPointsArgs, RequireFields, Resolvers } from './generated.js';
import { PagedResult, pageFields } from './paged-result.js';
import { readWithin } from './region-input.js';
import { selectedColumns } from './selected-columns.js';

export type PointResult = PagedResult<Point>;

export async function readPoints(
  { catalog: name, within, where, index }: QueryPointsArgs,
  session: Session,
): Promise<PointQuery> {
  const catalog = await session.catalog(name);
  const filter = checkFilter(where, catalog, session.gateway.limits.maxDepth);
  return { catalog, region: await readWithin(within, session), filter, index };
}

export async function readNearest(
  { catalog: name, to, first, maxArcsec, where }: RequireFields<QueryNearestArgs, 'first'>,
  session: Session,
): Promise<NearestQuery> {
  const { limits } = session.gateway;
  checkFirst(first, limits);
  const catalog = await session.catalog(name);
  return {
    catalog,
    to: checkedPosition(to.ra, to.dec, 'to'),
    first,
    maxArcsec: maxArcsec == null ? Infinity : checkArcsec(maxArcsec, 'maxArcsec'),
    filter: checkFilter(where, catalog, limits.maxDepth),
  };
}

export const pointsResolvers: Resolvers = {
  Query: {
    async point(_, { catalog: name, id }, { session }) {
      const catalog = await session.catalog(name);
      const [row] = await catalog.find([id], session.newContext());
      return row ? { catalog, id: row.id, ra: row.ra, dec: row.dec } : null;
    },

    async points(_, args, { session }, info) {
      const { first, after } = args;
      checkFirst(first, session.gateway.limits);
      const query = await readPoints(args, session);
      const columns = selectedColumns(query.catalog, info, 'nodes');
      const search = new PointSearch(session, query, after);
      const read = (rows: number): Promise<Page<Point>> => search.page(rows, columns);
      return new PagedResult({
        context: search.context,
        isFirst: after == null,
        page: () => session.quota?.readPage(first, 1 + columns.length, read) ?? read(first),
        count: () => search.count(),
        describe: async () => ({ index: (await search.cover()).index, steps: [] }),
      });
    },

    nearest: async (_, args, { session }) => nearest(await readNearest(args, session), session.newContext()),
  },
  Points: pageFields,
};
