import type { FileTable } from '../../formats/file-table.js';
import { vectorOf } from '../../table/build-vector.js';
import { concatVectors } from '../../table/concat-vectors.js';
import type { Column } from '../../table/table.js';
import type { ColumnVector } from '../../table/vector.js';
import { readVotableReply } from '../../formats/votable/read.js';
import type { RemoteClient, RemoteRequest } from './client.js';
import { RemoteFailure, ReplyTooLarge } from './failure.js';

/** A whole VOTable. It has no columns if the service sent no table. */
export interface Reply extends Pick<FileTable, 'frameOf'> {
  readonly columns: readonly Column[];
  readonly length: number;
  readonly vectors: readonly ColumnVector[];
  /** Rows may have been left out. */
  readonly overflow: boolean;
}

/** Services that cap their rows without saying so choose round numbers, and a false alarm only costs a split. */
const ROUND_ROWS = 100;
/** Cone Search has no mark for an overflow, so a careful service refuses instead. */
const TOO_MANY = /more than \d+ (rows|records)|too many (rows|records|results|sources)/i;
const TOO_MUCH: Reply = { columns: [], length: 0, vectors: [], overflow: true };

export function askTable(client: RemoteClient, request: RemoteRequest, signal: AbortSignal): Promise<Reply> {
  const { name, maxRows } = client.config;
  const read = async (bytes: AsyncIterable<Uint8Array>): Promise<Reply> => {
    const { columns, batches, frameOf, status } = await readVotableReply(bytes, { name: 'The reply' });
    const parts: (readonly ColumnVector[])[] = [];
    let [length, fault] = [0, ''];
    for await (const batch of batches) {
      parts.push(batch.vectors);
      length += batch.length;
      fault ||= batch.faults[0]?.message ?? '';
    }
    const { error, overflow } = status();
    if (error) throw new RemoteFailure(name, 'its service reports an error', { refused: true, words: error });
    if (fault) throw new RemoteFailure(name, 'a row of its reply is malformed', { words: fault });
    const vectors = columns.map((column, k) =>
      length > 0 ? concatVectors(parts.map((part) => part[k])) : vectorOf(column, []),
    );
    const capped = length === maxRows || (length > 0 && length % ROUND_ROWS === 0);
    return { columns, frameOf, length, vectors, overflow: overflow || capped };
  };
  return client.ask(request, read, signal);
}

/** As `askTable`, but a reply too large to send or to take is an overflow too. */
export async function askRows(client: RemoteClient, request: RemoteRequest, signal: AbortSignal): Promise<Reply> {
  try {
    return await askTable(client, request, signal);
  } catch (error) {
    if (error instanceof ReplyTooLarge || (error instanceof RemoteFailure && TOO_MANY.test(error.words)))
      return TOO_MUCH;
    throw error;
  }
}

/** For a service that sends a table even when it has no rows, so that a reply without one is not an empty answer. */
export function withTable(name: string, reply: Reply): Reply {
  if (reply.columns.length > 0 || reply.overflow) return reply;
  throw new RemoteFailure(name, 'its service sent no table');
}
