import { errorIn } from '../../errors.js';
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
    throw errorIn(place(), error);
  }
}

export interface NamedRegion {
  readonly name: string;
  readonly region: Region;
  /** Anything that JSON can hold. */
  readonly attributes?: unknown;
}
