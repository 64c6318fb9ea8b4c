import { quoted } from '../../errors.js';
import { paddedText } from '../binary/values.js';
import { fitsInLong, wideIntegers } from '../binary/wide-integers.js';
import type { InputFile } from '../file-table.js';
import { vectorOf } from '../../table/build-vector.js';
import type { Scalar } from '../../table/table.js';
import { type FitsField, type Scaling, scalingOf } from './field.js';
import { damaged, type Hdu, requireCount } from './hdus.js';

/** A Fortran format: its letter, its width and its decimals. */
const FORM = /^([AIFED])(\d+)(?:\.(\d+))?/;
/** Fortran drops the E from an exponent of three digits. */
const REAL = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[ED]([+-]?\d+)|([+-]\d+))?$/i;
/** An integer of this many digits always fits in a long. */
const LONG_DIGITS = 18;

export function asciiFields(file: InputFile, hdu: Hdu, names: readonly string[]): FitsField[] {
  const { header } = hdu;
  return names.map((name, i) => {
    const written = header.text(`TFORM${i + 1}`) ?? '';
    const form = FORM.exec(written.toUpperCase());
    if (!form) throw damaged(file, hdu.index, `column ${quoted(name)} has the unknown TFORM ${quoted(written)}`);
    const [letter, width, decimals] = [form[1], Number(form[2]), Number(form[3] ?? 0)];
    const offset = requireCount(file, hdu, `TBCOL${i + 1}`) - 1;
    if (offset < 0 || offset + width > hdu.rowBytes) {
      throw damaged(file, hdu.index, `column ${quoted(name)} lies outside its rows of ${hdu.rowBytes} bytes`);
    }
    const scaling = scalingOf(header, i + 1);
    const missing = header.text(`TNULL${i + 1}`);
    const shift = letter === 'I' ? scaling.shift : undefined;
    const parse = (text: string): Scalar | undefined => {
      if (letter === 'A') return text;
      if (shift === undefined) return parseReal(text.trim(), letter === 'I' ? 0 : decimals, scaling);
      return /^\s*[+-]?\d+$/.test(text) ? BigInt(text) + shift : undefined;
    };
    const type = letter === 'A' ? 'text' : shift === undefined ? 'double' : 'long';
    return {
      type,
      array: false,
      mayOverflow: shift !== undefined && (width > LONG_DIGITS || !fitsInLong(2n * shift)),
      read({ bytes, length, rowBytes, faults }) {
        const values = Array.from({ length }, (_, row) => {
          const text = paddedText(bytes, offset + row * rowBytes, width);
          if (text === null || text.trim() === missing) return null;
          const value = parse(text);
          if (value !== undefined) return value;
          const original = bytes.toString('latin1', row * rowBytes, (row + 1) * rowBytes);
          faults.push({ row, column: name, message: `${quoted(text.trim())} is not a number`, original });
          return null;
        });
        return type === 'long' ? wideIntegers(values as (bigint | null)[]) : vectorOf({ type }, values);
      },
    };
  });
}

/** A number written with no point has one implied, `decimals` from its end. */
function parseReal(text: string, decimals: number, { scale, zero }: Scaling): number | null | undefined {
  if (/^[+-]?nan$/i.test(text)) return null;
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  const [, digits, exponent, bareExponent] = REAL.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const value = Number(`${digits}e${Number(exponent ?? bareExponent ?? 0) - (digits.includes('.') ? 0 : decimals)}`);
  if (Number.isNaN(value)) return undefined;
  return scale === 1 && zero === 0 ? value : zero + scale * value;
}
