import { unpaddedList } from '../binary/values.js';
import { fitsInLong } from '../binary/wide-integers.js';
import type { Scalar, ScalarType, Value } from '../../table/table.js';
import { shortestFloat } from '../../table/shortest-float.js';
import type { VotableField } from './field.js';

/** Gives undefined for text that is no value of its type. */
type Parse<T> = (text: string) => T | undefined;

const NO_NUMBER = /^([+-]?nan|null|none|n\/a|-+|\?)$/i;

const SCALARS: Record<Exclude<ScalarType, 'text'>, Parse<Scalar>> = {
  boolean(text) {
    if (/^(t|true|1)$/i.test(text)) return true;
    if (/^(f|false|0)$/i.test(text)) return false;
    return NO_NUMBER.test(text) ? null : undefined;
  },
  long(text) {
    if (!/^([+-]?\d{1,40}|0x[\da-f]{1,16})$/i.test(text)) return oddNumber(text, SCALARS.long);
    const value = BigInt(text);
    return fitsInLong(value) ? value : undefined;
  },
  float(text) {
    const value = SCALARS.double(text);
    return typeof value === 'number' && Number.isFinite(Math.fround(value)) ? shortestFloat(Math.fround(value)) : value;
  },
  double(text) {
    const value = Number(text);
    if (!Number.isNaN(value)) return value;
    if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
    return oddNumber(text, SCALARS.double);
  },
};

/** Reads the trimmed text of a TD. */
export function cellParser(field: VotableField): Parse<Value> {
  const { type, array } = field.column;
  if (type === 'text') return (text) => textCell(field, text);
  const parse = SCALARS[type];
  const missing = missingValue(field);
  const item: Parse<Scalar> = (text) => {
    const value = parse(text);
    return missing !== null && value === missing ? null : value;
  };
  if (!array) return (text) => (text === '' ? null : item(text));
  return (text) => {
    if (text === '') return null;
    const items = (field.datatype === 'bit' ? [...text.replace(/\s/g, '')] : text.split(/[\s,]+/)).map(item);
    return items.includes(undefined) ? undefined : (items as Scalar[]);
  };
}

/** The number that stands for none in a field. */
export function missingValue({ column: { type }, missing }: VotableField): Scalar {
  return (missing && type !== 'text' && type !== 'boolean' ? SCALARS[type](missing) : null) ?? null;
}

/** The value of a text field, from its characters. */
export function textCell({ column, textWidth, missing }: VotableField, text: string): Value | undefined {
  if (text === '' || text === missing) return null;
  if (!column.array) return text;
  if (textWidth === undefined) return jsonTexts(text);
  const length = Math.ceil(text.length / textWidth);
  return unpaddedList(
    Array.from({ length }, (_, i) => unpadded(text.slice(i * textWidth, (i + 1) * textWidth)) || null),
  );
}

export function unpadded(text: string): string {
  return text.split('\0', 1)[0].trimEnd();
}

function oddNumber(text: string, parse: Parse<Scalar>): Scalar | undefined {
  if (NO_NUMBER.test(text)) return null;
  return text.startsWith('\u2212') ? parse(`-${text.slice(1)}`) : undefined;
}

function jsonTexts(text: string): Scalar[] | undefined {
  try {
    const list: unknown = JSON.parse(text);
    return Array.isArray(list) && list.every((item) => item === null || typeof item === 'string') ? list : undefined;
  } catch {
    return undefined;
  }
}
