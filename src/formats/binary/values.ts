import { decodeText } from '../text/decode.js';

/** The rows of a batch, unless they are so wide that fewer fill `BATCH_BYTES`. */
export const BATCH_ROWS = 8192;
export const BATCH_BYTES = 2 * 2 ** 20;
/** More than this in one row is taken for damage rather than allocated. */
export const MAX_ROW_BYTES = 64 * 2 ** 20;

/** A text field that ends at a NUL or is padded with spaces. A blank one is missing. */
export function paddedText(bytes: Buffer, start: number, length: number): string | null {
  const end = paddedEnd(bytes, start, length);
  return end > start ? decodeText(bytes, start, end) : null;
}

/** Where the text of such a field ends. */
export function paddedEnd(bytes: Buffer, start: number, length: number): number {
  let end = start;
  while (end < start + length && bytes[end] !== 0) end++;
  while (end > start && bytes[end - 1] === 0x20) end--;
  return end;
}

/** Drops the missing items that pad a list of text. An empty list is a missing one. */
export function unpaddedList(items: (string | null)[]): (string | null)[] | null {
  const length = items.findLastIndex((item) => item !== null) + 1;
  return length > 0 ? items.slice(0, length) : null;
}

/** The `places` of a batch that follows `before` rows. */
export function rowNumbers(before: number, length: number): Float64Array {
  const places = new Float64Array(length);
  for (let i = 0; i < length; i++) places[i] = before + i + 1;
  return places;
}

/** Names each column that has no name by its place, and numbers those that repeat a name. */
export function distinctNames(names: readonly string[]): string[] {
  const given = new Set(names);
  const taken = new Set<string>();
  return names.map((name, i) => {
    const stem = name || `col${i + 1}`;
    let distinct = stem;
    for (let n = 2; taken.has(distinct) || (distinct !== name && given.has(distinct)); n++) distinct = `${stem}_${n}`;
    taken.add(distinct);
    return distinct;
  });
}

/** The warning for a file of several tables. */
export function otherTablesWarning(file: string, chosen: string, others: readonly string[]): string {
  const listed = others.length > 5 ? [...others.slice(0, 5), `${others.length - 5} more`] : others;
  return `${file} holds ${others.length + 1} tables, and only ${chosen} is read. Left out: ${listed.join(', ')}.`;
}
