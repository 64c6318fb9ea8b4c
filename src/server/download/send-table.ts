import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { SkygraphError } from '../../errors.js';
import type { GatewaySession } from '../../gateway/open-gateway.js';
import { retryOnChange } from '../../gateway/retry.js';
import type { Table } from '../../table/table.js';
import { OUTPUT_FORMATS, type OutputFormat, writeTable } from '../../formats/write-table.js';
import { abortable } from '../../query-context.js';
import { noticeHeaders } from '../notice-headers.js';
import { requestSignal } from '../request-signal.js';
import type { Services } from '../services.js';
import { openSession } from '../request-tracking.js';

const MAX_NAME_LENGTH = 100;

interface Download {
  readonly format: OutputFormat;
  /** What to save it as. It may be a user's text, and need have no extension. */
  readonly name: string;
  readonly open: (session: GatewaySession) => Promise<Table>;
}

/**
 * Streams a table as a file. A failure before the first byte is thrown, for the route to answer as it does any other.
 * One after it resets the connection, so that no client takes the part for the whole.
 */
export async function sendTable(reply: FastifyReply, services: Services, download: Download): Promise<FastifyReply> {
  const signal = requestSignal(reply, services.settings.maxDownloadSeconds);
  const { first, rest, table } = await begin(reply, services, download, signal);
  const notices = (): Record<string, string> => noticeHeaders(table.notices?.() ?? []);
  const reset = (cause: unknown): void => {
    const { socket, writableFinished } = reply.raw;
    if (writableFinished || !socket || socket.destroyed) return;
    reply.log.warn({ err: cause }, 'A download was broken off.');
    socket.resetAndDestroy();
  };
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      if (!first.done) yield first.value;
      yield* rest;
      signal.throwIfAborted();
      reply.raw.addTrailers(notices());
    } catch (error) {
      reset(error);
      throw error;
    }
  }
  // The signal also ends a download that is waiting for its caller to read.
  signal.addEventListener('abort', () => reset(signal.reason), { once: true });
  return reply
    .type(OUTPUT_FORMATS[download.format].mediaType)
    .header('content-disposition', attachment(download))
    .header('x-content-type-options', 'nosniff')
    .headers(notices())
    .send(Readable.from(chunks(), { objectMode: false }));
}

/** The first bytes must come within the time of any query, which also bounds the disk that FITS takes before them. */
async function begin(
  reply: FastifyReply,
  { gateway, settings: { timeoutSeconds } }: Services,
  { format, open }: Download,
  ended: AbortSignal,
): Promise<{ first: IteratorResult<Uint8Array>; rest: AsyncGenerator<Uint8Array>; table: Table }> {
  const controller = new AbortController();
  const { signal } = controller;
  ended.addEventListener('abort', () => controller.abort(ended.reason), { once: true });
  const timer = setTimeout(() => controller.abort(lateStart(timeoutSeconds, format)), 1000 * timeoutSeconds);
  try {
    return await retryOnChange(gateway, async () => {
      const session = openSession(reply, gateway, signal);
      const table = session.withNotices(await abortable(open(session), signal));
      const rest = writeTable(table, format);
      // However the request ends, the writer must let go of its rows and its spool.
      signal.addEventListener('abort', () => void rest.return(undefined).catch(() => undefined), { once: true });
      return { first: await abortable(rest.next(), signal), rest, table };
    });
  } finally {
    clearTimeout(timer);
  }
}

function lateStart(seconds: number, format: OutputFormat): SkygraphError {
  const hint = format === 'fits' ? ' FITS cannot begin until its last row is known, so another format may do.' : '';
  return new SkygraphError(
    'TIMEOUT',
    `The download did not begin within ${seconds} seconds. Narrow it, or run it as a job.${hint}`,
  );
}

/** RFC 6266. The name keeps only what is safe in a header and on any disk, and always ends as its format does. */
function attachment({ name, format }: Download): string {
  const { extensions } = OUTPUT_FORMATS[format];
  const safe = [...name.replace(/[^\p{L}\p{N}_.+ -]/gu, '_').replace(/^[ .-]+/, '')].slice(0, MAX_NAME_LENGTH).join('');
  const file = extensions.some((ending) => safe.toLowerCase().endsWith(ending))
    ? safe
    : (safe || 'table') + extensions[0];
  return `attachment; filename="${file.replace(/[^ -~]/gu, '_')}"; filename*=UTF-8''${encodeURIComponent(file)}`;
}
