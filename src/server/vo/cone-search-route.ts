import type { FastifyInstance } from 'fastify';
import { votableOfInfos } from '../../formats/votable/write.js';
import { coneSearch } from '../../vo/cone-search.js';
import { queryStatus } from '../../vo/result.js';
import type { Services } from '../services.js';
import { parametersOf, prepareRoutes, type Refuse, sendResult, XML } from './exchange.js';

/** TOPCAT and STILTS read a cone search's message only from a reply that HTTP calls a success. */
const refuse: Refuse = (reply, status, message) =>
  reply
    .code(status === 400 ? 200 : status)
    .type(XML)
    .send(votableOfInfos([{ name: 'Error', value: message }, queryStatus('ERROR', message)]));

export async function addConeSearchRoute(app: FastifyInstance, services: Services): Promise<void> {
  await app.register(
    async (routes) => {
      prepareRoutes(routes, refuse);
      // The wildcard takes a name that has slashes, as VizieR's do, or that is too long for a parameter.
      for (const url of ['/:catalog', '/*']) {
        routes.route<{ Params: Record<string, string> }>({
          method: ['GET', 'POST'],
          url,
          async handler(request, reply) {
            const name = request.params.catalog ?? request.params['*'];
            const parameters = await parametersOf(request);
            return sendResult(reply, services, (session) => coneSearch(name, parameters, session));
          },
        });
      }
    },
    { prefix: '/scs' },
  );
}
