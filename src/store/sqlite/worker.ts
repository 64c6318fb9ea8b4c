// One connection to a SQLite file at a time, in a thread of its own because its calls block.
import { existsSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { MessageChannel, parentPort } from 'node:worker_threads';
import Sqlite from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import type { Failure, Row } from '../database.js';
import { FileLocks } from './file-locks.js';
import type { OpenRequest, ThreadReply, ThreadRequest, WorkerSettings } from './thread.js';

/** A writer waits this long for another, which may be building the indexes of a large catalog. */
const BUSY_TIMEOUT_MS = 600_000;
/** The gateway reads a message of this many cells in a few milliseconds. */
const PIECE_CELLS = 32_768;

const statements = new LRUCache<string, Sqlite.Statement>({ max: 64 });
let settings: WorkerSettings;
let locks: FileLocks;
let connection: Sqlite.Database | undefined;

function open({ path, writable }: WorkerSettings): Sqlite.Database {
  if (writable) mkdirSync(dirname(path), { recursive: true });
  else if (!existsSync(path)) throw new Error('no such table: the file does not exist yet');
  const opened = new Sqlite(path, { timeout: BUSY_TIMEOUT_MS }).defaultSafeIntegers();
  if (writable) useLog(opened);
  else opened.pragma('query_only = ON');
  opened.pragma('cache_size = -32000');
  return opened;
}

/** With a write-ahead log, readers go on while a catalog is imported. */
function useLog(database: Sqlite.Database): void {
  for (const deadline = Date.now() + BUSY_TIMEOUT_MS; ;) {
    try {
      return void database.pragma('journal_mode = WAL');
    } catch (error) {
      // Of two that switch a new file at once, SQLite refuses one without waiting. The next try does wait.
      if ((error as { code?: string }).code !== 'SQLITE_BUSY' || Date.now() > deadline) throw error;
    }
  }
}

function answer(request: ThreadRequest): ThreadReply {
  if (request.kind === 'close') {
    locks.close();
    connection?.close();
    connection = undefined;
    statements.clear();
    return { rows: [], changes: 0 };
  }
  connection ??= open(settings);
  if (request.kind === 'lock') return { rows: [], changes: Number(locks.take(request.name)) };
  let statement = statements.get(request.text);
  if (!statement) statements.set(request.text, (statement = connection.prepare(request.text)));
  if (statement.reader) return replyOf(statement.raw().all(request.params) as Row[]);
  return { rows: [], changes: statement.run(request.params).changes };
}

function replyOf(rows: Row[]): ThreadReply {
  const step = Math.ceil(PIECE_CELLS / (rows[0]?.length ?? 1));
  if (rows.length <= step) return { rows, changes: 0 };
  const { port1, port2 } = new MessageChannel();
  for (let start = 0; start < rows.length; start += step) port1.postMessage(rows.slice(start, start + step));
  return { pieces: port2 };
}

function failureOf({ message, code }: Error & { code?: string }): Failure {
  if (/^no such (table|index)/.test(message)) return 'missingTable';
  return code === 'SQLITE_CONSTRAINT_PRIMARYKEY' || code === 'SQLITE_CONSTRAINT_UNIQUE' ? 'duplicateKey' : 'other';
}

parentPort!.on('message', (request: ThreadRequest | OpenRequest) => {
  if (request.kind === 'open') {
    settings = request;
    locks = new FileLocks(request.path);
    return;
  }
  let reply: ThreadReply;
  try {
    reply = answer(request);
  } catch (error) {
    reply = { message: (error as Error).message, failure: failureOf(error as Error) };
  }
  parentPort!.postMessage(reply, 'pieces' in reply ? [reply.pieces] : []);
});
