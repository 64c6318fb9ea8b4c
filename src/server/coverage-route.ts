import type { FastifyInstance } from 'fastify';
import { badInput, quoted } from '../errors.js';
import { writeCoverage, type MocWriter } from '../gateway/coverage.js';
import { KEPT_ORDER } from '../store/cell-table.js';
import { requestSignal } from './request-signal.js';
import type { Services } from './services.js';
import { openSession } from './request-tracking.js';

const FORMATS = new Map<string, { mediaType: string; write: MocWriter }>([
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
    const moc = await writeCoverage(session, await session.catalog(params['*']), Number(digits), format.write);
    return reply.type(format.mediaType).send(moc);
  });
}
