// A private GAVO DaCHS with its own PostgreSQL, on free loopback ports, that serves tables by TAP and Cone Search.
import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { freePort, installed, launch, removeFolder, scratchFolder, type Server } from './servers.js';

export interface DachsColumn {
  /** `quoted/Name` makes a delimited identifier. */
  name: string;
  /** As PostgreSQL calls it. */
  type: string;
  ucd?: string;
  unit?: string;
}

export interface DachsTable {
  name: string;
  columns: DachsColumn[];
  /** In the order of the columns. */
  rows: unknown[][];
}

const SCHEMA = 'sky';
const SHARE = '/usr/share/postgresql';
const extensions = (version: string) => join(SHARE, version, 'extension');
const postgresVersion = (existsSync(SHARE) ? readdirSync(SHARE) : []).find((version) =>
  ['q3c', 'pg_sphere'].every((name) => existsSync(join(extensions(version), `${name}.control`))),
);

export const hasDachs = installed('dachs') && postgresVersion !== undefined;

/**
 * DaCHS's command line, unable to fetch anything: it looks up vocabularies, names and registries through urllib.
 * `init` is told that pgSphere is there, because `pgSphereScript` stands in for its extension.
 */
const DACHS_COMMAND = `
import sys, urllib.request
def offline(*arguments, **options):
    raise OSError('look-ups are turned off')
urllib.request.OpenerDirector.open = offline
from gavo.user import cli
if sys.argv[1] == 'init':
    from gavo.user import initdachs
    create_extension = initdachs._loadPgExtension
    initdachs._loadPgExtension = lambda db, name: True if name == 'pg_sphere' else create_extension(db, name)
    del sys.argv[1]
    initdachs.main()
else:
    cli.main()
`;

/** PostgreSQL 15.20 refuses the extension for its obsolete `@` operators on MOCs, so this leaves them out. */
function pgSphereScript(): string {
  const read = (name: string) => readFileSync(join(extensions(postgresVersion!), name), 'utf8');
  const version = /default_version\s*=\s*'(.*)'/.exec(read('pg_sphere.control'))![1];
  return read(`pg_sphere--${version}.sql`)
    .replace(/^\\echo.*/gm, '')
    .replaceAll('MODULE_PATHNAME', () => '$libdir/pg_sphere')
    .replace(/CREATE OPERATOR @ \(.*?\);/gs, (operator) => (operator.includes('smoc') ? '' : operator));
}

function settings(folder: string, port: number, group: string): string {
  const general = [`rootDir: ${folder}/dachs`, `group: ${group}`, 'sendmail: true', 'maintainerAddress:'];
  const web = ['bindAddress: 127.0.0.1', `serverPort: ${port}`, `serverURL: http://127.0.0.1:${port}`];
  return ['[general]', ...general, '[web]', ...web, ''].join('\n');
}

/** A resource descriptor with empty tables, and a Cone Search service for each. */
function descriptor(tables: DachsTable[]): string {
  const meta = (values: object) => Object.entries(values).map(([name, text]) => `<meta name="${name}">${text}</meta>`);
  const column = (attributes: DachsColumn) => {
    const written = Object.entries(attributes).map(([key, value]) => `${key}="${value}"`);
    const missing = /int/.test(attributes.type) ? '<values nullLiteral="-32768"/>' : '';
    return `<column ${written.join(' ')} verbLevel="1">${missing}</column>`;
  };
  return [
    `<resource schema="${SCHEMA}">`,
    meta({ title: 'Test sky', description: 'Invented rows', subject: 'tests', creationDate: '2000-01-01T00:00:00' }),
    tables.map(({ name, columns }) => [
      `<table id="${name}" adql="True" onDisk="True"><mixin>//scs#q3cindex</mixin>`,
      columns.map(column),
      '</table>',
      `<data id="make_${name}"><make table="${name}"/></data>`,
      `<service id="${name}_cone" allowed="scs.xml">`,
      meta({ shortName: name, 'testQuery.ra': 1, 'testQuery.dec': 1, 'testQuery.sr': 1 }),
      `<scsCore queriedTable="${name}"><FEED source="//scs#coreDescs"/></scsCore></service>`,
    ]),
    '</resource>',
  ]
    .flat(3)
    .join('\n');
}

function insertion({ name, rows }: DachsTable): string {
  const literal = (value: unknown) => (value == null ? 'NULL' : `'${String(value).replaceAll("'", "''")}'`);
  const values = rows.map((row) => `(${row.map(literal).join()})`);
  return `INSERT INTO ${SCHEMA}.${name} VALUES ${values.join()}; ANALYZE ${SCHEMA}.${name};`;
}

/** The tables are in the schema `sky`. `stop` removes everything, and so does a start that fails. */
export async function startDachs(tables: DachsTable[]) {
  const folder = scratchFolder();
  const servers: Server[] = [];
  const stop = async () => {
    for (const { process: child } of servers.splice(0).reverse()) {
      // On this signal PostgreSQL ends its children and frees its shared memory.
      if (child.kill('SIGQUIT')) await once(child, 'exit');
    }
    removeFolder(folder);
  };
  try {
    const url = `http://127.0.0.1:${await serve(tables, folder, servers)}`;
    return { url, conePath: (table: string) => `/${SCHEMA}/q/${table}_cone/scs.xml`, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function serve(tables: DachsTable[], folder: string, servers: Server[]): Promise<number> {
  // PostgreSQL does not run as root.
  const isRoot = userInfo().uid === 0;
  const user = isRoot ? 'nobody' : userInfo().username;
  const group = execFileSync('id', ['-gn', user], { encoding: 'utf8' }).trim();
  const becomeUser = isRoot ? [`--reuid=${user}`, `--regid=${group}`, '--clear-groups'] : [];
  const wrapper = [...becomeUser, '--pdeathsig=QUIT', 'prlimit', '--core=0', 'env', `--chdir=${folder}`];
  const variables = { HOME: folder, GAVOSETTINGS: join(folder, 'settings'), LC_ALL: 'C.UTF-8' };
  const run = (...command: string[]) =>
    promisify(execFile)('setpriv', [...wrapper, ...command], { env: { ...process.env, ...variables } });
  const start = async (port: number, ...command: string[]) =>
    servers.push(await launch('setpriv', [...wrapper, ...command], port, variables));
  const postgres = (program: string) => `/usr/lib/postgresql/${postgresVersion}/bin/${program}`;
  const dachs = ['/usr/bin/python3', '-c', DACHS_COMMAND];

  const webPort = await freePort();
  const inputs = join(folder, 'dachs/inputs', SCHEMA);
  mkdirSync(inputs, { recursive: true });
  writeFileSync(join(inputs, 'q.rd'), descriptor(tables));
  writeFileSync(variables.GAVOSETTINGS, settings(folder, webPort, group));
  writeFileSync(join(folder, 'pgsphere.sql'), pgSphereScript());
  writeFileSync(join(folder, 'rows.sql'), tables.map(insertion).join('\n'));
  if (isRoot) execFileSync('chown', ['-R', `${user}:${group}`, folder]);

  await run(postgres('initdb'), '--pgdata=database', '--auth=trust', '--encoding=UTF8', '--no-sync');
  const port = await freePort();
  await start(port, postgres('postgres'), '-D', 'database', '-h', '127.0.0.1', '-p', `${port}`, '-k', '', '-F');
  const address = `host=127.0.0.1 port=${port} user=${user} dbname=postgres`;
  // It accepts connections a moment before it lets anyone log in.
  for (let tries = 0; tries < 200 && !(await run(postgres('pg_isready'), '-d', address).catch(() => false)); tries++)
    await sleep(50);
  const runSql = (file: string) => run(postgres('psql'), '-Xq', '--set=ON_ERROR_STOP=on', '-f', file, address);
  await runSql('pgsphere.sql');
  await run(...dachs, 'init', '--dsn', address);
  await run(...dachs, 'import', `${SCHEMA}/q`);
  await runSql('rows.sql');
  await start(webPort, ...dachs, 'serve', 'debug');
  return webPort;
}
