import type { FastifyInstance } from 'fastify';
import type {
  QueryCrossMatchArgs,
  QueryNearestArgs,
  QueryNeighborsArgs,
  QueryPointsArgs,
  RequireFields,
} from '../../../resolvers/generated.js';
import { readMatch } from '../../../resolvers/match.js';
import { readNearest, readPoints } from '../../../resolvers/points.js';
import { readWithin } from '../../../resolvers/region-input.js';
import { chosenColumns } from '../../catalog/columns.js';
import { checkArcsec } from '../../federation/limits.js';
import type { MatchQuery } from '../../federation/match/query.js';
import { MatchRun } from '../../federation/match/run.js';
import { matchColumns, matchTable } from '../../federation/match/table.js';
import { nearestTable } from '../../federation/nearest-table.js';
import { nearest } from '../../federation/nearest.js';
import { asMatch } from '../../federation/neighbors/query.js';
import { PointSearch } from '../../federation/point-search.js';
import type { Session } from '../../federation/session.js';
import type { Table } from '../../table/table.js';
import { formatNamed, formatOfName } from '../../formats/write-table.js';
import type { Services } from '../services.js';
import { argumentsOf, type FileArguments, readArguments } from './arguments.js';
import { addJobDownload } from './job-route.js';
import { sendTable } from './send-table.js';

/** Each route takes the arguments of a GraphQL query, and gives its whole answer as a file. */
export function addDownloadRoutes(app: FastifyInstance, services: Services): void {
  app.register(async (routes) => {
    // A body is told by how it begins, because curl calls any body a form.
    routes.removeAllContentTypeParsers();
    routes.addContentTypeParser('*', { parseAs: 'string' }, (_request, body, done) => done(null, body));

    const add = <T>(
      path: string,
      field: string,
      open: (args: T & FileArguments, session: Session) => Promise<Table>,
    ): void => {
      const type = argumentsOf(services.schema, field);
      routes.route<{ Body?: string }>({
        method: ['GET', 'POST'],
        url: `/download/${path}`,
        // A HEAD would do all of the work for nothing.
        exposeHeadRoute: false,
        async handler({ url, body }, reply) {
          const args = await readArguments<T & FileArguments & { catalog?: string }>(
            type,
            services.settings,
            url,
            body,
          );
          const format = args.format ? formatNamed(args.format) : (formatOfName(args.filename ?? '') ?? 'csv');
          const name = args.filename ?? args.catalog ?? path;
          return sendTable(reply, services, { format, name, open: (session) => open(args, session) });
        },
      });
    };

    addJobDownload(routes, services);
    add<QueryPointsArgs>('points', 'points', async (args, session) => {
      const query = await readPoints(args, session);
      const search = new PointSearch(session, query);
      const cover = await search.cover();
      // A large download must find its place among the heavy queries before its first byte.
      if (cover.index === 'ZONES') session.quota?.exert('rows', query.catalog.estimate(cover.ranges));
      return search.table(chosenColumns(query.catalog, args.columns));
    });
    add<RequireFields<QueryNearestArgs, 'first'>>('nearest', 'nearest', async (args, session) => {
      const [query, context] = [await readNearest(args, session), session.newContext()];
      const columns = chosenColumns(query.catalog, args.columns);
      return nearestTable(query.catalog, await nearest(query, context), columns, context);
    });
    add<QueryCrossMatchArgs>('match', 'crossMatch', async ({ input, columns }, session) =>
      tableOfMatch(session, await readMatch(input, session), columns),
    );
    add<QueryNeighborsArgs>('neighbors', 'neighbors', async ({ catalog, radiusArcsec, within, columns }, session) => {
      checkArcsec(radiusArcsec, 'radiusArcsec');
      const query = {
        catalog: await session.catalog(catalog),
        radiusArcsec,
        region: await readWithin(within, session),
      };
      return tableOfMatch(session, asMatch(query), columns);
    });
  });
}

function tableOfMatch(session: Session, query: MatchQuery, columns: FileArguments['columns']): Table {
  return matchTable(new MatchRun(session, query), matchColumns(query, columns?.length ? columns : undefined));
}
