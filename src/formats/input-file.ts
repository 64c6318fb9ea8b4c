import { createReadStream, createWriteStream, rmSync } from 'node:fs';
import { rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { badInput, SkygraphError } from '../errors.js';
import { lazyPackage } from '../lazy-package.js';
import type { InputFile } from './file-table.js';
import { temporaryFolder } from './temporary-folder.js';
import { readBytes } from './text/head.js';

const SNIFFED_BYTES = 8;
/** A browser may gzip a download that was gzipped already. A file can also be made to unpack to itself for ever. */
const MAX_GZIP_LAYERS = 3;
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EACCES: 'permission is denied',
  ENOSPC: `there is no room for its temporary copy in ${tmpdir()}; set TMPDIR to a larger disk`,
  Z_BUF_ERROR: 'its gzip data is truncated',
  Z_DATA_ERROR: 'its gzip data is damaged',
};

let cleansUpOnSignals = false;

/** Has SIGINT and SIGTERM remove temporary copies. Only a command may ask for it: a library leaves signals to its host. */
export function cleanUpOnSignals(): void {
  cleansUpOnSignals = true;
}

/** Turns what a user names into plain files that can be read twice and at any offset. */
export class Inputs {
  private directory?: string;
  private copies = 0;

  /** `-` is standard input. Gzip is unpacked, and UTF-16 becomes UTF-8 with a byte-order mark. */
  async open(given: string): Promise<InputFile> {
    const name = given === '-' ? 'standard input' : given;
    try {
      let path = given;
      if (given === '-') path = await this.copy(process.stdin);
      else if (!(await stat(given)).isFile()) path = await this.copy(createReadStream(given));

      let start = await readBytes(path, SNIFFED_BYTES);
      for (let layer = 0; layer < MAX_GZIP_LAYERS && start[0] === 0x1f && start[1] === 0x8b; layer++) {
        path = await this.copy(createReadStream(path), createGunzip());
        start = await readBytes(path, SNIFFED_BYTES);
      }
      const encoding = wideEncoding(start);
      if (encoding) {
        const iconv = lazyPackage('iconv-lite');
        const toUtf8 = iconv.encodeStream('utf8', { addBOM: true });
        path = await this.copy(createReadStream(path), iconv.decodeStream(encoding), toUtf8);
      }
      return { path, name, size: (await stat(path)).size };
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (error instanceof SkygraphError || !code) throw error;
      throw badInput(`Cannot read ${name}: ${REASONS[code] ?? message}.`);
    }
  }

  async close(): Promise<void> {
    for (const signal of SIGNALS) process.off(signal, this.interrupt);
    if (this.directory) await rm(this.directory, { recursive: true, force: true });
  }

  /** A copy may be many gigabytes. Once it is gone, the signal does what it would have done. */
  private readonly interrupt = (signal: NodeJS.Signals): void => {
    rmSync(this.directory!, { recursive: true, force: true });
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };

  private async copy(source: Readable, ...steps: NodeJS.ReadWriteStream[]): Promise<string> {
    if (!this.directory) {
      this.directory = temporaryFolder();
      if (cleansUpOnSignals) for (const signal of SIGNALS) process.once(signal, this.interrupt);
    }
    const path = join(this.directory, String(this.copies++));
    await pipeline([source, ...steps, createWriteStream(path)]);
    return path;
  }
}

/** Told by the byte-order mark, or else by the zero that goes with each ASCII character. */
function wideEncoding(start: Buffer): 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | undefined {
  const mark = start.toString('hex', 0, 4);
  if (mark === 'fffe0000') return 'utf-32le';
  if (mark === '0000feff') return 'utf-32be';
  const zeroAt = (parity: number): boolean =>
    start.length >= 4 && start.every((byte, at) => (byte === 0) === (at % 2 === parity));
  if (mark.startsWith('fffe') || zeroAt(1)) return 'utf-16le';
  return mark.startsWith('feff') || zeroAt(0) ? 'utf-16be' : undefined;
}
