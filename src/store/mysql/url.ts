import { readFileSync } from 'node:fs';
import { connect, isIP, isIPv4, type Socket } from 'node:net';
import type { ConnectionOptions } from 'mysql2';
import { badInput, quoted } from '../../errors.js';

const FORM = 'mysql://user:password@host:port/database';
const SSL_FILES = { 'ssl-ca': 'ca', 'ssl-cert': 'cert', 'ssl-key': 'key' } as const;
const SSL_MODES = ['DISABLED', 'PREFERRED', 'REQUIRED', 'VERIFY_CA', 'VERIFY_IDENTITY'];
/** They have the names and meanings of the mysql client's options. */
const PARAMETERS = ['socket', 'ssl-mode', ...Object.keys(SSL_FILES), 'server-public-key-path', 'get-server-public-key'];

export interface MysqlAddress {
  /** The URL without its password and parameters. */
  readonly label: string;
  readonly options: ConnectionOptions;
  /** Whether to go on unencrypted where TLS cannot be had. */
  readonly tlsIsOptional: boolean;
}

/** The messages never repeat the URL, which may hold a password. */
export function parseMysqlUrl(text: string): MysqlAddress {
  let url, user, password, database;
  try {
    url = new URL(text);
    [user, password, database] = [url.username, url.password, url.pathname.slice(1)].map(decodeURIComponent);
  } catch {
    throw badInput(`A MySQL URL has the form ${FORM}. Write any of @ : / ? # % in a password as its %XX code.`);
  }
  if (!url.hostname || !database) throw badInput(`A MySQL URL needs a host and a database: ${FORM}.`);
  const parameters = url.searchParams;
  const unknown = [...parameters.keys()].find((name) => !PARAMETERS.includes(name));
  if (unknown !== undefined) throw badInput(`A MySQL URL takes ${PARAMETERS.join(', ')}, not ${quoted(unknown)}.`);

  const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
  const port = Number(url.port || 3306);
  const socketPath = parameters.get('socket') ?? undefined;
  if (socketPath !== undefined && (socketPath === '' || !isLoopback(host))) {
    throw badInput('A MySQL URL with a socket has the form mysql://user:password@localhost/database?socket=PATH.');
  }
  const mode = sslMode(parameters);
  // No network lies between the ends of a socket, so it is encrypted only on demand.
  const ssl = mode === 'DISABLED' || (mode === 'PREFERRED' && socketPath) ? undefined : tlsOptions(mode, parameters);
  const stream = ssl && isIP(host) && !socketPath ? () => namedSocket(host, port) : undefined;
  return {
    label: `mysql://${url.username && `${url.username}@`}${url.host}${url.pathname}`,
    options: { host, port, socketPath, user, password, database, ssl, stream, ...publicKeyOptions(host, parameters) },
    tlsIsOptional: mode === 'PREFERRED',
  };
}

function isLoopback(host: string): boolean {
  return host.toLowerCase() === 'localhost' || host === '::1' || (isIPv4(host) && host.startsWith('127.'));
}

/** The driver does not tell TLS of a host that is an address, and Node would check its certificate against "localhost". */
function namedSocket(host: string, port: number): Socket {
  return Object.assign(connect({ host, port, noDelay: true, keepAlive: true }), { _host: host });
}

function sslMode(parameters: URLSearchParams): string {
  const namesFile = Object.keys(SSL_FILES).some((name) => parameters.has(name));
  const mode = parameters.get('ssl-mode')?.toUpperCase() ?? (namesFile ? 'VERIFY_IDENTITY' : 'PREFERRED');
  if (!SSL_MODES.includes(mode)) throw badInput(`ssl-mode is one of ${SSL_MODES.join(', ')}, not ${quoted(mode)}.`);
  return mode;
}

function tlsOptions(mode: string, parameters: URLSearchParams): ConnectionOptions['ssl'] {
  const files: { ca?: Buffer; cert?: Buffer; key?: Buffer } = {};
  for (const [name, option] of Object.entries(SSL_FILES)) {
    const path = parameters.get(name);
    if (path !== null) files[option] = readFileSync(path);
  }
  return { ...files, rejectUnauthorized: mode.startsWith('VERIFY'), verifyIdentity: mode === 'VERIFY_IDENTITY' };
}

/**
 * Without TLS, a SHA-2 account's password is sent under the server's RSA key. Asking the server for that key is safe
 * only where nobody between could give their own.
 */
function publicKeyOptions(host: string, parameters: URLSearchParams): ConnectionOptions {
  const path = parameters.get('server-public-key-path');
  const asked = parameters.get('get-server-public-key');
  if (asked !== null && !/^(true|false|1|0|)$/i.test(asked)) {
    throw badInput(`get-server-public-key is true or false, not ${quoted(asked)}.`);
  }
  return {
    serverPublicKey: path === null ? undefined : readFileSync(path),
    allowPublicKeyRetrieval: asked === null ? isLoopback(host) : !/^(false|0)$/i.test(asked),
  };
}
