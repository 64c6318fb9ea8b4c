import { CR, LF } from './ascii.js';
import { decodeText } from './decode.js';

/** A row is split by noting where its cells lie, so that no string is made for a number. */
export class RowBlock {
  /** Whole lines: the last byte ends one. */
  bytes: Buffer = Buffer.alloc(0);
  view: DataView = new DataView(this.bytes.buffer);
  length = 0;
  /** The start and end of each cell, row after row, without padding or quotes. */
  readonly bounds: Int32Array;
  readonly inQuotes: Uint8Array;
  /** The start and end of each row. */
  readonly spans: Int32Array;
  readonly lines: Float64Array;
  /** Why a row does not have the shape of the table. */
  readonly problems = new Map<number, string>();

  constructor(
    readonly width: number,
    readonly capacity: number,
  ) {
    this.bounds = new Int32Array(2 * width * capacity);
    this.inQuotes = new Uint8Array(width * capacity);
    this.spans = new Int32Array(2 * capacity);
    this.lines = new Float64Array(capacity);
  }

  load(bytes: Buffer): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  text(row: number, column: number): string {
    const cell = row * this.width + column;
    const text = decodeText(this.bytes, this.bounds[2 * cell], this.bounds[2 * cell + 1]);
    return this.inQuotes[cell] ? text.replaceAll('""', '"') : text;
  }

  original(row: number): string {
    return decodeText(this.bytes, this.spans[2 * row], this.spans[2 * row + 1]);
  }
}

/** What a `Splitter` found out about one row. One object serves for every row. */
export class Split {
  /** Where the row's line end is. */
  end = 0;
  fields = 0;
  /** The number of fields up to the last that is not empty. */
  filled = 0;
  /** Line ends inside quotes. */
  innerLines = 0;
  problem: string | undefined;
}

/**
 * Notes the cells of the row at `start` as row `block.length`, leaving out any beyond the block's width.
 * False if the row may go on past the block's bytes, which cannot happen when `last` is set.
 */
export type Splitter = (block: RowBlock, start: number, last: boolean, split: Split) => boolean;

export function lineEnd(bytes: Buffer, start: number): number {
  let at = start;
  while (bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

export function nextLine(bytes: Buffer, end: number): number {
  return bytes[end] === CR && bytes[end + 1] === LF ? end + 2 : end + 1;
}
