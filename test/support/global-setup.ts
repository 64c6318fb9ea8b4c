import type { TestProject } from 'vitest/node';
import { makeAwkward } from './awkward.js';
import { hasMysql, hasServers, startMariaDb, startMysql, startRedis } from './servers.js';

declare module 'vitest' {
  export interface ProvidedContext {
    /** The URLs lack only the name of a database, which must begin with `sky_`. */
    servers: { mariadb: string[]; mysql: string[]; redisUrl: string } | null;
  }
}

const QUICK = '--innodb-flush-log-at-trx-commit=2';

async function awkwardServer(engine: 'mariadb' | 'mysql') {
  const server = await (engine === 'mysql' ? startMysql(QUICK) : startMariaDb(QUICK));
  const plugin = engine === 'mysql' ? 'WITH sha256_password' : '';
  await server.sql(`CREATE USER sky@localhost IDENTIFIED ${plugin} BY 'sky-password';
    GRANT ALL ON \`sky\\_%\`.* TO sky@localhost`);
  await makeAwkward(server, engine);
  return { server, url: `mysql://sky:sky-password@127.0.0.1:${server.port}/` };
}

/**
 * The servers that all test files share: a MariaDB with awkward defaults and one with the usual, Oracle's MySQL with
 * awkward defaults and a SHA-256 account, and Redis. A test that harms a server starts its own.
 */
export default async function setup(project: TestProject) {
  if (!hasServers) return project.provide('servers', null);
  const [redis, awkward, usual, oracle] = await Promise.all([
    startRedis(),
    awkwardServer('mariadb'),
    startMariaDb(QUICK),
    hasMysql ? awkwardServer('mysql') : undefined,
  ]);
  project.provide('servers', {
    mariadb: [awkward.url, `mysql://root@127.0.0.1:${usual.port}/`],
    mysql: oracle ? [oracle.url] : [],
    redisUrl: redis.url,
  });
  return async () =>
    void (await Promise.all([redis.kill(), awkward.server.stop(), usual.stop(), oracle?.server.stop()]));
}
