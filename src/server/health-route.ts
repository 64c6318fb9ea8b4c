import type { FastifyInstance } from 'fastify';
import type { Services } from './services.js';

/** Databases are known by their place among the settings, because their addresses are not for every caller. */
export function addHealthRoute(app: FastifyInstance, { gateway }: Services): void {
  app.get('/health', async (_, reply) => {
    const [listings, redis] = await Promise.all([gateway.registry.listDatabases(), gateway.redis?.answers()]);
    const databases = listings.map(({ names }) => (names ? 'up' : 'down'));
    const redisRefuses = gateway.redis?.refusals.current() ?? {};
    const refused = Object.keys(redisRefuses).length > 0;
    return reply.code(databases.includes('up') ? 200 : 503).send({
      databases,
      redis: redis === undefined ? 'none' : redis && !refused ? 'up' : 'down',
      ...(refused && { redisRefuses }),
    });
  });
}
