import { badInput } from '../errors.js';
import type { Database } from './database.js';

export const DEFAULT_POOL_SIZE = 16;

/**
 * It connects when first asked something. Only the driver that the URL needs is loaded. `poolSize` is how many
 * statements may read from a MySQL server at once.
 */
export async function openDatabase(url: string, poolSize = DEFAULT_POOL_SIZE): Promise<Database> {
  if (/^sqlite:./.test(url))
    return new (await import('./sqlite/database.js')).SqliteDatabase(url.slice('sqlite:'.length));
  if (/^(mysql|mariadb):/.test(url)) return new (await import('./mysql/database.js')).MysqlDatabase(url, poolSize);
  throw badInput('A database URL is mysql://user:password@host:port/database or sqlite:PATH.');
}
