import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { badInput, limitExceeded } from '../../errors.js';
import type { FileBatch } from '../../formats/file-table.js';
import { readFits } from '../../formats/fits/read.js';
import { temporaryFolder } from '../../formats/temporary-folder.js';
import { writeTable } from '../../formats/write-table.js';
import { QueryContext } from '../../query-context.js';

const FITS_START = Buffer.from('SIMPLE  =');
/** A column of bytes grows twelvefold as a VOTable. Only lists that share one heap can grow without bound. */
const MOST_GROWTH = 16;
/** This much XML takes a few milliseconds to read. */
const CHUNK_BYTES = 65_536;

/** An upload as a VOTable: as it came, or converted if it is a FITS table. `name` stands for it in errors. */
export async function* votableBytes(name: string, bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  if (!FITS_START.equals(bytes.subarray(0, FITS_START.length))) return yield* inChunks(bytes);
  const folder = temporaryFolder();
  try {
    const file = { path: join(folder, 'table.fits'), name, size: bytes.length };
    await writeFile(file.path, bytes);
    const { columns, batches } = await readFits(file, { warn: () => {} });
    let written = 0;
    for await (const chunk of writeTable({ columns, batches: faultless(name, batches) }, 'votable')) {
      written += chunk.length;
      if (written > MOST_GROWTH * bytes.length)
        throw limitExceeded(`${name} has lists that are too long. Leave them out.`);
      yield chunk;
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function* inChunks(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  const context = new QueryContext();
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    yield bytes.subarray(start, start + CHUNK_BYTES);
    await context.pause();
  }
}

async function* faultless(name: string, batches: AsyncIterable<FileBatch>): AsyncGenerator<FileBatch> {
  for await (const batch of batches) {
    for (const { row, message } of batch.faults) throw badInput(`${name}, row ${batch.places[row]}: ${message}`);
    yield batch;
  }
}
