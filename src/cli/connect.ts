import { badInput } from '../errors.js';
import { Session } from '../federation/session.js';
import { openGateway } from '../gateway/open-gateway.js';
import { loadSettings } from '../gateway/settings.js';
import type { Database } from '../store/database.js';
import { openDatabase } from '../store/open-database.js';

/** Runs a command that writes to one database: that of its --db, or else the first of the settings. */
export async function withDatabase<T>(flags: { db?: string[] }, task: (database: Database) => Promise<T>): Promise<T> {
  if (flags.db && flags.db.length > 1) throw badInput('This command writes to one database, so give --db once.');
  const { db, poolSize } = loadSettings(flags);
  const database = await openDatabase(db[0], poolSize);
  try {
    return await task(database);
  } finally {
    await database.close();
  }
}

/** Runs a command that reads the catalogs of every database, with no time limit. */
export async function withSession<T>(flags: object, task: (session: Session) => Promise<T>): Promise<T> {
  const gateway = await openGateway({ ...loadSettings(flags), redis: undefined }, console.error);
  const controller = new AbortController();
  const session = new Session(gateway, controller.signal);
  try {
    return await task(session);
  } finally {
    for (const { message } of session.notices) console.error(message);
    controller.abort();
    await gateway.close();
  }
}
