import type { FastifyInstance } from 'fastify';
import { compute } from '../catalog/compute/compute.js';
import { badInput, quoted } from '../errors.js';
import { coverageOf } from '../federation/sky-cells.js';
import { KEPT_ORDER } from '../store/cell-table.js';
import { QueryContext } from '../query-context.js';
import { requestSignal } from './request-signal.js';
import type { Services } from './services.js';
import { openSession } from './request-tracking.js';

const FORMATS = new Map<string, { mediaType: string; write: 'mocToAscii' | 'mocToJson' | 'writeFitsMoc' }>([
  ['ascii', { mediaType: 'text/plain; charset=utf-8', write: 'mocToAscii' }],
  ['json', { mediaType: 'application/json', write: 'mocToJson' }],
  ['fits', { mediaType: 'application/fits', write: 'writeFitsMoc' }],
]);

interface Request {
  Params: { '*': string };
  Querystring: { order?: string | string[]; format?: string | string[] };
}

/** A catalog's MOC. The route ends in a wildcard because a name may be longer than Fastify lets a parameter be. */
export function addCoverageRoute(app: FastifyInstance, { gateway, settings }: Services): void {
  app.get<Request>('/coverage/*', async ({ params, query }, reply) => {
    const [name, digits] = [String(query.format ?? 'ascii'), String(query.order ?? KEPT_ORDER)];
    const format = FORMATS.get(name.toLowerCase());
    if (!format) throw badInput(`format must be one of ${[...FORMATS.keys()].join(', ')}, not ${quoted(name)}.`);
    if (!/^\d+$/.test(digits)) throw badInput(`order must be a whole number, not ${quoted(digits)}.`);
    const session = openSession(reply, gateway, requestSignal(reply, settings.timeoutSeconds));
    const moc = await coverageOf(session, await session.catalog(params['*']), Number(digits));
    return reply
      .type(format.mediaType)
      .send(await compute(new QueryContext(session.signal), format.write, moc, Number(digits)));
  });
}
