import { vectorOf } from './build-vector.js';
import { longsOf } from './convert-vector.js';
import { halvesOf } from './halves.js';
import { integerVector } from './number-vector.js';
import { valuesOf } from './value-at.js';
import { isInteger, type ColumnVector, type NumberVector } from './vector.js';

/** The ids of one catalog are all 64-bit integers or all text. */
export type Id = bigint | string;
export type Ids = BigInt64Array | string[];

/** The ids in a vector of integers or text that has no missing value. */
export function idsOf(vector: ColumnVector): Ids {
  return isInteger(vector) ? longsOf(vector) : (valuesOf(vector) as string[]);
}

export function vectorOfIds(ids: Ids): ColumnVector {
  return Array.isArray(ids) ? vectorOf({ type: 'text' }, ids) : integerVector(ids);
}

export function idTexts(ids: Ids): readonly string[] {
  if (Array.isArray(ids)) return ids;
  const halves = halvesOf(ids);
  const texts = new Array<string>(ids.length);
  for (let row = 0; row < ids.length; row++) {
    const low = halves[2 * row];
    texts[row] = halves[2 * row + 1] === low >> 31 ? `${low}` : `${ids[row]}`;
  }
  return texts;
}

/**
 * An even 32-bit hash of each id, which is part of the storage format: FNV-1a over a text's UTF-16, or an integer's two
 * halves combined, and then the last step of MurmurHash3.
 */
export function idHashes(ids: Ids): Uint32Array {
  const hashes = new Uint32Array(ids.length);
  const halves = Array.isArray(ids) ? undefined : halvesOf(ids);
  for (let row = 0; row < hashes.length; row++) {
    let hash = halves ? halves[2 * row] ^ Math.imul(halves[2 * row + 1], 0x9e3779b1) : textHash(ids[row] as string);
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    hashes[row] = hash ^ (hash >>> 16);
  }
  return hashes;
}

function textHash(id: string): number {
  // An id with half of a surrogate pair is read back with U+FFFD.
  const text = id.toWellFormed();
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}

/** The order of UTF-8 bytes, which differs from JavaScript's own for characters past U+FFFF. */
export function compareText(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return a.codePointAt(i)! - b.codePointAt(i)!;
  }
  return a.length - b.length;
}

/** The order of ids in a database's key. */
export function compareIds(a: Id, b: Id): number {
  return typeof a === 'string' ? compareText(a, b as string) : a < (b as bigint) ? -1 : a === b ? 0 : 1;
}

/** Orders two rows of a vector of ids as `compareIds` does. */
export function compareIdsAt(ids: ColumnVector, a: number, b: number): number {
  if (ids.kind !== 'text') {
    const { values } = ids as NumberVector;
    return values[a] < values[b] ? -1 : values[a] > values[b] ? 1 : 0;
  }
  const { bytes, offsets } = ids;
  const lengthA = offsets[a + 1] - offsets[a];
  const lengthB = offsets[b + 1] - offsets[b];
  for (let i = 0; i < lengthA && i < lengthB; i++) {
    const order = bytes[offsets[a] + i] - bytes[offsets[b] + i];
    if (order !== 0) return order;
  }
  return lengthA - lengthB;
}

/** The 64-bit integer that is written exactly as `text`, if there is one. */
export function parseLong(text: string): bigint | undefined {
  if (!/^(0|-?[1-9]\d{0,18})$/.test(text)) return undefined;
  const value = BigInt(text);
  return BigInt.asIntN(64, value) === value ? value : undefined;
}
