import type { FileHandle } from 'node:fs/promises';
import { deserialize, serialize } from 'node:v8';
import { openNamelessFile } from '../nameless-file.js';
import type { Batch } from '../../table/table.js';

/** Batches kept on disk to be read again. */
export class Spool {
  private readonly sizes: number[] = [];
  /** The last batch is written while the next is made. */
  private writing = Promise.resolve();

  private constructor(private readonly file: FileHandle) {}

  static async create(): Promise<Spool> {
    return new Spool(await openNamelessFile());
  }

  async add({ length, vectors }: Batch): Promise<void> {
    const bytes = serialize({ length, vectors });
    await this.writing;
    this.writing = this.file.writeFile(bytes);
    this.writing.catch(() => undefined);
    this.sizes.push(bytes.length);
  }

  async *batches(): AsyncGenerator<Batch> {
    await this.writing;
    let position = 0;
    for (const size of this.sizes) {
      const { buffer, bytesRead } = await this.file.read(Buffer.allocUnsafe(size), 0, size, position);
      position += size;
      yield deserialize(buffer.subarray(0, bytesRead)) as Batch;
    }
  }

  async close(): Promise<void> {
    await this.writing.catch(() => undefined);
    await this.file.close();
  }
}
