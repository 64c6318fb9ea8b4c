import type { FileHandle } from 'node:fs/promises';
import { packedPieces, unpackVectors } from '../table/pack.js';
import { byteLengthOf, type ColumnVector } from '../table/vector.js';
import { noRoomFor, openNamelessFile } from './nameless-file.js';

/** This much may be on its way to the disk while more is made. */
const WRITING_BYTES = 8 * 2 ** 20;

type Vectors = readonly ColumnVector[];

/** Batches that are kept to be read again, in any order: in memory while they fit, and then in a temporary file. */
export class Spool {
  private readonly entries: (Vectors | { offset: number; size: number; written: Promise<void> })[] = [];
  private file?: Promise<FileHandle>;
  private fileSize = 0;
  private readonly writing: { size: number; written: Promise<void> }[] = [];

  constructor(private memoryBytes: number) {}

  get length(): number {
    return this.entries.length;
  }

  /** Gives the number by which to ask for them. They count up from 0. The vectors must not change afterwards. */
  async add(vectors: Vectors): Promise<number> {
    this.memoryBytes -= vectors.reduce((sum, vector) => sum + byteLengthOf(vector), 0);
    if (this.memoryBytes >= 0) return this.entries.push(vectors) - 1;
    const pieces = packedPieces(vectors);
    const size = pieces.reduce((sum, { length }) => sum + length, 0);
    const entry = { offset: this.fileSize, size, written: this.write(pieces, size, this.fileSize) };
    entry.written.catch(() => undefined);
    this.fileSize += size;
    this.writing.push(entry);
    const number = this.entries.push(entry) - 1;
    while (this.writing.reduce((sum, { size }) => sum + size, 0) > WRITING_BYTES) await this.writing.shift()!.written;
    return number;
  }

  async get(number: number): Promise<Vectors> {
    const entry = this.entries[number];
    if (!('offset' in entry)) return entry;
    await entry.written;
    const bytes = Buffer.allocUnsafeSlow(entry.size);
    const { bytesRead } = await (await this.file!).read(bytes, 0, entry.size, entry.offset);
    if (bytesRead < entry.size) throw new Error('A temporary file has been cut short.');
    return unpackVectors(bytes);
  }

  async close(): Promise<void> {
    this.entries.length = 0;
    await Promise.allSettled(this.writing.map(({ written }) => written));
    await this.file?.then(
      (file) => file.close(),
      () => undefined,
    );
  }

  private async write(pieces: Uint8Array[], size: number, offset: number): Promise<void> {
    try {
      const file = await (this.file ??= openNamelessFile());
      let { bytesWritten: at } = await file.writev(pieces, offset);
      // A short write gives no cause, and the next does.
      while (at < size) at += (await file.write(Buffer.concat(pieces), at, undefined, offset + at)).bytesWritten;
    } catch (error) {
      throw noRoomFor(error);
    }
  }
}
