import { badInput } from '../errors.js';
import { Session } from '../federation/session.js';
import { openGateway, type GatewaySession } from '../gateway/open-gateway.js';
import { loadSettings } from '../gateway/settings.js';

/** Runs a command that reads the catalogs of every database, with no time limit. */
export async function withSession<T>(flags: object, task: (session: GatewaySession) => Promise<T>): Promise<T> {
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

/** Runs a command that writes to one database: that of its --db, or else the first of the settings. */
export function withOneDatabase<T>(
  flags: { db?: string[] },
  task: (session: GatewaySession, label: string) => Promise<T>,
): Promise<T> {
  if (flags.db && flags.db.length > 1) throw badInput('This command writes to one database, so give --db once.');
  const db = loadSettings(flags).db.slice(0, 1);
  return withSession({ ...flags, db }, (session) => task(session, session.gateway.databases[0].label));
}
