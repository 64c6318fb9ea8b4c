import type { Page } from '../src/federation/cursor.js';
import type { Point } from '../src/federation/point.js';
import { checkFirst } from '../src/gateway/page-size.js';
import { findNearest, findPoint, openSearch } from '../src/gateway/search.js';
import type { Resolvers } from './generated.js';
import { PagedResult, pageFields } from './paged-result.js';
import { selectedColumns } from './selected-columns.js';

export type PointResult = PagedResult<Point>;

export const pointsResolvers: Resolvers = {
  Query: {
    point: async (_, { catalog, id }, { session }) => (await findPoint(session, catalog, id)) ?? null,

    async points(_, args, { session }, info) {
      const { first, after } = args;
      checkFirst(first, session.gateway.limits);
      const { catalog, search } = await openSearch(session, args);
      const columns = selectedColumns(catalog, info, 'nodes');
      const read = (rows: number): Promise<Page<Point>> => search.page(rows, columns);
      return new PagedResult({
        context: search.context,
        isFirst: after == null,
        page: () => session.quota?.readPage(first, 1 + columns.length, read) ?? read(first),
        count: () => search.count(),
        describe: async () => ({ index: (await search.cover()).index, steps: [] }),
      });
    },

    nearest: (_, args, { session }) => findNearest(session, args),
  },
  Points: pageFields,
};
