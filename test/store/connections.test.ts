// Logging in to real servers, sharing their connections, and stopping statements on them.
import mysql from 'mysql2/promise';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { attachCatalog } from '../../src/import/attach-catalog.js';
import { textOf, type Database } from '../../src/store/database.js';
import { parseMysqlUrl } from '../../src/store/mysql/url.js';
import { openDatabase } from '../../src/store/open-database.js';
import { raw, sql } from '../../src/store/sql.js';
import { QueryContext } from '../../src/query-context.js';
import { soon, stars } from '../faults/support.js';
import { startBalancer } from '../support/balancer.js';
import { startMariaDb, startMysql, type SqlServer } from '../support/servers.js';
import { afterFile, importRows, newDatabase, SERVER_ENGINES, sqlOn, startGateway, TOKEN } from '../support/stack.js';

async function open(url: string, poolSize?: number): Promise<Database> {
  const database = await openDatabase(url, poolSize);
  afterFile(() => database.close());
  return database;
}

/** Unlike a bare SLEEP, this does not end when its client goes. */
const ENDLESS = raw(`SELECT BENCHMARK(100000, SLEEP(0.05)) AS endless`);
const ENDLESS_COUNT = `SELECT COUNT(*) FROM information_schema.processlist WHERE info LIKE 'SELECT BENCH%'`;
const endless = (server: SqlServer, count: number) =>
  soon(async () => expect(Number(await server.sql(ENDLESS_COUNT))).toBe(count));

describe('a MySQL URL', () => {
  test.each([
    ['db1/sky?ssl-mode=optional', 'DISABLED, PREFERRED, REQUIRED'],
    ['db1/sky?socket=/run/mysqld/mysqld.sock', '@localhost/database?socket=PATH'],
    ['db1/sky?get-server-public-key=maybe', 'true or false'],
    ['db1/sky?tls=1', 'not "tls"'],
  ])('%s is refused', (rest, message) => expect(() => parseMysqlUrl(`mysql://u@${rest}`)).toThrow(message));

  test.each([
    ['db1/sky', false],
    ['127.0.0.1.example/sky', false],
    ['db1/sky?get-server-public-key=true', true],
    ['localhost/sky', true],
    ['[::1]/sky', true],
  ])("%s may ask for the server's key: %s", (rest, allowed) => {
    expect(parseMysqlUrl(`mysql://u@${rest}`).options.allowPublicKeyRetrieval).toBe(allowed);
  });
});

describe.each(SERVER_ENGINES)('on %s with awkward defaults', (engine) => {
  test('a lock has the name that the first release gave it', async () => {
    const name = `${new URL(await newDatabase(engine)).pathname.slice(1)}_É`;
    const root = (await newDatabase(engine)).replace(/\w+$/, '');
    await sqlOn(root, `CREATE DATABASE ${name}`);
    const database = await open(root + encodeURIComponent(name));
    await database.write(async (writer) => {
      await writer.awaitTurn();
      expect(await writer.tryLock('0123456789abcdef')).toBe(true);
      const asReleased = (lock: string) => `GET_LOCK(SHA1(CONCAT(DATABASE(), '/', '${lock}')), 0) AS \`${lock}\``;
      const [, [taken]] = await sqlOn(
        root,
        `USE ${name}; SELECT ${['turn', '0123456789abcdef', 'free'].map(asReleased)}`,
      );
      expect(taken).toEqual({ turn: 0, '0123456789abcdef': 0, free: 1 });
    });
  });

  test('a statement may take its time, a writer may idle, and a reader sees only what is committed', async () => {
    const database = await open(await newDatabase(engine));
    await database.write(async (writer) => {
      await writer.run(raw('CREATE TABLE t (x INT PRIMARY KEY) ENGINE=InnoDB'));
      await writer.run(writer.dialect.begin);
      await writer.run(raw('INSERT INTO t VALUES (1)'));
      const [[slept, seen]] = await database.query(raw('SELECT SLEEP(2.5), (SELECT COUNT(*) FROM t)'));
      expect([slept, seen]).toEqual([0, 0]);
      expect(Number((await database.query(raw('SELECT @@wait_timeout')))[0][0])).toBeGreaterThan(60);
      await writer.run(writer.dialect.commit);
      expect(await writer.query(raw('SELECT x FROM t'))).toEqual([[1]]);
    });
  });
});

describe.each(SERVER_ENGINES)('a server of %s', (engine) => {
  let server: SqlServer;
  let twin: SqlServer;
  const urlOf = (user: string, rest = '', port = server.port) => `mysql://${user}@127.0.0.1:${port}/sky${rest}`;

  beforeAll(async () => {
    // Node no longer speaks the twin's one version of TLS.
    const odd = ['--tls-version=TLSv1', '--default-authentication-plugin=sha256_password'];
    [server, twin] = await Promise.all(
      engine === 'mysql' ? [startMysql(), startMysql(...odd)] : [startMariaDb(), startMariaDb()],
    );
    afterFile(() => Promise.all([server.stop(), twin.stop()]));
    await Promise.all([server, twin].map((own) => own.createDatabase('sky')));
    await importRows(urlOf('root'), 'stars', stars(2000));
  });

  async function limitedUser(name: string, connections: number): Promise<string> {
    await server.sql(`CREATE USER ${name}@localhost WITH MAX_USER_CONNECTIONS ${connections};
      GRANT ALL ON sky.* TO ${name}@localhost`);
    return urlOf(name);
  }

  async function cipherOf(url: string): Promise<string> {
    const database = await open(url);
    return database
      .query(raw(`SHOW STATUS LIKE 'Ssl_cipher'`))
      .then(([[, cipher]]) => textOf(cipher) || 'plain', String)
      .finally(() => database.close());
  }

  describe.runIf(engine === 'mysql')('lets a SHA-256 account in', () => {
    beforeAll(() =>
      server.sql(
        `CREATE USER sha@localhost IDENTIFIED WITH sha256_password BY 'pä@ss'; GRANT ALL ON sky.* TO sha@localhost`,
      ),
    );
    const SHA = 'sha:p%C3%A4%40ss';

    test.each([
      ['', /AES/],
      ['?ssl-mode=preferred', /AES/],
      ['?ssl-mode=DISABLED', /^plain$/],
      ['?socket=$/socket', /^plain$/],
      ['?ssl-mode=DISABLED&get-server-public-key=false', /only over TLS.*server-public-key-path=FILE/],
      ['?ssl-mode=DISABLED&get-server-public-key=false&server-public-key-path=$/data/public_key.pem', /^plain$/],
    ])('with "%s"', async (rest, outcome) => {
      expect(await cipherOf(urlOf(SHA, rest.replace('$', server.folder)))).toMatch(outcome);
    });

    test('where that is the default login, over a socket and with no password too', async () => {
      await twin.sql(`CREATE USER sha@localhost IDENTIFIED BY 'pä@ss', bare@localhost;
        GRANT ALL ON sky.* TO sha@localhost, bare@localhost`);
      const ways = ['', `?socket=${twin.folder}/socket`];
      const urls = [SHA, 'bare'].flatMap((user) => ways.map((rest) => urlOf(user, rest, twin.port)));
      expect(await Promise.all(urls.map(cipherOf))).toEqual(Array(4).fill('plain'));
    });

    test('but not with a wrong password', async () => {
      expect(await cipherOf(urlOf('sha:wrong'))).toMatch(/Access denied/);
    });
  });

  test('without a TLS that can be used is reached unencrypted, unless TLS is required', async () => {
    const broken = async () => Number((await twin.sql(`SHOW GLOBAL STATUS LIKE 'Aborted_connects'`)).split('\t')[1]);
    const before = await broken();
    expect(await cipherOf(urlOf('root', '', twin.port))).toBe('plain');
    // A server that offers none is not troubled with a broken handshake.
    if (engine === 'mariadb') expect(await broken()).toBe(before);
    expect(await cipherOf(urlOf('root', '?ssl-mode=REQUIRED', twin.port))).toMatch(/secure connection|ssl|tls/i);
  });

  test('refuses to attach by a TIMESTAMP alone where its clocks go back', async () => {
    await server.sql(`USE mysql; INSERT INTO time_zone VALUES (1, 'N'); INSERT INTO time_zone_name VALUES ('Test', 1);
      INSERT INTO time_zone_transition_type VALUES (1, 0, 3600, 1, 'S'), (1, 1, 0, 0, 'W');
      INSERT INTO time_zone_transition VALUES (1, 1585443600, 0), (1, 1603587600, 1);
      CREATE TABLE sky.seen (t TIMESTAMP NULL UNIQUE, ra DOUBLE, decl DOUBLE); SET time_zone = '+00:00';
      INSERT INTO sky.seen VALUES ('2020-10-25 00:30:00', 1, 1), ('2020-10-25 01:40:00', 2, 2); SET GLOBAL time_zone = 'Test'`);
    const options = {
      name: 'seen',
      flags: { id: 't' },
      refresh: false,
      replace: false,
      skipBadRows: false,
      rejectedRowsFile: '',
    };
    const attaching = attachCatalog('seen', await open(urlOf('root')), { ...options, notify() {} });
    await expect(attaching).rejects.toThrow("an hour that the server's time zone has twice");
  });

  test('has no more reads at once than the size of the pool', async () => {
    const gateway = await startGateway([urlOf('root')], ['--pool-size', '3']);
    await gateway.data('{ points(catalog: "stars", first: 1) { nodes { id } } }');
    const [{ edition: version }] = await sqlOn(urlOf('root'), 'SELECT edition FROM skygraph_catalogs');
    const locker = await mysql.createConnection(urlOf('root'));
    await locker.query(`LOCK TABLES skygraph_${version}_rows WRITE`);
    const replies = Array.from({ length: 8 }, () =>
      gateway.data('{ points(catalog: "stars", first: 1) { nodes { values } } }'),
    );
    await soon(async () => {
      expect(await (await fetch(`${gateway.url}/metrics`)).text()).toMatch(
        /"busy"\} 3\n(.*\n)*.*"waiting"\} ([5-9]|10)\n/,
      );
    });
    await locker.end();
    expect((await Promise.all(replies)).map(({ points }) => points.nodes.length)).toEqual(Array(8).fill(1));
  });

  test('has cones, a job and an import wait their turn for an account of five connections', async () => {
    const url = await limitedUser('five', 5);
    const gateways = await Promise.all([startGateway([url]), startGateway([url])]);
    const cone =
      '{ points(catalog: "stars", within: { circle: { ra: 10.5, dec: 0.5, radiusArcsec: 9000 } }) { totalCount } }';
    const [counts, { job }] = await Promise.all([
      Promise.all(Array.from({ length: 48 }, async (_, k) => (await gateways[k % 2].data(cone)).points.totalCount)),
      gateways[0].data('mutation { job: startPoints(catalog: "stars") { id } }', {}, TOKEN),
      importRows(url, 'more', stars(10)),
    ]);
    expect(counts).toEqual(Array(48).fill(2000));
    await soon(async () =>
      expect((await gateways[1].data(`{ job(id: "${job.id}") { state } }`)).job.state).toBe('DONE'),
    );
  });

  test('keeps room to stop the statements that fill such an account', async () => {
    const database = await open(await limitedUser('slow', 5));
    const stop = new AbortController();
    const replies = Promise.allSettled(
      Array.from({ length: 12 }, () => database.query(ENDLESS, new QueryContext(stop.signal))),
    );
    await endless(server, 3);
    expect(await database.lookUp!(sql`SELECT 1`, new QueryContext())).toEqual([[1]]);
    stop.abort();
    await replies;
    await endless(server, 0);
  });

  test('serves reads and writes by turns on an account of one connection', async () => {
    const url = await limitedUser('one', 1);
    await importRows(url, 'single', stars(10));
    const database = await open(url);
    const read = (k: number) => database.query(sql`SELECT ${k}, SLEEP(0.03)`);
    const write = (k: number) => database.write((writer) => writer.query(sql`SELECT ${k}, SLEEP(0.03)`));
    const answers = await Promise.all([1, 2, 3, 4, 5, 6].map((k) => (k % 3 ? read(k) : write(k))));
    expect(answers.map(([[k]]) => k)).toEqual([1, 2, 3, 4, 5, 6]);
  });

  test('that is full of other clients is waited for, and given up on only after long', async () => {
    const others = [];
    await twin.sql(`CREATE USER full@localhost IDENTIFIED WITH mysql_native_password;
      GRANT ALL ON sky.* TO full@localhost; SET GLOBAL max_connections = 10`);
    const url = urlOf('full', '', twin.port);
    for (let other; (other = await mysql.createConnection(url).catch(() => undefined));) others.push(other);
    const database = await open(url);
    const hopeless = database.query(sql`SELECT 1`);
    const later = performance.now() + 31_000;
    const clock = vi.spyOn(performance, 'now').mockReturnValue(later);
    await expect(hopeless).rejects.toThrow('Too many connections');
    clock.mockRestore();
    const waiting = database.query(sql`SELECT 2`);
    await Promise.all(others.map((other) => other.end()));
    expect(await waiting).toEqual([[2]]);
    await twin.sql('SET GLOBAL max_connections = 151');
  });

  test.runIf(engine === 'mariadb')('that joins in batches does not sort all rows to give one page', async () => {
    await twin.sql(`USE sky; CREATE TABLE pages (id INT PRIMARY KEY, x INT) SELECT seq AS id, seq AS x FROM seq_1_to_2000;
      SET GLOBAL join_cache_level = 8, GLOBAL optimizer_switch = 'mrr=on,mrr_sort_keys=on'`);
    const database = await open(urlOf('root', '', twin.port));
    const page =
      'SELECT STRAIGHT_JOIN u.x FROM pages r FORCE INDEX (PRIMARY) JOIN pages u ON u.id = r.x WHERE r.id > 5';
    const plan = await database.query(raw(`EXPLAIN ${page} ORDER BY r.id LIMIT 1000`));
    expect(plan.map((row) => row.at(-1))).toEqual(['Using where', '']);
  });

  test('that holds few prepared statements still answers many kinds', async () => {
    await twin.sql('SET GLOBAL max_prepared_stmt_count = 10');
    const database = await open(urlOf('root', '', twin.port));
    for (let k = 0; k < 30; k++) expect(await database.query(raw(`SELECT ${k}`))).toEqual([[k]]);
    await twin.sql('SET GLOBAL max_prepared_stmt_count = 16382');
  });

  test('behind a balancer has its own statement stopped, and the connection of that number elsewhere left alone', async () => {
    let choose = () => server;
    const balancer = await startBalancer(() => choose().port);
    afterFile(balancer.close);
    const connectUpTo = async (own: SqlServer, leastId: number) => {
      for (;;) {
        const connection = await mysql.createConnection(urlOf('root', '', own.port));
        if (connection.threadId >= leastId) return connection;
        await connection.end();
      }
    };
    // The server's numbers are brought ahead of the twin's, so that the twin can be brought level with the victim.
    await (await connectUpTo(server, Number(await twin.sql('SELECT CONNECTION_ID()')) + 5)).end();
    await server.sql('CREATE USER balanced@localhost; GRANT ALL ON sky.* TO balanced@localhost');
    await twin.sql('CREATE USER balanced@localhost; GRANT ALL ON sky.* TO balanced@localhost');
    const database = await open(urlOf('balanced', '?ssl-mode=DISABLED', balancer.port));
    const stop = new AbortController();
    const reply = database.query(ENDLESS, new QueryContext(stop.signal));
    await endless(server, 1);
    const own = `SELECT id FROM information_schema.processlist WHERE user = 'balanced'`;
    const victim = Number(await server.sql(`${own} AND info LIKE 'SELECT BENCH%'`));
    const bystander = await connectUpTo(twin, victim);
    expect(bystander.threadId).toBe(victim);

    choose = () => twin;
    await soon(async () => {
      for (const id of (await server.sql(`${own} AND id <> ${victim}`)).match(/\d+/g) ?? [])
        await server.sql(`KILL ${id}`);
      expect(await twin.sql(own)).not.toBe('');
    });
    const route = [twin, server];
    choose = () => route.shift() ?? twin;
    stop.abort();
    await expect(reply).rejects.toThrow('aborted');
    await endless(server, 0);
    expect(route).toEqual([]);
    expect((await bystander.query('SELECT 1 AS alive'))[0]).toEqual([{ alive: 1 }]);
    await bystander.end();
  });
});
