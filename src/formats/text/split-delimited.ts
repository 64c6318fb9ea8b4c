import { CR, LF, QUOTE, SPACE, TAB } from './ascii.js';
import { lineEnd, type Splitter } from './row-block.js';

/** A quote that is still open after so many bytes is taken for a stray one. */
const MAX_QUOTED_BYTES = 8 << 20;
// What a byte does to a cell.
const PADDING = 1;
const ENDING = 2;
const EACH_BYTE = 0x01010101;

/**
 * Splits as RFC 4180 does, and drops the padding around a cell. A space as `separator` stands for any run of spaces
 * and tabs. CSV libraries make a string of each cell and an array of each row, which alone takes longer than both of
 * our passes over a file.
 */
export function delimitedSplitter(separator: string): Splitter {
  const spaced = separator === ' ';
  const roles = new Uint8Array(256);
  for (const padding of ' \t\0\f\v') roles[padding.charCodeAt(0)] = PADDING;
  if (spaced) roles[SPACE] = roles[TAB] = PADDING | ENDING;
  else roles[separator.charCodeAt(0)] = ENDING;
  roles[LF] = roles[CR] = ENDING;
  const separators = Math.imul(separator.charCodeAt(0), EACH_BYTE);

  return (block, start, last, split) => {
    const { bytes, view, bounds, inQuotes, width } = block;
    const wordsEnd = bytes.length - 3;
    const base = block.length * width;
    let at = start;
    let fields = 0;
    split.filled = 0;
    split.innerLines = 0;
    split.problem = undefined;
    for (; ; at++) {
      while (roles[bytes[at]] & PADDING) at++;
      if (spaced && roles[bytes[at]] & ENDING) break;
      let from = at;
      let to = -1;
      if (bytes[at] === QUOTE) {
        const close = closingQuote(bytes, at + 1);
        if (close < 0 && !last && bytes.length - at < MAX_QUOTED_BYTES) return false;
        let after = close + 1;
        while (close >= 0 && !spaced && roles[bytes[after]] & PADDING) after++;
        const innerLines = close < 0 ? 0 : countLineEnds(bytes, at, close);
        if (close >= 0 && roles[bytes[after]] & ENDING) {
          split.innerLines += innerLines;
          from++;
          to = close;
          at = after;
        } else if (close < 0 || innerLines > 0) {
          split.problem = `the quote that opens field ${fields + 1} is never closed`;
          to = at = lineEnd(bytes, at);
        }
      }
      const quoted = to >= 0;
      if (!quoted) {
        at = skipOrdinary(view, at, wordsEnd, separators);
        while ((roles[bytes[at]] & ENDING) === 0) at++;
        for (to = at; to > from && roles[bytes[to - 1]] & PADDING;) to--;
      }
      if (fields < width) {
        bounds[2 * (base + fields)] = from;
        bounds[2 * (base + fields) + 1] = to;
        inQuotes[base + fields] = quoted ? 1 : 0;
      }
      fields++;
      if (to > from) split.filled = fields;
      if (bytes[at] === LF || bytes[at] === CR) break;
    }
    split.fields = fields;
    split.end = at;
    return true;
  };
}

/**
 * Goes four bytes at a time to the first separator or control character. A subtraction sets the top bit of the first
 * byte that was smaller than what is taken from it: 1 after the separators were made zero, or else a space.
 */
function skipOrdinary(view: DataView, start: number, end: number, separators: number): number {
  let at = start;
  for (; at < end; at += 4) {
    const word = view.getInt32(at, true);
    const differing = word ^ separators;
    const found = (((differing - EACH_BYTE) & ~differing) | ((word - 0x20202020) & ~word)) & 0x80808080;
    if (found !== 0) return at + ((31 - Math.clz32(found & -found)) >> 3);
  }
  return at;
}

function closingQuote(bytes: Buffer, start: number): number {
  for (let at = start, end = Math.min(bytes.length, start + MAX_QUOTED_BYTES - 1); at < end; at++) {
    if (bytes[at] === QUOTE && bytes[++at] !== QUOTE) return at - 1;
  }
  return -1;
}

function countLineEnds(bytes: Buffer, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) count++;
  return count;
}
