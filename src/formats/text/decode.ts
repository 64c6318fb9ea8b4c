import { isUtf8 } from 'node:buffer';
import type { TextBuilder } from '../../table/text-builder.js';
import { lazyPackage } from '../../lazy-package.js';

const UTF8_SEQUENCES = /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+)/;

/** UTF-8, with Windows-1252 for the bytes that are not: files that were edited on two systems hold both. */
export function decodeText(bytes: Buffer, start = 0, end = bytes.length): string {
  const text = bytes.toString('utf8', start, end);
  if (!text.includes('\ufffd') || isUtf8(bytes.subarray(start, end))) return text;
  return bytes
    .toString('latin1', start, end)
    .split(UTF8_SEQUENCES)
    .map((run) => Buffer.from(run, 'latin1'))
    .map((run) => (isUtf8(run) ? run.toString() : lazyPackage('iconv-lite').decode(run, 'windows-1252')))
    .join('');
}

/** Adds what `decodeText` gives as a row, with no string made of ASCII. */
export function addDecoded(texts: TextBuilder, bytes: Buffer, start: number, end: number): void {
  if (!texts.addIfAscii(bytes, start, end)) texts.add(decodeText(bytes, start, end));
}
