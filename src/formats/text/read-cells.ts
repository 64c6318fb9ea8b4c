import { endianness } from 'node:os';
import { quoted } from '../../errors.js';
import type { Fault } from '../file-table.js';
import type { Cells, Column, Scalar, ScalarType, Value } from '../../table/table.js';
import { MINUS, POINT, ZERO } from './ascii.js';
import { parseDouble } from './parse-double.js';
import type { RowBlock } from './row-block.js';
import { infinityOf, spellsMissing, tidyNumber } from './spellings.js';

/** How to read one field of each row. */
export interface CellPlan {
  readonly column: Column;
  readonly field: number;
  /** The byte of the decimal point or comma. */
  readonly mark: number;
  readonly nullText?: string;
}

const LOW_WORD = endianness() === 'LE' ? 0 : 1;
/** Below 2^63 by more than the rounding of a double. */
const SURELY_LONG = 9.2233e18;
const EXPECTED: Record<ScalarType, string> = {
  boolean: 'true or false',
  long: 'a 64-bit integer',
  float: 'a number',
  double: 'a number',
  text: 'text',
};

/** One column of a block. A cell that cannot be read is missing, and adds to `faults`. */
export function readCells(block: RowBlock, plan: CellPlan, faults: Fault[]): Cells {
  const { column, field, mark, nullText } = plan;
  const readAny = (row: number): Value => {
    const text = block.text(row, field);
    if (text === '' || text === nullText) return null;
    const value = column.array ? parseArray(text, column.type) : parseScalar(text, column.type, mark);
    if (value === undefined && !block.problems.has(row)) {
      const message = `${quoted(text)} is not ${column.array ? 'a list of the declared type' : EXPECTED[column.type]}`;
      faults.push({ row, column: column.name, message, original: block.original(row) });
    }
    return value ?? null;
  };
  const nullNumber = nullText ? Number(nullText) : NaN;
  if (column.array || column.type === 'text' || column.type === 'boolean') {
    const cells = new Array<Value>(block.length);
    for (let row = 0; row < block.length; row++) cells[row] = readAny(row);
    return cells;
  }
  return column.type === 'long'
    ? readLongs(block, field, nullNumber, readAny)
    : readDoubles(block, plan, nullNumber, readAny);
}

function readDoubles(block: RowBlock, plan: CellPlan, nullNumber: number, readAny: (row: number) => Value): Cells {
  const { bytes, bounds, width, length } = block;
  const cells = new Float64Array(length);
  for (let row = 0, at = 2 * plan.field; row < length; row++, at += 2 * width) {
    if (bounds[at] === bounds[at + 1]) cells[row] = NaN;
    else {
      const value = parseDouble(bytes, bounds[at], bounds[at + 1], plan.mark);
      if (value !== value) cells[row] = (readAny(row) as number | null) ?? NaN;
      else cells[row] = value === nullNumber ? NaN : value;
    }
  }
  return cells;
}

function readLongs(block: RowBlock, field: number, nullNumber: number, readAny: (row: number) => Value): Cells {
  const { bytes, bounds, width, length } = block;
  const cells = new BigInt64Array(length);
  const words = new Int32Array(cells.buffer);
  const missing: number[] = [];
  for (let row = 0, at = 2 * field; row < length; row++, at += 2 * width) {
    const rough = putLong(bytes, bounds[at], bounds[at + 1], words, 2 * row);
    if (Math.abs(rough) < SURELY_LONG && rough !== nullNumber) continue;
    const value = readAny(row) as bigint | null;
    if (value === null) missing.push(row);
    else cells[row] = value;
  }
  if (missing.length === 0) return cells;
  const values: Value[] = Array.from(cells);
  for (const row of missing) values[row] = null;
  return values;
}

/**
 * Writes the halves of a plain integer, which spares making a bigint of it, and returns roughly its value, or NaN.
 * The low half is exact in 32-bit arithmetic, and a double errs by far less than one step of the high half.
 */
function putLong(bytes: Buffer, start: number, end: number, words: Int32Array, word: number): number {
  const sign = bytes[start] === MINUS ? -1 : 1;
  const first = sign < 0 ? start + 1 : start;
  if (first >= end) return NaN;
  let size = 0;
  let low = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    size = size * 10 + digit;
    low = (Math.imul(low, 10) + digit) | 0;
  }
  low = Math.imul(sign, low);
  words[word + LOW_WORD] = low;
  words[word + 1 - LOW_WORD] = Math.round((sign * size - (low >>> 0)) / 2 ** 32);
  return sign * size;
}

/** Undefined if the text is not of the type. */
function parseScalar(text: string, type: ScalarType, mark: number): Scalar | undefined {
  if (type === 'text') return text;
  if (spellsMissing(text)) return null;
  const tidy = tidyNumber(text);
  if (type === 'long') return /^[+-]?\d{1,400}(\.0*)?$/.test(tidy) ? checkedLong(tidy.split('.')[0]) : undefined;
  if (type === 'boolean') return /^(t|true|1)$/i.test(tidy) || (/^(f|false|0)$/i.test(tidy) ? false : undefined);
  const bytes = Buffer.from(tidy);
  const value = parseDouble(bytes, 0, bytes.length, mark);
  return value === value ? value : infinityOf(tidy);
}

function checkedLong(digits: string): bigint | undefined {
  const value = BigInt(digits);
  return BigInt.asIntN(64, value) === value ? value : undefined;
}

/** A JSON array of any depth, flattened. JSON.parse would round long integers and refuse NaN. */
function parseArray(text: string, type: ScalarType): Scalar[] | undefined {
  if (!text.startsWith('[') || !text.endsWith(']')) return spellsMissing(text) ? [] : undefined;
  const items =
    type === 'text' ? parseTexts(text) : text.match(/[^\s,[\]]+/g)?.map((item) => parseScalar(item, type, POINT));
  if (items?.includes(undefined)) return undefined;
  return (items ?? []) as Scalar[];
}

function parseTexts(json: string): (Scalar | undefined)[] {
  try {
    const items = (JSON.parse(json) as unknown[]).flat(Infinity);
    return items.map((item) => (item === null || typeof item === 'string' ? item : undefined));
  } catch {
    return [undefined];
  }
}
