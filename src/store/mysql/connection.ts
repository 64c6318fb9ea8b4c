import { randomUUID } from 'node:crypto';
import type { Socket } from 'node:net';
import { Readable } from 'node:stream';
import mysql, {
  type AuthPlugin,
  type Connection as Driver,
  type ConnectionOptions,
  type ResultSetHeader,
} from 'mysql2';
import { raw, type Sql } from '../sql.js';
import { MysqlSession } from './session.js';
import type { MysqlAddress } from './url.js';

export interface DriverError extends Error {
  readonly errno?: number;
  readonly code?: string;
  readonly fatal?: boolean;
}

/** Stands for a driver's error where the driver would wait for ever. */
export const NO_ANSWER: DriverError = Object.assign(new Error('the server does not answer'), { code: 'ETIMEDOUT' });
export const CLOSED = new Error('the connection is closed');

/**
 * A connection that has been silent this long, where a prompt answer is due, is given up: TCP would be slow to find
 * that a lost host is back. Trying more often would get this host blocked for broken handshakes.
 */
export const SILENCE_MS = 15_000;

/**
 * Left to itself, the driver sends a `sha256_password` in the clear over a socket, and encrypts an empty one. The
 * server refuses both. A plug-in that is given to the driver is always asked, and its own encrypts on a socket.
 */
const sha256Password: AuthPlugin = (login) =>
  login.connection.config.password ? mysql.authPlugins.sha256_password({})(login) : () => Buffer.of(0);

const DRIVER_OPTIONS: ConnectionOptions = {
  authPlugins: { sha256_password: sha256Password },
  rowsAsArray: true,
  // An integer past 2^53 then comes as its digits.
  supportBigNumbers: true,
  dateStrings: true,
  jsonStrings: true,
  charset: 'utf8mb4',
  connectTimeout: SILENCE_MS,
  // A server holds 16,382 prepared statements for all of its clients.
  maxPreparedStatements: 64,
  // The driver would otherwise capture a stack for every statement.
  trace: false,
};

/** The bit by which a server's greeting offers TLS. */
const CLIENT_SSL = 0x800;

/** One connection to a server. Whatever is asked of it ends, with an error if the connection does. */
export class Connection {
  /** Known once it is open. */
  session!: MysqlSession;
  /** The name of a lock that it holds for as long as it lasts, by which it can be found on its server. */
  readonly mark = `skygraph-${randomUUID()}`;
  /** Whether it has lain idle, and so may have been dropped unnoticed. */
  wasIdle = false;
  ended?: Error;
  private driver?: Driver;
  private readonly pending = new Set<(error: Error) => void>();

  constructor(private readonly onEnd: () => void) {}

  async open({ options, tlsIsOptional }: MysqlAddress): Promise<void> {
    const deadline = setTimeout(() => this.sever(NO_ANSWER), SILENCE_MS);
    try {
      await this.logIn(options, tlsIsOptional).catch((error: DriverError) => {
        if (!tlsIsOptional || error.code !== 'HANDSHAKE_SSL_ERROR') throw error;
        return this.logIn({ ...options, ssl: undefined }, false);
      });
      this.session = await MysqlSession.begin((statement) => this.send(statement));
      // Some clusters have no named locks.
      await this.send(raw(`DO GET_LOCK('${this.mark}', 0)`)).catch(() => undefined);
      if (this.ended) throw this.ended;
    } catch (error) {
      this.sever(error as Error);
      throw error;
    } finally {
      clearTimeout(deadline);
    }
  }

  /** Gives the rows of a query, or else the driver's summary of the statement. */
  send(statement: Sql): Promise<unknown> {
    return this.ask((driver, done) => {
      // Only a prepared statement carries doubles bit for bit, but MySQL cannot prepare START TRANSACTION and its like.
      if (statement.params.length === 0 && !statement.text.startsWith('SELECT')) driver.query(statement.text, done);
      else driver.execute(statement.text, driverParams(statement), done);
    });
  }

  ping(): Promise<void> {
    return this.ask((driver, done) => driver.ping(done));
  }

  /** Runs LOAD DATA LOCAL. Whatever file the server asks for, it gets these chunks. */
  load(statement: Sql, chunks: readonly Buffer[]): Promise<ResultSetHeader> {
    const query = { sql: statement.text, infileStreamFactory: () => Readable.from(chunks) };
    return this.ask((driver, done) => driver.query<ResultSetHeader>(query, done));
  }

  /** The rows of a query, read only as fast as they are taken. The connection is then of no other use. */
  stream(statement: Sql, highWaterMark: number): Readable {
    if (this.ended) throw this.ended;
    const rows = this.driver!.execute(statement.text, driverParams(statement)).stream({ highWaterMark });
    this.pending.add((error) => rows.destroy(error));
    return rows;
  }

  /** Says goodbye, and waits for no answer. */
  close(): void {
    if (this.ended) return;
    if (this.session) this.driver!.end();
    this.sever(CLOSED);
  }

  sever(reason: Error): void {
    if (this.ended) return;
    this.ended = reason;
    this.dropDriver();
    for (const fail of this.pending) fail(reason);
    this.onEnd();
  }

  private async logIn(options: ConnectionOptions, tlsIfOffered: boolean): Promise<void> {
    if (this.ended) throw this.ended;
    this.dropDriver();
    const driver = (this.driver = mysql.createConnection({ ...DRIVER_OPTIONS, ...options }));
    if (tlsIfOffered) useTlsIfOffered(driver);
    await new Promise((resolve, reject) => {
      this.pending.add(reject);
      driver.on('error', reject).once('connect', resolve);
    });
    this.pending.clear();
    driver.on('error', (error: Error) => this.sever(error));
  }

  private ask<T>(start: (driver: Driver, done: (error: DriverError | null, result?: T) => void) => void): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.ended) return reject(this.ended);
      this.pending.add(reject);
      start(this.driver!, (error, result) => {
        this.pending.delete(reject);
        if (error?.fatal) this.sever(error);
        if (error) reject(error);
        else resolve(result as T);
      });
    });
  }

  /** The driver's own `destroy` waits for the server to close its end, which a frozen one never does. */
  private dropDriver(): void {
    this.driver?.destroy();
    (this.driver as { stream?: Socket } | undefined)?.stream?.destroy();
  }
}

/**
 * The driver either demands TLS or never uses it, and looks at that option once it has read the server's greeting.
 * Connecting a second time instead would count against this host as a broken handshake.
 */
function useTlsIfOffered(driver: Driver): void {
  const { ssl } = driver.config;
  const greeted = driver as Driver & { serverCapabilityFlags: number };
  Object.defineProperty(driver.config, 'ssl', {
    get: () => (greeted.serverCapabilityFlags & CLIENT_SSL ? ssl : false),
  });
}

function driverParams({ params }: Sql): (string | number | Buffer | null)[] {
  return params.map((param) => {
    if (typeof param === 'bigint') return String(param);
    return param instanceof Uint8Array ? Buffer.from(param.buffer, param.byteOffset, param.length) : param;
  });
}
