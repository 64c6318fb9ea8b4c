// Vectors as one run of bytes, for a file, a thread or a database. This is part of the storage format.
//
// A vector is a header of 8 bytes (its kind's code, 1 if it has a validity, two zeros, and its length in 32 bits), any
// validity, and then its values, its offsets and bytes, or its offsets and the vector of its items. Numbers are
// little-endian, and each array is padded with zeros to a multiple of 8 bytes.
import { asBytes } from './halves.js';
import { NUMBER_ARRAYS, numberVector } from './number-vector.js';
import { byteLengthOf, type ColumnVector, type NumberVector, type ScalarVector } from './vector.js';

/** A kind's code is its place here, so new ones go at the end. */
const KINDS: readonly ColumnVector['kind'][] = [
  'boolean',
  'int8',
  'uint8',
  'int16',
  'uint16',
  'int32',
  'uint32',
  'int64',
  'float32',
  'float64',
  'text',
  'list',
];
const WORD = 8;
const PADDINGS = Array.from({ length: WORD }, (_, used) => new Uint8Array(WORD - used));

type ArrayType<T> = { new (buffer: ArrayBufferLike, at: number, length: number): T; BYTES_PER_ELEMENT: number };

export function packVectors(vectors: readonly ColumnVector[]): Uint8Array<ArrayBuffer> {
  const pieces = packedPieces(vectors);
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(pieces.reduce((sum, { length }) => sum + length, 0)).buffer);
  pieces.reduce((at, piece) => (bytes.set(piece, at), at + piece.length), 0);
  return bytes;
}

/** The same bytes in pieces, which share the vectors' memory. */
export function packedPieces(vectors: readonly ColumnVector[]): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  for (const array of vectors.flatMap(arraysOf)) {
    pieces.push(asBytes(array));
    if (array.byteLength % WORD > 0) pieces.push(PADDINGS[array.byteLength % WORD]);
  }
  return pieces;
}

/** The vectors share the bytes, unless those are not aligned. It throws a RangeError if the bytes end too soon. */
export function unpackVectors(packed: Uint8Array): ColumnVector[] {
  const { buffer, byteOffset, length: size } = packed.byteOffset % WORD === 0 ? packed : new Uint8Array(packed);
  let at = 0;
  const array = <T>(Type: ArrayType<T>, length: number): T => {
    const start = at;
    at += padded(length * Type.BYTES_PER_ELEMENT);
    if (at > size) throw new RangeError('A packed vector is cut short.');
    return new Type(buffer, byteOffset + start, length);
  };
  const next = (): ColumnVector => {
    const header = array(Uint32Array, 2);
    const kind = KINDS[header[0] & 0xff];
    const length = header[1];
    if (!kind) throw new RangeError('A packed vector is of no known kind.');
    const validity = header[0] >> 8 ? array(Uint8Array, Math.ceil(length / 8)) : undefined;
    if (kind === 'boolean') return { kind, length, validity, values: array(Uint8Array, Math.ceil(length / 8)) };
    if (kind !== 'text' && kind !== 'list')
      return numberVector(array<NumberVector['values']>(NUMBER_ARRAYS[kind], length), validity);
    const offsets = array(Int32Array, length + 1);
    if (kind === 'text') return { kind, length, validity, offsets, bytes: array(Uint8Array, offsets[length]) };
    return { kind, length, validity, offsets, items: next() as ScalarVector };
  };
  const vectors: ColumnVector[] = [];
  while (at < size) vectors.push(next());
  return vectors;
}

/** The vector, or a copy of it if it would keep a far larger buffer from being freed. */
export function detached(vector: ColumnVector): ColumnVector {
  const isShared = arraysOf(vector).some(({ buffer }) => buffer.byteLength > 2 * byteLengthOf(vector));
  return isShared ? unpackVectors(packVectors([vector]))[0] : vector;
}

function arraysOf(vector: ColumnVector): ArrayBufferView[] {
  const { kind, length, validity } = vector;
  const header = Uint32Array.of(KINDS.indexOf(kind) | (validity ? 1 << 8 : 0), length);
  const start = validity ? [header, validity] : [header];
  if (kind === 'text') return [...start, vector.offsets, vector.bytes];
  return kind === 'list' ? [...start, vector.offsets, ...arraysOf(vector.items)] : [...start, vector.values];
}

function padded(bytes: number): number {
  return WORD * Math.ceil(bytes / WORD);
}
