import { setImmediate } from 'node:timers/promises';
import { receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { packagePath } from '../../package-root.js';
import { DatabaseError, type Failure, type Row } from '../database.js';
import type { Param } from '../sql.js';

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
    this.worker = new Worker(packagePath('dist/src/store/sqlite/worker.js'), { workerData: settings, execArgv: [] });
    this.worker.on('message', (reply: ThreadReply) => this.waiting.shift()?.(reply));
    this.worker.on('error', (error: Error) => this.end(error.message));
    this.worker.on('exit', () => this.end('the connection is closed'));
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
    if (!this.ended) await this.ask({ kind: 'close' });
    await this.worker.terminate();
  }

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
