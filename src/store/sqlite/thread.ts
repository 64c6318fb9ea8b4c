import { setImmediate } from 'node:timers/promises';
import { receiveMessageOnPort, type Worker, type MessagePort } from 'node:worker_threads';
import { DatabaseError, type Failure, type Row } from '../database.js';
import type { Param } from '../sql.js';
import { keepWorker, takeWorker } from './spare-workers.js';

export interface WorkerSettings {
  readonly path: string;
  readonly writable: boolean;
}

export type ThreadRequest =
  | { readonly kind: 'statement'; readonly text: string; readonly params: readonly Param[] }
  | { readonly kind: 'lock'; readonly name: string }
  | { readonly kind: 'close' };

export interface ThreadResult {
  readonly rows: Row[];
  readonly changes: number;
}

/** Many rows come as messages that wait in a port of their own, as one message would take long to read. */
export type ThreadReply =
  ThreadResult | { readonly pieces: MessagePort } | { readonly message: string; readonly failure: Failure };

/** It has no reply, and must be the first request and the first after each `close`. */
export type OpenRequest = WorkerSettings & { readonly kind: 'open' };

/** The near end of a worker, which answers requests in turn. */
export class SqliteThread {
  /** It can take no more requests. */
  ended = false;
  private readonly worker: Worker;
  private readonly waiting: ((reply: ThreadReply) => void)[] = [];

  constructor(
    private readonly label: string,
    settings: WorkerSettings,
  ) {
    this.worker = takeWorker().on('message', this.onReply).on('error', this.onError).on('exit', this.onExit);
    this.worker.postMessage({ kind: 'open', ...settings } satisfies OpenRequest);
  }

  get load(): number {
    return this.waiting.length;
  }

  async ask(request: ThreadRequest): Promise<ThreadResult> {
    if (this.ended) throw new DatabaseError(this.label, 'the connection is closed', 'other');
    const reply = await new Promise<ThreadReply>((resolve) => {
      this.waiting.push(resolve);
      this.worker.postMessage(request);
    });
    if ('failure' in reply) throw new DatabaseError(this.label, reply.message, reply.failure);
    return 'pieces' in reply ? { rows: await gather(reply.pieces), changes: 0 } : reply;
  }

  async close(): Promise<void> {
    if (this.ended) return;
    const closing = this.ask({ kind: 'close' });
    // A request sent after this one would reach the worker's next user.
    this.ended = true;
    try {
      await closing;
    } catch (error) {
      await this.worker.terminate();
      throw error;
    }
    keepWorker(this.worker.off('message', this.onReply).off('error', this.onError).off('exit', this.onExit));
  }

  private readonly onReply = (reply: ThreadReply): void => this.waiting.shift()?.(reply);
  private readonly onError = (error: Error): void => this.end(error.message);
  private readonly onExit = (): void => this.end('the connection is closed');

  private end(message: string): void {
    this.ended = true;
    for (const resolve of this.waiting.splice(0)) resolve({ message, failure: 'other' });
  }
}

async function gather(pieces: MessagePort): Promise<Row[]> {
  const rows: Row[] = [];
  for (let piece; (piece = receiveMessageOnPort(pieces)); await setImmediate()) rows.push(...(piece.message as Row[]));
  pieces.close();
  return rows;
}
