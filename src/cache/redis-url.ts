import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';
import { badInput, quoted } from '../errors.js';

const SSL_FILES = { 'ssl-ca': 'ca', 'ssl-cert': 'cert', 'ssl-key': 'key' };

/** The arguments of ioredis. Files are named as in a MySQL URL. The messages never repeat the URL, which may hold a password. */
export function parseRedisUrl(text: string): { url: string; options: Pick<RedisOptions, 'tls'> } {
  if (!/^rediss?:\/\//.test(text) || !URL.canParse(text))
    throw badInput('A Redis URL is redis://host:port, or rediss://host:port for TLS.');
  const url = new URL(text);
  // The client would take any other for database 0.
  const numbers = [url.pathname.slice(1), ...url.searchParams.getAll('db')];
  if (!numbers.every((number) => /^\d*\/?$/.test(number)))
    throw badInput("A Redis URL may end in a database's number, as in redis://host:port/2, and in no other path.");
  const files: Record<string, Buffer> = {};
  for (const [name, option] of Object.entries(SSL_FILES)) {
    const path = url.searchParams.get(name);
    if (path !== null) files[option] = readFileSync(path);
    url.searchParams.delete(name);
  }
  const unknown = [...url.searchParams.keys()].find((name) => /^(ssl|tls)/i.test(name));
  if (unknown) throw badInput(`A Redis URL takes ssl-ca, ssl-cert and ssl-key, not ${quoted(unknown)}.`);
  if (url.protocol === 'redis:') {
    if (Object.keys(files).length > 0)
      throw badInput('A Redis URL that names a certificate must begin with rediss://.');
    return { url: text, options: {} };
  }
  const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
  return { url: url.href, options: { tls: { ...files, servername: isIP(host) ? undefined : host } } };
}
