// All of a process's connections to one database. The driver's pool cannot wait for a server that has no room, keep
// connections back for urgent work, or give one away.
import type { Caller } from '../../caller.js';
import { Shares } from '../../shares.js';
import type { PoolUse } from '../database.js';
import { CLOSED, Connection, type DriverError } from './connection.js';
import type { MysqlAddress } from './url.js';

/**
 * What a connection is borrowed for, most urgent first: a ping or a KILL; a few rows that must not queue behind long
 * statements; a task that keeps it to its end; any other read.
 */
const LANES = ['control', 'lookUp', 'own', 'read'] as const;
export type Lane = (typeof LANES)[number];

/** Reads leave this many of an account's connections, so that they can be listed and stopped. */
const RESERVED = 2;
/** The pause after a server had no room doubles within these bounds. */
const RETRY = { leastMs: 20, mostMs: 500 };
/** How long to wait for other processes to make room, when none of this one's connections will come free. */
const PATIENCE_MS = 30_000;
/** An idle connection is closed after this long, and sooner where other processes may be waiting for its place. */
const IDLE = { usualMs: 60_000, scarceMs: 2000, checkMs: 1000 };

export interface Borrower {
  readonly lane: Lane;
  readonly caller: Caller;
  /** When it began to wait, by `performance.now`. */
  readonly since: number;
  /** It would rather have a connection to this `MysqlSession.server`. */
  readonly server?: string;
  /** It fails at once if the server has no room. */
  readonly impatient?: boolean;
  take(connection: Connection): void;
  fail(error: DriverError): void;
}

export class Pool {
  private readonly waiting = byLane(() => new Set<Borrower>());
  private readonly lent = byLane(() => new Map<Connection, Caller>());
  /** Orders the reads, and holds a caller to a share of them. Nobody comes in on top of the pool's size. */
  private readonly reads: Shares;
  private readonly opening = new Set<Connection>();
  /** The longest idle first. */
  private idle: { connection: Connection; since: number }[] = [];
  private readonly idleCheck = setInterval(() => this.closeIdle(), IDLE.checkMs).unref();
  private maxConnections = Infinity;
  /** Since the server last had no room, until it has. While `retry` is set, it is not asked again. */
  private crowded?: { error: DriverError; pauseMs: number; retry?: NodeJS.Timeout };
  private closed = false;

  constructor(
    private readonly address: MysqlAddress,
    private readonly size: number,
  ) {
    this.reads = new Shares(size);
  }

  enqueue(borrower: Borrower): void {
    if (this.closed) return borrower.fail(CLOSED);
    this.waiting[borrower.lane].add(borrower);
    this.dispatch();
  }

  withdraw(borrower: Borrower): void {
    this.waiting[borrower.lane].delete(borrower);
  }

  /** A connection that has ended needs no releasing. */
  release(connection: Connection, lane: Lane): void {
    if (!this.takeBack(connection, lane)) return;
    connection.wasIdle = true;
    this.idle.push({ connection, since: performance.now() });
    this.dispatch();
  }

  use(): PoolUse {
    return { busy: this.lent.read.size, idle: this.idle.length, waiting: this.waiting.read.size };
  }

  close(): void {
    this.closed = true;
    clearInterval(this.idleCheck);
    clearTimeout(this.crowded?.retry);
    this.failWaiting(CLOSED, () => true);
    const lent = LANES.flatMap((lane) => [...this.lent[lane].keys()]);
    for (const connection of [...this.idle.map((own) => own.connection), ...this.opening, ...lent]) connection.close();
  }

  /** How many more connections a lane may have. */
  private room(lane: Lane): number {
    const reads = Math.max(1, Math.min(this.size, this.maxConnections - RESERVED));
    return (lane === 'read' ? reads : lane === 'own' ? Infinity : 1) - this.lent[lane].size;
  }

  /** The most urgent borrower that lacks only a connection. */
  private next(): Borrower | undefined {
    for (const lane of LANES) {
      if (this.room(lane) <= 0) continue;
      if (lane === 'read') return this.reads.next(this.waiting.read);
      for (const borrower of this.waiting[lane]) return borrower;
    }
    return undefined;
  }

  /** False if it was not lent in that lane. */
  private takeBack(connection: Connection, lane: Lane): boolean {
    const caller = this.lent[lane].get(connection);
    if (caller && lane === 'read') this.reads.release(caller);
    return this.lent[lane].delete(connection);
  }

  private dispatch(): void {
    let borrower;
    while ((borrower = this.next()) && this.idle.length > 0) {
      const { lane, server, caller } = borrower;
      // The last, unless another is preferred, so that those which are not needed stay idle until they are closed.
      const place = server ? this.idle.findLastIndex(({ connection }) => connection.session.server === server) : -1;
      const [{ connection }] = this.idle.splice(place, 1);
      this.withdraw(borrower);
      this.lent[lane].set(connection, caller);
      if (lane === 'read') this.reads.take(caller);
      borrower.take(connection);
    }
    if (!borrower) return;
    if (this.crowded?.retry) return this.failWaiting(this.crowded.error, ({ impatient }) => impatient, ['control']);
    const lacking = (lane: Lane): number => Math.max(0, Math.min(this.room(lane), this.waiting[lane].size));
    const wanted = this.crowded ? 1 : LANES.reduce((sum, lane) => sum + lacking(lane), 0);
    while (this.opening.size < wanted) this.open();
  }

  private open(): void {
    const connection: Connection = new Connection(() => this.forget(connection));
    this.opening.add(connection);
    const opened = (): void => {
      this.maxConnections = connection.session.maxConnections;
      if (!this.crowded?.retry) this.crowded = undefined;
      if (!connection.ended) this.idle.push({ connection, since: performance.now() });
    };
    const failed = (error: DriverError): void => {
      if (hasNoRoom(error)) return this.pause(error);
      this.crowded = undefined;
      const first = this.next();
      if (!first) return;
      this.withdraw(first);
      first.fail(error);
    };
    const settle = (outcome: () => void): void => {
      this.opening.delete(connection);
      if (this.closed) return;
      outcome();
      this.dispatch();
      connection.wasIdle = this.idle.at(-1)?.connection === connection;
    };
    connection.open(this.address).then(
      () => settle(opened),
      (error: DriverError) => settle(() => failed(error)),
    );
  }

  private pause(error: DriverError): void {
    if (this.crowded?.retry) return;
    const pauseMs = Math.min(RETRY.mostMs, 2 * (this.crowded?.pauseMs ?? RETRY.leastMs / 2));
    const resume = (): void => {
      this.crowded = { error, pauseMs };
      this.dispatch();
    };
    this.crowded = { error, pauseMs, retry: setTimeout(resume, pauseMs) };
    if (LANES.some((lane) => lane !== 'own' && this.lent[lane].size > 0)) return;
    this.failWaiting(error, ({ since }) => performance.now() - since > PATIENCE_MS);
  }

  private failWaiting(error: Error, chosen: (borrower: Borrower) => unknown, lanes: readonly Lane[] = LANES): void {
    for (const borrower of lanes.flatMap((lane) => [...this.waiting[lane]]).filter(chosen)) {
      this.withdraw(borrower);
      borrower.fail(error);
    }
  }

  private forget(connection: Connection): void {
    this.idle = this.idle.filter((own) => own.connection !== connection);
    if (LANES.some((lane) => this.takeBack(connection, lane))) this.dispatch();
  }

  private closeIdle(): void {
    const before = performance.now() - (this.maxConnections < Infinity ? IDLE.scarceMs : IDLE.usualMs);
    for (const { connection } of this.idle.filter(({ since }) => since < before)) connection.close();
  }
}

function byLane<T>(make: () => T): Record<Lane, T> {
  return { control: make(), lookUp: make(), own: make(), read: make() };
}

/** Too many connections: to the server, or for the account. Error 1226 also stands for the hourly quotas. */
function hasNoRoom({ errno, message }: DriverError): boolean {
  return errno === 1040 || errno === 1203 || (errno === 1226 && message.includes('max_user_connections'));
}
