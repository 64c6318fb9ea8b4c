import { isTimeout, SkygraphError } from '../../errors.js';
import type { Region } from '../../region/region.js';
import type { InputFile, ReadOptions } from '../file-table.js';

/** One region of a file, in ICRS. */
export interface FileRegion {
  /** What the file calls it, if anything. It need not be unique. */
  readonly name?: string;
  readonly region: Region;
  readonly attributes?: Readonly<Record<string, unknown>>;
}

/** Anything that stops the reading is thrown as `badInput`, naming the file and the place. */
export type RegionReader = (file: InputFile, options: ReadOptions) => AsyncIterable<FileRegion>;

/** Runs `read`, and says in any refusal where it was reading. */
export function readingAt<T>(place: () => string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw failingAt(place(), error);
  }
}

/** The error to throw for one that was met at `place`. */
export function failingAt(place: string, error: unknown): unknown {
  if (!(error instanceof SkygraphError) || isTimeout(error)) return error;
  return new SkygraphError(error.code, `${place}: ${error.message}`);
}

export interface NamedRegion {
  readonly name: string;
  readonly region: Region;
  /** Anything that JSON can hold. */
  readonly attributes?: unknown;
}
