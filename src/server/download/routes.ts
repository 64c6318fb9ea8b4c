import type { FastifyInstance } from 'fastify';
import type { Session } from '../../federation/session.js';
import { formatNamed, formatOfName } from '../../formats/write-table.js';
import { openMatch, tableOfMatch, type MatchArguments } from '../../gateway/match.js';
import { neighborsTable } from '../../gateway/neighbors.js';
import { findNearestTable, searchTable, type ColumnChoice } from '../../gateway/search.js';
import type { Table } from '../../table/table.js';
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

    const add = <T>(path: string, field: string, open: (session: Session, args: T) => Promise<Table>): void => {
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
          return sendTable(reply, services, { format, name, open: (session) => open(session, args) });
        },
      });
    };

    addJobDownload(routes, services);
    add('points', 'points', searchTable);
    add('nearest', 'nearest', findNearestTable);
    add('neighbors', 'neighbors', neighborsTable);
    add<{ input: MatchArguments } & ColumnChoice>('match', 'crossMatch', async (session, args) =>
      tableOfMatch(await openMatch(session, args.input), args),
    );
  });
}
