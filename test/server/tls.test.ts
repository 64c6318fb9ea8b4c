import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { RedisStore } from '../../src/cache/redis-store.js';
import { openDatabase } from '../../src/store/open-database.js';
import { sql } from '../../src/store/sql.js';
import { freePort, installed, launch, startMariaDb } from '../support/servers.js';
import { afterFile, folder, importRows, servers, startGateway, TOKEN } from '../support/stack.js';

const pem = (name: string) => join(folder, `${name}.pem`);

/** An authority, or with `names` a certificate that the authority "ca" has signed. */
function certify(name: string, names?: string): void {
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', pem(`${name}-key`)];
  const signed = ['-CA', pem('ca'), '-CAkey', pem('ca-key'), '-addext', `subjectAltName=${names}`];
  const args = ['req', '-x509', '-days', '1', '-subj', `/CN=${name}`, '-out', pem(name), ...key];
  execFileSync('openssl', [...args, ...(names ? signed : [])], { stdio: 'pipe' });
}

describe.skipIf(!servers || !installed('openssl'))('TLS', () => {
  const [ca, stranger] = [`ssl-ca=${pem('ca')}`, `ssl-ca=${pem('stranger')}`];
  const client = `ssl-cert=${pem('client')}&ssl-key=${pem('client-key')}`;
  let [mysqlPort, redisPort] = [0, 0];

  beforeAll(async () => {
    certify('ca');
    certify('stranger');
    certify('server', 'IP:127.0.0.1');
    certify('client', 'DNS:client');
    const mariaDb = await startMariaDb(`--${ca}`, `--ssl-cert=${pem('server')}`, `--ssl-key=${pem('server-key')}`);
    afterFile(() => mariaDb.stop());
    await mariaDb.sql(`CREATE DATABASE sky; CREATE USER tls@localhost REQUIRE SSL; CREATE USER x509@localhost REQUIRE X509;
      GRANT ALL ON sky.* TO tls@localhost, x509@localhost`);
    [mysqlPort, redisPort] = [mariaDb.port, await freePort()];
    const files = [
      '--tls-cert-file',
      pem('server'),
      '--tls-key-file',
      pem('server-key'),
      '--tls-ca-cert-file',
      pem('ca'),
    ];
    const listen = ['--port', '0', '--tls-port', `${redisPort}`, '--bind', '127.0.0.1', '--save', ''];
    const redis = await launch('redis-server', [...listen, ...files], redisPort);
    afterFile(() => redis.kill());
  });

  test.each([
    ['tls@127.0.0.1', '', /^TLS/],
    ['tls@127.0.0.1', 'ssl-mode=DISABLED', /Access denied/],
    ['tls@127.0.0.1', 'ssl-mode=REQUIRED', /^TLS/],
    ['tls@127.0.0.1', ca, /^TLS/],
    ['tls@127.0.0.1', stranger, /certificate/],
    ['tls@127.0.0.1', 'ssl-mode=VERIFY_CA', /certificate/],
    ['tls@localhost', ca, /does not match/],
    ['tls@localhost', `${ca}&ssl-mode=VERIFY_CA`, /^TLS/],
    ['x509@127.0.0.1', ca, /Access denied/],
    ['x509@127.0.0.1', `${ca}&${client}`, /^TLS/],
  ])('to MySQL, case %#: %s', async (who, parameters, outcome) => {
    const database = await openDatabase(`mysql://${who}:${mysqlPort}/sky?${parameters}`);
    const version = sql`SELECT VARIABLE_VALUE FROM information_schema.SESSION_STATUS WHERE VARIABLE_NAME = 'SSL_VERSION'`;
    expect(await database.query(version).then(String, String)).toMatch(outcome);
    await database.close();
  });

  test.each([
    ['127.0.0.1', `${ca}&${client}`, true],
    ['127.0.0.1', `${stranger}&${client}`, false],
    ['127.0.0.1', ca, false],
    ['localhost', `${ca}&${client}`, false],
  ])('to Redis, case %#: %s', async (host, parameters, contexts) => {
    let failed = false;
    const store = new RedisStore(`rediss://${host}:${redisPort}?${parameters}`, () => (failed = true));
    afterFile(() => store.close());
    await store.connect();
    await vi.waitUntil(async () => (contexts ? store.answers() : failed), 20_000);
    expect(await store.answers()).toBe(contexts);
  });

  test('is not dropped in silence from a Redis URL', () => {
    expect(() => new RedisStore(`redis://127.0.0.1:${redisPort}?${ca}`, () => {})).toThrow('rediss://');
  });

  test('carries an import, and a job through the queue', async () => {
    const db = `mysql://tls@127.0.0.1:${mysqlPort}/sky?${ca}`;
    await importRows(db, 'stars', [{ id: 1, ra: 1, dec: 1 }]);
    const redis = `rediss://127.0.0.1:${redisPort}?${ca}&${client}`;
    const gateway = await startGateway([db], ['--redis', redis]);
    // A job that comes before the queue has connected is taken from the database.
    await vi.waitUntil(
      async () => {
        await gateway.data('mutation { startPoints(catalog: "stars") { id } }', {}, TOKEN);
        return /"from":"queue".*A part is done/.test(gateway.output());
      },
      { timeout: 30_000, interval: 500 },
    );
    expect(gateway.output()).not.toContain('"level":50');
  });
});
