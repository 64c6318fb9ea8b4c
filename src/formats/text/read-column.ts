import { quoted } from '../../errors.js';
import type { Fault } from '../file-table.js';
import { clearBit, fullBitmap, unlessFull } from '../../table/bitmap.js';
import { vectorFrom } from '../../table/build-vector.js';
import { halvesOf } from '../../table/halves.js';
import { integerVector, realVector } from '../../table/number-vector.js';
import type { Column, Scalar, ScalarType, Value } from '../../table/table.js';
import { TextBuilder } from '../../table/text-builder.js';
import type { ColumnVector } from '../../table/vector.js';
import { LOWER_CASE, MINUS, POINT, QUOTE, ZERO } from './ascii.js';
import { addDecoded } from './decode.js';
import { parseDouble } from './parse-double.js';
import { readDecimals, UNREAD } from './read-decimals.js';
import type { RowBlock } from './row-block.js';
import { infinityOf, spellsMissing, tidyNumber } from './spellings.js';

/** How to read one field of each row. */
export interface ColumnPlan {
  readonly column: Column;
  readonly field: number;
  /** The byte of the decimal point or comma. */
  readonly mark: number;
  readonly nullText?: string;
}

/** Below 2^63 by more than the rounding of a double. */
const SURELY_LONG = 9.2233e18;
const TRUE = Buffer.from('true');
const FALSE = Buffer.from('false');
const EXPECTED: Record<ScalarType, string> = {
  boolean: 'true or false',
  long: 'a 64-bit integer',
  float: 'a number',
  double: 'a number',
  text: 'text',
};

/** The columns of a block. A value that cannot be read is missing, and adds to `faults`. */
export function readColumns(block: RowBlock, plans: readonly ColumnPlan[], faults: Fault[]): ColumnVector[] {
  const reals = plans.filter(({ column }) => !column.array && (column.type === 'double' || column.type === 'float'));
  const numbersOf = (name: 'field' | 'mark'): Int32Array => Int32Array.from(reals, (plan) => plan[name]);
  const decimals = readDecimals(block, numbersOf('field'), numbersOf('mark'));
  let used = 0;
  return plans.map((plan) => readColumn(block, plan, faults, () => decimals.subarray(used, (used += block.length))));
}

/** `nextDecimals` gives what `readDecimals` made of the next column of reals. */
function readColumn(
  block: RowBlock,
  plan: ColumnPlan,
  faults: Fault[],
  nextDecimals: () => Float64Array,
): ColumnVector {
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
  if (column.array) return vectorFrom(column, block.length, readAny);
  switch (column.type) {
    case 'long':
      return readLongs(block, field, nullNumber, readAny);
    case 'text':
      return nullText ? vectorFrom(column, block.length, readAny) : readTexts(block, field, readAny);
    case 'boolean':
      return vectorFrom(
        column,
        block.length,
        nullText ? readAny : (row) => plainBoolean(block, row, field) ?? readAny(row),
      );
    default:
      return readDoubles(block, plan, nextDecimals(), nullNumber, readAny);
  }
}

/** Reads a row's value however it is spelled. The loops below read the usual spellings with no string made. */
type ReadAny = (row: number) => Value;

function readDoubles(
  block: RowBlock,
  plan: ColumnPlan,
  values: Float64Array,
  nullNumber: number,
  readAny: ReadAny,
): ColumnVector {
  const { bytes, bounds, width, length } = block;
  for (let row = 0; row < length; row++) {
    if (values[row] !== UNREAD && values[row] !== nullNumber) continue;
    const at = 2 * (row * width + plan.field);
    const value = parseDouble(bytes, bounds[at], bounds[at + 1], plan.mark);
    if (value !== value) values[row] = (readAny(row) as number | null) ?? NaN;
    else values[row] = value === nullNumber ? NaN : value;
  }
  return realVector(values);
}

function readLongs(block: RowBlock, field: number, nullNumber: number, readAny: ReadAny): ColumnVector {
  const { bytes, bounds, width, length } = block;
  const values = new BigInt64Array(length);
  const words = halvesOf(values);
  const validity = fullBitmap(length);
  for (let row = 0, at = 2 * field; row < length; row++, at += 2 * width) {
    const rough = putLong(bytes, bounds[at], bounds[at + 1], words, 2 * row);
    if (Math.abs(rough) < SURELY_LONG && rough !== nullNumber) continue;
    const value = bounds[at] === bounds[at + 1] ? null : (readAny(row) as bigint | null);
    if (value === null) clearBit(validity, row);
    else values[row] = value;
  }
  return integerVector(values, unlessFull(validity, length));
}

function readTexts(block: RowBlock, field: number, readAny: ReadAny): ColumnVector {
  const { bytes, bounds, inQuotes, width, length } = block;
  const texts = new TextBuilder(length);
  for (let row = 0, at = field; row < length; row++, at += width) {
    const start = bounds[2 * at];
    const end = bounds[2 * at + 1];
    if (start >= end) texts.add(null);
    else if (inQuotes[at] && holdsQuote(bytes, start, end)) texts.add(readAny(row));
    else addDecoded(texts, bytes, start, end);
  }
  return texts.finish();
}

function holdsQuote(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] === QUOTE) return true;
  return false;
}

/** Undefined unless the field is `true` or `false`, in any case. */
function plainBoolean({ bytes, bounds, width }: RowBlock, row: number, field: number): boolean | undefined {
  const start = bounds[2 * (row * width + field)];
  const length = bounds[2 * (row * width + field) + 1] - start;
  const word = length === TRUE.length ? TRUE : FALSE;
  if (length !== word.length) return undefined;
  for (let i = 0; i < length; i++) if ((bytes[start + i] | LOWER_CASE) !== word[i]) return undefined;
  return word === TRUE;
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
  words[word] = low;
  words[word + 1] = Math.round((sign * size - (low >>> 0)) / 2 ** 32);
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
