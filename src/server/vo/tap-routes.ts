import type { FastifyInstance, FastifyReply } from 'fastify';
import { quoted, SkygraphError } from '../../errors.js';
import { openScratchPool } from '../../adql/engine/scratch-pool.js';
import { availabilityDocument, capabilitiesDocument } from '../../vo/tap/capabilities.js';
import { examplesDocument } from '../../vo/tap/examples.js';
import { withUploadedResults } from '../../vo/tap/job-result.js';
import { syncQuery } from '../../vo/tap/query.js';
import { findListed, listSchemas, type ListedSchema } from '../../vo/tap/schemas.js';
import { tableDocument, tablesDocument } from '../../vo/tap/tables-document.js';
import { requestSignal } from '../request-signal.js';
import type { Services } from '../services.js';
import { openSession } from '../request-tracking.js';
import { parametersOf, prepareRoutes, refuseTap, sendResult, serviceUrl, XML } from './exchange.js';
import { addUwsRoutes } from './uws-routes.js';

export async function addTapRoutes(app: FastifyInstance, services: Services): Promise<void> {
  const { settings } = services;
  const pool = openScratchPool(settings);
  app.addHook('onClose', async () => pool.close());
  await app.register(
    async (routes) => {
      prepareRoutes(routes, refuseTap);
      addDescriptions(routes, services);
      addUwsRoutes(routes, services);
      routes.route({
        method: ['GET', 'POST'],
        url: '/sync',
        async handler(request, reply) {
          const parameters = await parametersOf(request);
          return sendResult(reply, services, async (session) => {
            const whole = await withUploadedResults(parameters, serviceUrl(request), settings.maxRequestBytes, session);
            return syncQuery(whole, session, pool);
          });
        },
      });
    },
    { prefix: '/tap' },
  );
}

function addDescriptions(routes: FastifyInstance, { gateway, settings }: Services): void {
  const { registry } = gateway;
  const limits = {
    defaultRows: settings.maxFirst,
    uploadBytes: settings.maxRequestBytes,
    jobKeptSeconds: settings.jobExpirySeconds,
    jobRunSeconds: Math.min(settings.maxJobSeconds, settings.maxAnonymousJobSeconds),
  };
  for (const path of ['/', '/capabilities']) {
    routes.get(path, (request, reply) => reply.type(XML).send(capabilitiesDocument(serviceUrl(request), limits)));
  }
  routes.get('/availability', async (_, reply) => {
    const up = (await registry.listDatabases()).some(({ names }) => names);
    return reply.type(XML).send(availabilityDocument(up ? undefined : 'No database answers.'));
  });
  routes.get('/examples', async (_, reply) => {
    const session = openSession(reply, gateway, requestSignal(reply, settings.timeoutSeconds));
    return reply.type('application/xhtml+xml; charset=utf-8').send(await examplesDocument(session));
  });
  const schemasFor = async (reply: FastifyReply, wanted?: string): Promise<ListedSchema[]> => {
    const session = openSession(reply, gateway, requestSignal(reply, settings.timeoutSeconds));
    const schemas = listSchemas(await session.listCatalogs(), session.notices);
    const [gap] = session.notices;
    if (wanted === undefined || !gap || findListed(schemas, wanted)) return schemas;
    throw new SkygraphError('CATALOG_UNAVAILABLE', `The table ${quoted(wanted)} is not listed. ${gap.message}`);
  };
  const refuseTable = (reply: FastifyReply, name: string): FastifyReply =>
    refuseTap(reply, 404, `There is no table ${quoted(name)}.`);
  // ONLY_TABLES and TABLES are the Gaia archive's. astroquery takes the first table of the reply for the one it named.
  routes.get('/tables', async (request, reply) => {
    const parameters = await parametersOf(request);
    const brief = parameters.optional('DETAIL') === 'min' || parameters.optional('ONLY_TABLES') === 'true';
    const name = parameters.optional('TABLES');
    const schemas = await schemasFor(reply, name);
    if (name === undefined) {
      // astroquery's TapPlus is known by sending no User-Agent, as validators and other clients do send one.
      const columns = request.headers['user-agent'] === undefined ? 'columns for astroquery' : 'columns';
      const vary = [reply.getHeader('vary') ?? [], 'User-Agent'].flat().join(', ');
      return reply
        .type(XML)
        .header('vary', vary)
        .send(tablesDocument(schemas, brief ? 'names' : columns));
    }
    const table = findListed(schemas, name);
    if (!table) return refuseTable(reply, name);
    const schema = schemas.find(({ tables }) => tables.includes(table))!;
    return reply.type(XML).send(tablesDocument([{ ...schema, tables: [table] }], 'columns for astroquery'));
  });
  routes.get<{ Params: { '*': string } }>('/tables/*', async ({ params: { '*': name } }, reply) => {
    const table = findListed(await schemasFor(reply, name), name);
    return table ? reply.type(XML).send(tableDocument(table)) : refuseTable(reply, name);
  });
}
