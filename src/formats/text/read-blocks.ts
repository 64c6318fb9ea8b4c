import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { badInput } from '../../errors.js';
import type { InputFile } from '../file-table.js';
import { CR, EQUALS, HASH, LF, SPACE } from './ascii.js';
import { endsLine, wholeLines } from './head.js';
import type { RowLayout } from './layout.js';
import { lineEnd, nextLine, RowBlock, Split, type Splitter } from './row-block.js';
import { delimitedSplitter } from './split-delimited.js';
import { fixedSplitter } from './split-fixed.js';
import { judgeUnendedRow } from './unended-row.js';

/** So much is read beyond a segment for the end of its last row, and more if that is not enough. */
const LIKELY_ROW_BYTES = 1 << 16;
const MOST_SPARE_BYTES = 8 << 20;
/** After a line that cannot be skipped, so many are split before skipping is tried again, and twice as many each time. */
const FEW_ROWS = 256;
const MAX_ROW_BYTES = 64 << 20;
const MAX_BLOCK_CELLS = 1 << 18;
const MAX_BLOCK_ROWS = 1 << 14;
/** Ctrl-Z, with which DOS programs end a file. */
const END_OF_FILE_MARK = '\x1a';

interface Cursor {
  at: number;
  line: number;
  /** No row that begins here or later is taken. */
  stop: number;
}

/** What is odd about a file without being wrong. Each kind is told of once, at its first line. */
export type Remark = (kind: string, line: number, message: string) => void;

/** The rows that begin from the byte `start`, on the line `line`, up to the byte `limit`. The last may end beyond that. */
export interface Segment {
  readonly file: InputFile;
  readonly layout: RowLayout;
  readonly start: number;
  readonly line: number;
  readonly limit: number;
}

/** A thread reads one segment at a time, so all can use the same memory. */
let spare: { block: RowBlock; buffer: Buffer } | undefined;

/**
 * Gives `visit` the rows of a segment, in one block that is filled anew each time. Lines that match the sticky pattern
 * given by `skippable` may be left out. Returns the byte and the line at which the next segment begins.
 */
export function readBlocks(
  { file, layout, start, line, limit }: Segment,
  remark: Remark,
  visit: (block: RowBlock) => void,
  skippable?: () => RegExp | undefined,
): { end: number; line: number } {
  const width = layout.columns.length;
  const { separator, fixed } = layout;
  const splitter = fixed ? fixedSplitter(fixed.slots, fixed.strict) : delimitedSplitter(separator!);
  const block =
    spare?.block.width === width
      ? spare.block
      : new RowBlock(width, Math.min(MAX_BLOCK_ROWS, Math.ceil(MAX_BLOCK_CELLS / width)));
  let buffer = spare?.buffer ?? Buffer.alloc(0);
  const cursor = { at: 0, line, stop: 0 };
  let offset = start;
  for (let beyond = LIKELY_ROW_BYTES; offset < limit; offset += cursor.at, beyond *= 4) {
    if (beyond > MAX_ROW_BYTES) {
      throw badInput(`${file.name}, line ${cursor.line}: the row is longer than ${MAX_ROW_BYTES >> 20} MB.`);
    }
    const wanted = Math.min(limit + beyond, file.size) - offset;
    if (buffer.length <= wanted) buffer = Buffer.allocUnsafeSlow(wanted + 1);
    readExactly(file, buffer.subarray(0, wanted), offset);
    const last = offset + wanted === file.size;
    const chunk = buffer.subarray(0, wanted);
    const unended = last && !endsLine(chunk);
    buffer[wanted] = LF;
    block.load(buffer.subarray(0, last ? wanted + Number(unended) : wholeLines(chunk)));
    const utf8 = isUtf8(block.bytes);

    cursor.at = 0;
    cursor.stop = Math.min(block.bytes.length, limit - offset);
    // A last row with no line end is judged by the rows before it.
    const text = skippable && utf8 && !unended ? block.bytes.toString('latin1') : undefined;
    for (let most = text ? FEW_ROWS : block.capacity, isFull = true; isFull; most *= 2) {
      if (text) skipRows(text, skippable!(), cursor);
      isFull = fillBlock(block, Math.min(most, block.capacity), { ...layout, splitter }, cursor, last, remark);
      if (!utf8) remarkOnEncoding(block, remark);
      if (unended) checkUnendedRow(block, layout, remark);
      if (block.length > 0) visit(block);
    }
  }
  spare = buffer.length <= MOST_SPARE_BYTES ? { block, buffer } : undefined;
  return { end: offset, line: cursor.line };
}

/** Where the first line that begins at or after a byte does. A row may begin earlier, if it has a line end in quotes. */
export function lineStartFrom(file: InputFile, offset: number): number {
  const bytes = Buffer.allocUnsafe(Math.min(LIKELY_ROW_BYTES, file.size - offset + 1));
  readExactly(file, bytes, offset - 1);
  const end = bytes.findIndex((byte) => byte === LF || byte === CR);
  return offset - 1 + (end < 0 ? bytes.length : nextLine(bytes, end));
}

function readExactly(file: InputFile, bytes: Buffer, offset: number): void {
  const descriptor = openSync(file.path, 'r');
  try {
    if (readSync(descriptor, bytes, 0, bytes.length, offset) < bytes.length)
      throw badInput(`${file.name} became shorter while it was being read.`);
  } finally {
    closeSync(descriptor);
  }
}

function skipRows(text: string, pattern: RegExp | undefined, cursor: Cursor): void {
  if (!pattern) return;
  for (pattern.lastIndex = cursor.at; cursor.at < cursor.stop && pattern.test(text); cursor.line++)
    cursor.at = pattern.lastIndex;
}

/** Whether it took `most` rows. */
function fillBlock(
  block: RowBlock,
  most: number,
  { splitter, separator, header }: RowLayout & { splitter: Splitter },
  cursor: Cursor,
  last: boolean,
  remark: Remark,
): boolean {
  const { bytes, width } = block;
  const split = new Split();
  let { at, line } = cursor;
  block.length = 0;
  block.problems.clear();
  while (at < cursor.stop && block.length < most && splitter(block, at, last, split)) {
    const misshapen = split.fields < width || split.filled > width || split.problem !== undefined;
    if (
      separator &&
      bytes[at] === HASH &&
      (misshapen || bytes[at + 1] === SPACE || (separator === ' ' && header?.[0] === HASH))
    ) {
      // A name may begin with # too, so a line that reads as a row is one, unless the file comments out its header.
      const mayBeRow =
        !misshapen || (separator !== ' ' && split.fields > 1 && /^\d/.test(block.text(block.length, 0).slice(1)));
      if (mayBeRow) remark('comment', line, 'lines that begin with # are comments, and were left out');
      split.end = lineEnd(bytes, at);
      split.innerLines = 0;
    } else if (header?.length === split.end - at && bytes[at] === header[0] && startsWith(bytes, at, header)) {
      remark('header', line, 'the column names come again, and were left out');
    } else if (
      split.filled > 0 &&
      !((misshapen || bytes[at] === EQUALS) && isDecoration(bytes.toString('latin1', at, split.end)))
    ) {
      const row = block.length++;
      block.spans[2 * row] = at;
      block.spans[2 * row + 1] = split.end;
      block.lines[row] = line;
      if (misshapen) {
        block.bounds.fill(0, 2 * (row * width + split.fields), 2 * (row + 1) * width);
        block.problems.set(
          row,
          split.problem ?? wrongCount(split.fields, width, split.end === bytes.length - 1 && last),
        );
      } else if (split.innerLines > 0) {
        remark('lines', line, `a value in quotes runs over ${split.innerLines + 1} lines, which were read as one row`);
      }
    }
    line += 1 + split.innerLines;
    at = nextLine(bytes, split.end);
  }
  cursor.at = at;
  cursor.line = line;
  return block.length === most;
}

function startsWith(bytes: Buffer, start: number, prefix: Uint8Array): boolean {
  return prefix.every((byte, at) => bytes[start + at] === byte);
}

/** A rule, a Markdown code fence, or the count that psql prints under a table. */
function isDecoration(line: string): boolean {
  return line === END_OF_FILE_MARK || /^([-=+|]{3}[-=+| ]*|```|\(\d+ rows?\))$/.test(line.trim());
}

function wrongCount(fields: number, width: number, lastLine: boolean): string {
  const count = `the row has ${fields} ${fields === 1 ? 'field' : 'fields'}, but the table has ${width} columns`;
  return lastLine && fields < width ? `${count}, so the file may be truncated` : count;
}

function remarkOnEncoding(block: RowBlock, remark: Remark): void {
  for (let row = 0; row < block.length; row++) {
    if (isUtf8(block.bytes.subarray(block.spans[2 * row], block.spans[2 * row + 1]))) continue;
    const advice = 'if the file has another encoding, save it as UTF-8';
    return remark('encoding', block.lines[row], `text that is not UTF-8 was read as Windows-1252; ${advice}`);
  }
}

function checkUnendedRow(block: RowBlock, { separator }: RowLayout, remark: Remark): void {
  const last = block.length - 1;
  const verdict = judgeUnendedRow(block, separator !== undefined);
  if (verdict === 'cut') {
    const remedy = separator ? ' (if it is whole, end the line)' : '';
    block.problems.set(last, `the row stops short and has no line end, so the file is truncated${remedy}`);
  } else if (verdict === 'short') {
    remark('end', block.lines[last], 'the last value is short and has no line end; check that the file is whole');
  }
}
