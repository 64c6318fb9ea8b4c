// Pings and KILLs, which must not wait behind the statements that they are about.
import { setTimeout as sleep } from 'node:timers/promises';
import { OPERATOR } from '../../caller.js';
import type { Row } from '../database.js';
import { raw, sql } from '../sql.js';
import { NO_ANSWER, SILENCE_MS, type Connection, type DriverError } from './connection.js';
import type { Borrower, Pool } from './pool.js';

/** What was sent has this long to arrive when the process is ending. */
const PARTING_MS = 250;
/** Any other failure, even a refusal, is an answer. */
const UNREACHED = /TIMEDOUT|UNREACH|EAI_AGAIN/;
/** Behind a balancer, this many connections are tried for one that reaches the server of a statement. */
const KILL_TRIES = 8;

export class ControlConnection {
  private readonly kills = new Set<Promise<void>>();

  constructor(private readonly pool: Pool) {}

  /** Whether the server answered. */
  ping(): Promise<boolean> {
    return this.use({ impatient: true }, (connection) => connection.ping()).then(
      () => true,
      (error: DriverError) => !UNREACHED.test(error.code ?? ''),
    );
  }

  /** Ends a connection and its statement, which would otherwise run until it next had rows to send. */
  kill(victim: Connection): void {
    victim.sever(NO_ANSWER);
    const killing = this.findAndKill(victim)
      .catch(() => undefined)
      .finally(() => this.kills.delete(killing));
    this.kills.add(killing);
  }

  async finish(): Promise<void> {
    if (this.kills.size > 0) await Promise.race([Promise.all(this.kills), sleep(PARTING_MS, 0, { ref: false })]);
  }

  /**
   * A connection's number means another on any other server, and after a restart. So the server is asked who holds
   * the victim's lock, which nobody does anywhere else.
   */
  private async findAndKill({ mark, session: { server } }: Connection): Promise<void> {
    const killThrough = async (connection: Connection): Promise<boolean> => {
      if (connection.session.server !== server) {
        connection.close();
        return false;
      }
      try {
        const [[holder]] = (await connection.send(sql`SELECT IS_USED_LOCK(${mark})`)) as Row[];
        if (holder !== null) await connection.send(raw(`KILL ${Number(holder)}`));
        return true;
      } catch {
        return !connection.ended;
      }
    };
    for (let tries = 0; tries < KILL_TRIES; tries++) if (await this.use({ server }, killThrough)) return;
  }

  private async use<T>(
    wishes: Pick<Borrower, 'server' | 'impatient'>,
    task: (connection: Connection) => Promise<T>,
  ): Promise<T> {
    const connection = await new Promise<Connection>((take, fail) =>
      this.pool.enqueue({ ...wishes, lane: 'control', caller: OPERATOR, since: performance.now(), take, fail }),
    );
    const deadline = setTimeout(() => connection.sever(NO_ANSWER), SILENCE_MS);
    try {
      return await task(connection);
    } finally {
      clearTimeout(deadline);
      this.pool.release(connection, 'control');
    }
  }
}
