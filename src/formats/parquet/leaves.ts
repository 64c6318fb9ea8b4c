import type { SchemaElement, SchemaTree } from 'hyparquet';
import { parseFloat16 } from 'hyparquet/src/convert.js';
import { vectorFrom } from '../../table/build-vector.js';
import { integerVector, realVector } from '../../table/number-vector.js';
import type { Scalar, ScalarType } from '../../table/table.js';
import { TextBuilder } from '../../table/text-builder.js';
import type { ColumnVector } from '../../table/vector.js';
import { unsignedLongs, wideIntegers } from '../binary/wide-integers.js';
import { decodeText } from '../text/decode.js';

/** A value as Parquet stores it. */
export type Physical = boolean | number | bigint | Uint8Array;

interface Conversion {
  readonly type: ScalarType;
  /** Numbers come in the typed array of their physical type. */
  readonly convert: (stored: ArrayLike<Physical>) => ColumnVector;
  /** Its integers may pass 64 signed bits, so it may give them as text: see wide-integers.ts. */
  readonly mayOverflow?: true;
  /** Its bytes are the text itself. */
  readonly isText?: true;
}

/** A stored column. The members of a struct are columns named `struct.member`, and nested lists become one list. */
export interface Leaf extends Conversion {
  readonly name: string;
  readonly element: SchemaElement;
  /** The definition level of a value that is present. */
  readonly maxDefinition: number;
  readonly maxRepetition: number;
  /** The least definition levels at which a row has a list, and at which an entry is an item of it. */
  readonly listLevel: number;
  readonly itemLevel: number;
}

const NANOSECONDS = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n };
const DAY_NANOSECONDS = 86_400_000_000_000n;
/** The Julian day number of 1970-01-01, from which INT96 times count. */
const UNIX_JULIAN_DAY = 2_440_588n;

export function leavesOf(root: SchemaTree): Leaf[] {
  const walk = (path: SchemaTree[]): Leaf[] => {
    const { children } = path[path.length - 1];
    return children.length === 0 ? [leafOf(path)] : children.flatMap((child) => walk([...path, child]));
  };
  return root.children.flatMap((child) => walk([child]));
}

function leafOf(path: readonly SchemaTree[]): Leaf {
  const { element } = path[path.length - 1];
  const optional = path.map((node) => node.element.repetition_type).filter((type) => type !== 'REQUIRED');
  const isRepeated = (node?: SchemaTree): boolean => node?.element.repetition_type === 'REPEATED';
  const wraps = (node?: SchemaTree): boolean =>
    ['LIST', 'MAP'].includes(node?.element.converted_type ?? node?.element.logical_type?.type ?? '');
  // The nodes that only spell a list, such as `list.element`, are no part of its name.
  const named = path.filter(
    (_, i) =>
      !wraps(path[i - 1]) && !(wraps(path[i - 2]) && isRepeated(path[i - 1]) && path[i - 1].children.length === 1),
  );
  return {
    name: named.map((node) => node.element.name).join('.'),
    element,
    maxDefinition: optional.length,
    maxRepetition: path.filter(isRepeated).length,
    listLevel: optional.indexOf('REPEATED'),
    itemLevel: optional.lastIndexOf('REPEATED') + 1,
    ...conversionOf(element),
  };
}

function conversionOf(element: SchemaElement): Conversion {
  const { type, converted_type: converted = '', logical_type: logical } = element;
  if (logical?.type === 'DECIMAL') return decimal(logical.scale);
  if (converted === 'DECIMAL') return decimal(element.scale ?? 0);
  if (logical?.type === 'TIMESTAMP') return time((value) => BigInt(value as bigint) * NANOSECONDS[logical.unit]);
  if (converted === 'TIMESTAMP_MILLIS') return time((value) => BigInt(value as bigint) * NANOSECONDS.MILLIS);
  if (converted === 'TIMESTAMP_MICROS') return time((value) => BigInt(value as bigint) * NANOSECONDS.MICROS);
  if (logical?.type === 'DATE' || converted === 'DATE') {
    return text((value) => isoTime(BigInt(value as number) * DAY_NANOSECONDS).split('T')[0]);
  }
  if (logical?.type === 'FLOAT16') {
    const widen = (value: Physical): number => parseFloat16(value as Uint8Array)!;
    return { type: 'float', convert: (stored) => realVector(Float32Array.from(stored, widen)) };
  }
  if (logical?.type === 'UUID') {
    return text((value) =>
      bufferOf(value)
        .toString('hex')
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
    );
  }
  const isUnsigned = converted.startsWith('UINT') || (logical?.type === 'INTEGER' && !logical.isSigned);
  switch (type) {
    case 'BOOLEAN':
      return oneByOne('boolean', Boolean);
    case 'INT32':
      return { type: 'long', convert: (stored) => integers32(stored as Int32Array, isUnsigned) };
    case 'INT64':
      if (!isUnsigned) return { type: 'long', convert: (stored) => integerVector(stored as BigInt64Array) };
      return { type: 'long', convert: (stored) => unsignedLongs(stored as BigInt64Array), mayOverflow: true };
    case 'INT96':
      return time(
        (v) => (((v as bigint) >> 64n) - UNIX_JULIAN_DAY) * DAY_NANOSECONDS + BigInt.asUintN(64, v as bigint),
      );
    case 'FLOAT':
      return { type: 'float', convert: (stored) => realVector(stored as Float32Array) };
    case 'DOUBLE':
      return { type: 'double', convert: (stored) => realVector(stored as Float64Array) };
    default:
      return { type: 'text', convert: decodeTexts, isText: true };
  }
}

function integers32(values: Int32Array, isUnsigned: boolean): ColumnVector {
  return integerVector(isUnsigned ? new Uint32Array(values.buffer, values.byteOffset, values.length) : values);
}

function decodeTexts(stored: ArrayLike<Physical>): ColumnVector {
  const texts = new TextBuilder(stored.length);
  for (let i = 0; i < stored.length; i++) {
    const bytes = stored[i] as Uint8Array;
    if (!texts.addIfAscii(bytes, 0, bytes.length)) texts.add(decodeText(bufferOf(bytes)));
  }
  return texts.finish();
}

function oneByOne(type: ScalarType, convert: (value: Physical) => Scalar): Conversion {
  return { type, convert: (stored) => vectorFrom({ type }, stored.length, (i) => convert(stored[i])) };
}

function text(convert: (value: Physical) => string): Conversion {
  return oneByOne('text', convert);
}

function decimal(scale: number): Conversion {
  const unscaled = (value: Physical): bigint =>
    value instanceof Uint8Array
      ? BigInt.asIntN(8 * value.length, BigInt(`0x0${bufferOf(value).toString('hex')}`))
      : BigInt(value);
  if (scale === 0) {
    return { type: 'long', convert: (stored) => wideIntegers(Array.from(stored, unscaled)), mayOverflow: true };
  }
  return oneByOne('double', (value) => Number(`${unscaled(value)}e${-scale}`));
}

function time(nanoseconds: (value: Physical) => bigint): Conversion {
  return text((value) => isoTime(nanoseconds(value)));
}

/** ISO 8601, with every digit of the second that is not a trailing zero. */
function isoTime(nanoseconds: bigint): string {
  const fraction = ((nanoseconds % 1_000_000_000n) + 1_000_000_000n) % 1_000_000_000n;
  const second = new Date(Number((nanoseconds - fraction) / NANOSECONDS.MILLIS)).toISOString().slice(0, -5);
  return second + `.${String(fraction).padStart(9, '0')}`.replace(/\.?0*$/, '');
}

function bufferOf(value: Physical): Buffer {
  const bytes = value as Uint8Array;
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
