// Vectors as rows of text. Most of the time of a text export is spent here.
import { hasBit } from '../../table/bitmap.js';
import { doublesOf, longsOf } from '../../table/convert-vector.js';
import { halvesOf } from '../../table/halves.js';
import { unpackVectors } from '../../table/pack.js';
import type { Scalar, ScalarType } from '../../table/table.js';
import { valueAt } from '../../table/value-at.js';
import { isInteger, isReal, type ColumnVector } from '../../table/vector.js';
import { SPACE } from '../text/ascii.js';
import { ByteWriter } from './byte-writer.js';
import { MAX_NUMBER_BYTES, putDouble, putLong } from './digits.js';
import { SYNTAXES, type SyntaxName } from './row-syntaxes.js';

/** How a text format spells its rows. Finite numbers are spelled alike in all of them. The marks are ASCII. */
export interface RowSyntax {
  readonly rowStart: string;
  readonly separator: string;
  readonly rowEnd: string;
  readonly missing: string;
  /** In its place, in a table of one column. */
  readonly missingAlone?: string;
  /** What stands on each side of plain text, which `scalar` is not asked about: see `isPlain`. */
  readonly plainQuote?: string;
  /** Text, a boolean or an infinity. */
  readonly scalar: (value: string | boolean | number) => string;
  readonly list: (values: readonly Scalar[], type: ScalarType) => string;
}

const bytesMatching = (pattern: RegExp): Uint8Array =>
  new Uint8Array(256).map((_, byte) => Number(pattern.test(String.fromCharCode(byte))));
const PLAIN_FIRST = bytesMatching(/\w/);
const PLAIN_LATER = bytesMatching(/[\w .:/*()+-]/);

/** One that has grown beyond this is not kept for the next batch. */
const MOST_SPARE_BYTES = 2 ** 24;
let spare: ByteWriter | undefined;

/** The same as `encodeRows`, for a batch that has come packed from another thread. */
export function encodePacked(order: { bytes: Uint8Array; syntax: SyntaxName }): { bytes: Uint8Array<ArrayBuffer> } {
  return { bytes: encodeRows(unpackVectors(order.bytes), SYNTAXES[order.syntax]) };
}

export function encodeRows(vectors: readonly ColumnVector[], syntax: RowSyntax): Buffer<ArrayBuffer> {
  const out = spare ?? new ByteWriter(2 ** 16);
  const missing = (vectors.length === 1 && syntax.missingAlone) || syntax.missing;
  const numbers: Numbers = {
    reals: vectors.map((vector) => (isReal(vector) ? doublesOf(vector) : undefined)),
    longs: vectors.map((vector) => (isInteger(vector) ? halvesOf(longsOf(vector)) : undefined)),
    validities: vectors.map(({ validity }) => validity),
    separator: Uint8Array.from(Buffer.from(syntax.separator)),
    missing: Uint8Array.from(Buffer.from(missing)),
  };
  const rowBytes = vectors.length * (MAX_NUMBER_BYTES + syntax.separator.length);
  out.length = 0;
  for (let row = 0, { length } = vectors[0]; row < length; row++) {
    if (syntax.rowStart) out.text(syntax.rowStart);
    for (let c = 0; (c = putNumbers(out, out.room(rowBytes), numbers, row, c)) < vectors.length; c++)
      writeOther(out, vectors[c], row, syntax);
    out.text(syntax.rowEnd);
  }
  spare = out.length <= MOST_SPARE_BYTES ? out : undefined;
  const bytes = Buffer.allocUnsafeSlow(out.length);
  bytes.set(out.written());
  return bytes;
}

/** For each column, its values if they are reals or integers. */
interface Numbers {
  readonly reals: readonly (Float64Array | undefined)[];
  readonly longs: readonly (Int32Array | undefined)[];
  readonly validities: readonly (Uint8Array | undefined)[];
  readonly separator: Uint8Array;
  readonly missing: Uint8Array;
}

/** Writes a row from the column `c` on, while its values are finite numbers or missing. Gives the column where it stopped. */
function putNumbers(out: ByteWriter, view: DataView, numbers: Numbers, row: number, c: number): number {
  const { reals, longs, validities, separator, missing } = numbers;
  let at = out.length;
  for (; c < reals.length; c++) {
    if (c > 0) for (let k = 0; k < separator.length; k++) view.setUint8(at++, separator[k]);
    const doubles = reals[c];
    const validity = validities[c];
    if (validity !== undefined && !hasBit(validity, row)) {
      for (let k = 0; k < missing.length; k++) view.setUint8(at++, missing[k]);
    } else if (doubles !== undefined) {
      if (Math.abs(doubles[row]) === Infinity) break;
      at = putDouble(view, at, doubles, row);
    } else if (longs[c] !== undefined) at = putLong(view, at, longs[c]![2 * row + 1], longs[c]![2 * row]);
    else break;
  }
  out.length = at;
  return c;
}

function writeOther(out: ByteWriter, vector: ColumnVector, row: number, { plainQuote, scalar, list }: RowSyntax): void {
  if (vector.kind === 'text' && isPlain(vector.bytes, vector.offsets[row], vector.offsets[row + 1])) {
    if (plainQuote) out.text(plainQuote);
    out.copy(vector.bytes, vector.offsets[row], vector.offsets[row + 1]);
    if (plainQuote) out.text(plainQuote);
  } else if (vector.kind === 'list') out.text(list(valueAt(vector, row) as Scalar[], typeOfItems(vector.items)));
  else out.text(scalar(valueAt(vector, row) as string | boolean | number));
}

function typeOfItems(items: ColumnVector): ScalarType {
  return items.kind === 'text' || items.kind === 'boolean' ? items.kind : isInteger(items) ? 'long' : 'double';
}

/** Text such as `2MASS J0532-0017`, in which no format escapes anything and no spreadsheet sees a formula. */
function isPlain(bytes: Uint8Array, start: number, end: number): boolean {
  if (start === end || !PLAIN_FIRST[bytes[start]] || bytes[end - 1] === SPACE) return false;
  for (let at = start + 1; at < end; at++) if (!PLAIN_LATER[bytes[at]]) return false;
  return true;
}
