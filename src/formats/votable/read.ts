import { createReadStream } from 'node:fs';
import { badInput, quoted, type SkygraphError } from '../../errors.js';
import { BATCH_BYTES, BATCH_ROWS, otherTablesWarning } from '../binary/values.js';
import type { FileBatch, FileTable, TableReader } from '../file-table.js';
import { decodeXml } from './decode-xml.js';
import { VotableDocument } from './document.js';
import type { VotableField } from './field.js';
import type { TableElement, VotableStatus } from './metadata.js';

export interface VotableReply extends FileTable {
  /** How the document declares each column. */
  readonly fields: readonly VotableField[];
  /** Final once `batches` has ended. An error reply may have no columns. */
  readonly status: () => VotableStatus;
  /** Lets go of the bytes. It is needed only if `batches` is never read. */
  readonly close: () => Promise<void>;
}

interface ReplyOptions {
  /** What messages call the document. */
  readonly name: string;
  /** In bytes, for `progress`. */
  readonly size?: number;
  readonly warn?: (message: string) => void;
}

const MAX_MESSAGE_LENGTH = 600;

/** The first table with rows, of a file. An archive's error is refused in its own words, wherever it stands. */
export const readVotable: TableReader = async (file, { warn }) => {
  const start = (tell?: typeof warn): Promise<VotableReply> =>
    readVotableReply(createReadStream(file.path), { name: file.name, size: file.size, warn: tell });
  const check = (reply: VotableReply): void => {
    const { error } = reply.status();
    if (error) throw archiveError(file.name, error);
  };

  async function* batches(): AsyncGenerator<FileBatch> {
    const reply = await start(warn);
    yield* reply.batches;
    check(reply);
    if (reply.status().overflow) {
      warn(`${file.name} is incomplete: the archive reports an overflow, so rows beyond its limit were left out.`);
    }
  }

  // The head is read twice, so that a table whose rows are never asked for holds no open file.
  const head = await start();
  await head.close();
  check(head);
  if (head.columns.length === 0) throw badInput(`${file.name} is a VOTable with no table in it.`);
  return { columns: head.columns, frameOf: head.frameOf, placeWord: 'row', batches: batches() };
};

/** An archive's reply as it arrives. Its error and overflow are in `status`: only a broken document is thrown. */
export async function readVotableReply(bytes: AsyncIterable<Uint8Array>, options: ReplyOptions): Promise<VotableReply> {
  const { name, size = Infinity, warn = () => undefined } = options;
  const document = new VotableDocument(name);
  const { metadata } = document;
  let bytesRead = 0;

  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of bytes) {
      bytesRead += chunk.length;
      yield chunk;
    }
  }
  async function* parse(): AsyncGenerator<void> {
    try {
      for await (const text of decodeXml(counted(), name, warn)) yield document.write(text);
      document.end();
    } catch (error) {
      // A service that fails often leaves its document broken too, and its own message says more.
      if (!metadata.status.error) throw error;
    }
  }
  const steps = parse();
  const close = async (): Promise<void> => void (await steps.return(undefined));

  while (!document.chosen && !(await steps.next()).done);
  const table = document.chosen?.table ?? metadata.tables.find(({ fields, isMeta }) => fields.length > 0 && !isMeta);
  const rows = document.chosen?.rows ?? (table && document.rowsFor(table, false));

  async function* batches(): AsyncGenerator<FileBatch> {
    try {
      for (let batchStart = 0; !(await steps.next()).done;) {
        if (!rows?.waiting || (rows.waiting < BATCH_ROWS && bytesRead - batchStart < BATCH_BYTES / 4)) continue;
        batchStart = bytesRead;
        yield rows.take(Math.min(1, bytesRead / size));
      }
      if (rows?.waiting) yield rows.take(1);
    } finally {
      await close();
    }
    const label = (element: TableElement): string =>
      element.attributes.name ? quoted(element.attributes.name) : `table ${metadata.tables.indexOf(element) + 1}`;
    const others = metadata.tables.filter((other) => other !== table && other.hasRows);
    if (table && others.length > 0) warn(otherTablesWarning(name, label(table), others.map(label)));
  }

  return {
    columns: rows?.fields.map(({ column }) => column) ?? [],
    fields: rows?.fields ?? [],
    batches: batches(),
    placeWord: 'row',
    frameOf: (column) => table && metadata.frameOf(table, column),
    status: () => metadata.status,
    close,
  };
}

function archiveError(name: string, message: string): SkygraphError {
  const shown = message.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, MAX_MESSAGE_LENGTH);
  return badInput(`${name} is an archive's error reply: ${shown}`);
}
