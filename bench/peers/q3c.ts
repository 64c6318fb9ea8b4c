import { chmodSync, chownSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { freePort, launch } from '../../test/support/servers.js';
import { run } from './measure.js';

const SETTINGS = [
  'jit=off',
  'shared_buffers=2GB',
  'work_mem=256MB',
  'maintenance_work_mem=1GB',
  'max_wal_size=4GB',
  'random_page_cost=1.1',
];

export type Q3c = Awaited<ReturnType<typeof startQ3c>>;

/** A private PostgreSQL with Q3C, which can read and write files in `folder`. It will not run as root. */
export async function startQ3c(folder: string) {
  const bin = join('/usr/lib/postgresql', readdirSync('/usr/lib/postgresql').sort().at(-1)!, 'bin');
  const [data, port] = [join(folder, 'postgres'), await freePort()];
  const asRoot = process.getuid?.() === 0;
  const command = (name: string, ...args: string[]): [string, string[]] =>
    asRoot
      ? ['setpriv', ['--reuid=postgres', '--regid=postgres', '--clear-groups', join(bin, name), ...args]]
      : [join(bin, name), args];
  mkdirSync(data);
  if (asRoot) {
    chmodSync(folder, 0o755);
    chownSync(data, Number(await run('id', ['-u', 'postgres'])), Number(await run('id', ['-g', 'postgres'])));
  }
  await run(...command('initdb', '-D', data, '-U', 'postgres', '-A', 'trust'));
  const settings = ['listen_addresses=127.0.0.1', 'unix_socket_directories=', ...SETTINGS].flatMap((setting) => [
    '-c',
    setting,
  ]);
  const server = await launch(...command('postgres', '-D', data, '-p', `${port}`, ...settings), port);
  while (!server.output().includes('ready to accept')) await new Promise((done) => setTimeout(done, 50));
  const client = new pg.Client({ host: '127.0.0.1', port, user: 'postgres' });
  await client.connect();
  await client.query('CREATE EXTENSION q3c');
  return {
    client,
    /** Where it may write. */
    folder: data,
    count: async (sql: string) => Number((await client.query(sql)).rows[0].count),
    async load(name: string, file: string, columns = 'id bigint, ra float8, dec float8') {
      await client.query(`CREATE TABLE ${name} (${columns})`);
      const { rowCount } = await client.query(`COPY ${name} FROM '${file}' CSV HEADER`);
      await client.query(`CREATE INDEX ${name}_q3c ON ${name} (q3c_ang2ipix(ra, dec))`);
      await client.query(`CLUSTER ${name} USING ${name}_q3c`);
      await client.query(`ANALYZE ${name}`);
      return rowCount!;
    },
    async stop() {
      await client.end();
      server.process.kill('SIGQUIT');
    },
  };
}
