import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { CompressionCodec, Compressors, DataReader, Encoding, PageHeader, ParquetType } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from 'hyparquet/src/delta.js';
import { byteStreamSplit } from 'hyparquet/src/encoding.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { viewOf } from '../binary/byte-file.js';
import { addDecoded } from '../text/decode.js';
import { TextBuilder } from '../../table/text-builder.js';
import { vectorOf } from '../../table/build-vector.js';
import type { ColumnVector } from '../../table/vector.js';
import type { Leaf, Physical } from './leaves.js';

// Hyparquet decodes the values. Its own page reader is not used, because it holds a whole row group in memory and
// allocates whatever a damaged count asks for.

/** Writers aim at pages of 1 MB, and the largest in use are some hundred times that. More is taken for damage. */
const MAX_PAGE_BYTES = 2 ** 29;
const MAX_PAGE_VALUES = 2 ** 25;
/** A value of this many bits and the rest of a byte fit in a small integer. */
const MOST_NARROW_BITS = 23;

/** What hyparquet gives the values of each type in, if not a plain array. */
const TYPED_ARRAYS: Partial<Record<ParquetType, new (length: number) => ArrayLike<Physical>>> = {
  INT32: Int32Array,
  INT64: BigInt64Array,
  FLOAT: Float32Array,
  DOUBLE: Float64Array,
};

const DECOMPRESSORS: Compressors = {
  SNAPPY(bytes, length) {
    // It would cut or pad the page to this length, whatever its own.
    if (readVarInt(readerOf(bytes)) !== length) throw new Error('a page is not of the length that its header gives');
    return compressors.SNAPPY!(bytes, length);
  },
  ZSTD: compressors.ZSTD,
  LZ4: compressors.LZ4,
  LZ4_RAW: compressors.LZ4_RAW,
  GZIP: (bytes, length) => gunzipSync(bytes, { maxOutputLength: length + 1 }),
  BROTLI: (bytes, length) => brotliDecompressSync(bytes, { maxOutputLength: length + 1 }),
};

/** Each entry has its levels. Those that are present take the `values` in turn, or those that `indices` name in turn. */
export interface ParquetPage {
  readonly definitions: Uint8Array;
  readonly repetitions: Uint8Array;
  readonly values: ColumnVector;
  readonly indices?: Uint32Array;
}

export function dictionaryOf(header: PageHeader, bytes: Uint8Array, leaf: Leaf, codec: CompressionCodec): ColumnVector {
  const reader = readerOf(decompress(bytes, header.uncompressed_page_size, codec));
  return readValues(reader, 'PLAIN', checkedCount(header.dictionary_page_header?.num_values), leaf);
}

/** A vector of no rows, of the kind that the leaf's pages have. */
export function noValues({ type, element, convert }: Leaf): ColumnVector {
  const ArrayOfType = TYPED_ARRAYS[element.type!];
  return ArrayOfType ? convert(new ArrayOfType(0)) : vectorOf({ type }, []);
}

export function dataPageOf(
  header: PageHeader,
  bytes: Uint8Array,
  leaf: Leaf,
  codec: CompressionCodec,
  dictionary: ColumnVector,
): ParquetPage {
  const v2 = header.data_page_header_v2;
  const { num_values, encoding = 'PLAIN' } = v2 ?? header.data_page_header ?? {};
  const count = checkedCount(num_values);
  // Version 2 leaves its levels uncompressed, and gives their lengths in the header.
  let reader = readerOf(v2 ? bytes : decompress(bytes, header.uncompressed_page_size, codec));
  const repetitions = readLevels(reader, count, leaf.maxRepetition, v2?.repetition_levels_byte_length);
  const definitions = readLevels(reader, count, leaf.maxDefinition, v2?.definition_levels_byte_length);
  const present = countPresent(definitions, leaf.maxDefinition);
  if (present === 0) return { definitions, repetitions, values: noValues(leaf) };
  if (v2 && v2.is_compressed !== false) {
    reader = readerOf(decompress(bytes.subarray(reader.offset), header.uncompressed_page_size - reader.offset, codec));
  }
  if (encoding !== 'PLAIN_DICTIONARY' && encoding !== 'RLE_DICTIONARY') {
    return { definitions, repetitions, values: readValues(reader, encoding, present, leaf) };
  }
  const indices = readRuns(reader, reader.view.getUint8(reader.offset++), new Uint32Array(present));
  if (reaches(dictionary.length, indices)) throw new Error('a value is not in its dictionary');
  return { definitions, repetitions, values: dictionary, indices };
}

function countPresent(definitions: Uint8Array, maxDefinition: number): number {
  let count = 0;
  let signs = 0;
  for (let i = 0; i < definitions.length; i++) {
    const lack = maxDefinition - definitions[i];
    count += (lack - 1) >>> 31;
    signs |= lack;
  }
  if (signs < 0) throw new Error('a value has a level that its column cannot have');
  return count;
}

function reaches(limit: number, indices: Uint32Array): boolean {
  for (let i = 0; i < indices.length; i++) if (indices[i] >= limit) return true;
  return false;
}

function readValues(reader: DataReader, encoding: Encoding, count: number, leaf: Leaf): ColumnVector {
  if (count === 0) return noValues(leaf);
  if (leaf.isText && leaf.element.type === 'BYTE_ARRAY' && encoding === 'PLAIN') return readPlainTexts(reader, count);
  const stored = readPhysical(reader, encoding, count, leaf);
  // A vector takes the array as it is, so another type's array would be read as wrong values.
  const ArrayOfType = TYPED_ARRAYS[leaf.element.type!];
  if (ArrayOfType && !(stored instanceof ArrayOfType))
    throw new Error(`the encoding ${encoding} does not suit its type`);
  if (stored.length !== count) throw new Error('a page has fewer values than it claims');
  return leaf.convert(stored);
}

/** Each is its length in four bytes, and then its bytes. Hyparquet would make an array for each. */
function readPlainTexts({ view, offset }: DataReader, count: number): ColumnVector {
  const bytes = Buffer.from(view.buffer, view.byteOffset, view.byteLength);
  if (4 * count > bytes.length) throw new Error('a page has fewer values than it claims');
  const texts = new TextBuilder(count);
  for (let i = 0, at = offset; i < count; i++) {
    const start = at + 4;
    at = start + view.getUint32(at, true);
    if (at > bytes.length) throw new Error('a text runs past the end of its page');
    addDecoded(texts, bytes, start, at);
  }
  return texts.finish();
}

function readPhysical(reader: DataReader, encoding: Encoding, count: number, { element }: Leaf): ArrayLike<Physical> {
  const { type = 'BYTE_ARRAY', type_length: length } = element;
  switch (encoding) {
    case 'PLAIN':
      return readPlain(reader, type, count, length);
    case 'BYTE_STREAM_SPLIT':
      return byteStreamSplit(reader, count, type, length);
    case 'RLE':
      return readLevels(reader, count, 1);
    case 'DELTA_BINARY_PACKED': {
      const integers = type === 'INT32' ? new Int32Array(count) : new BigInt64Array(count);
      deltaBinaryUnpack(reader, count, integers);
      return integers;
    }
    case 'DELTA_BYTE_ARRAY':
    case 'DELTA_LENGTH_BYTE_ARRAY': {
      const texts: Uint8Array[] = [];
      (encoding === 'DELTA_BYTE_ARRAY' ? deltaByteArray : deltaLengthByteArray)(reader, count, texts);
      return texts;
    }
    default:
      throw new Error(`the encoding ${encoding} is not supported`);
  }
}

/** Where their length in bytes is not given, it stands before them. */
function readLevels(reader: DataReader, count: number, max: number, length?: number): Uint8Array {
  const levels = new Uint8Array(count);
  if (max > 0) {
    const bytes = length ?? reader.view.getUint32((reader.offset += 4) - 4, true);
    readRuns({ ...reader }, 32 - Math.clz32(max), levels);
    reader.offset += bytes;
  } else {
    reader.offset += length ?? 0;
  }
  return levels;
}

/** Parquet's hybrid of repeated values and bit-packed groups of eight, each value `width` bits. */
function readRuns<T extends Uint8Array | Uint32Array>(reader: DataReader, width: number, values: T): T {
  const { view } = reader;
  const range = 2 ** width;
  for (let i = 0; i < values.length;) {
    const header = readVarInt(reader);
    const end = Math.min(values.length, i + (header >>> 1) * (header & 1 ? 8 : 1));
    if (header & 1 && width <= MOST_NARROW_BITS) {
      reader.offset = unpackNarrow(view, reader.offset, width, values, i, (i = end));
      continue;
    }
    let held = 0;
    let weight = 1;
    while (i < end) {
      for (; weight < range; weight *= 256) held += view.getUint8(reader.offset++) * weight;
      if (header & 1) {
        values[i++] = held % range;
        held = Math.floor(held / range);
        weight /= range;
      } else {
        values.fill(held, i, (i = end));
      }
    }
  }
  return values;
}

/** Unpacks `values` from `start` up to `end` in 32-bit arithmetic, and gives the place after their bytes. */
function unpackNarrow(
  view: DataView,
  at: number,
  width: number,
  values: Uint8Array | Uint32Array,
  start: number,
  end: number,
): number {
  const mask = (1 << width) - 1;
  // Nearly all levels are of one bit.
  for (; width === 1 && start + 8 <= end; start += 8) {
    const byte = view.getUint8(at++);
    for (let bit = 0; bit < 8; bit++) values[start + bit] = (byte >>> bit) & 1;
  }
  for (let i = start, held = 0, bits = 0; i < end; i++, held >>>= width, bits -= width) {
    for (; bits < width; bits += 8) held |= view.getUint8(at++) << bits;
    values[i] = held & mask;
  }
  return at;
}

function checkedCount(count = NaN): number {
  if (!(count >= 0 && count <= MAX_PAGE_VALUES)) throw new Error(`a page claims ${count} values`);
  return count;
}

function decompress(bytes: Uint8Array, length: number, codec: CompressionCodec): Uint8Array {
  if (!(length >= 0 && length <= MAX_PAGE_BYTES)) throw new Error(`a page claims ${length} bytes`);
  const page = length === 0 ? new Uint8Array() : decompressPage(bytes, length, codec, DECOMPRESSORS);
  // Hyparquet checks its reads against the underlying buffer, so the page must fill one.
  return page.length === page.buffer.byteLength ? page : new Uint8Array(page);
}

function readerOf(bytes: Uint8Array): DataReader {
  return { view: viewOf(bytes), offset: 0 };
}
