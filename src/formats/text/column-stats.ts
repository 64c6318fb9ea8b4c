import { quoted } from '../../errors.js';
import type { ScalarType } from '../../table/table.js';
import * as Kind from './cell-kind.js';
import type { TextColumn } from './layout.js';
import type { RowBlock } from './row-block.js';

/** Once words outnumber numbers by so many, a column is text and nothing more is to be learnt of it. */
const DECISIVE_LEAD = 100;
const NUMBER = Kind.INTEGER | Kind.REAL;

const GROUPED_NUMBER = /^-?\d{1,3}((,\d{3})+\.|([.\u00a0\u202f]\d{3})+,)\d+$/;
const MAX_PATTERN_COLUMNS = 500;
/** Spellings that add nothing to a column in which these kinds have been seen. */
const FORMS: readonly (readonly [kinds: number, form: string])[] = [
  [Kind.WITH_POINT | Kind.SURELY_DECIMAL, String.raw`-?\d+\.\d+(?:[eE][-+]?\d\d?)?`],
  [Kind.REAL, String.raw`-?\d[eE][-+]?\d\d?`],
  [Kind.INTEGER | Kind.BEYOND_DOUBLE, String.raw`[1-8]\d{18}|-?[1-9]\d{15,17}`],
  [Kind.INTEGER, String.raw`-?[1-9]\d{0,14}|0`],
  [Kind.BOOLEAN, '[Tt]rue|[Ff]alse'],
  [Kind.MISSING_NUMBER, 'null|NULL|NaN|nan'],
];

/** What the first pass saw in one column. */
export interface TextColumnStats {
  kinds: number;
  numbers: number;
  words: number;
  firstWord?: { readonly line: number; readonly text: string };
}

export function newStats(): TextColumnStats {
  return { kinds: 0, numbers: 0, words: 0 };
}

export function addCells(stats: TextColumnStats, block: RowBlock, column: number, nullText?: string): void {
  const { bytes, bounds, width, problems } = block;
  for (let row = 0; row < block.length && stats.words < stats.numbers + DECISIVE_LEAD; row++) {
    const start = bounds[2 * (row * width + column)];
    const end = bounds[2 * (row * width + column) + 1];
    if (start === end || (problems.size > 0 && problems.has(row))) continue;
    const kind = Kind.cellKind(bytes, start, end);
    if (nullText && !(kind & NUMBER) && block.text(row, column) === nullText) continue;
    stats.kinds |= kind;
    if (kind & NUMBER) stats.numbers++;
    else if (kind === Kind.TEXT) {
      stats.words++;
      stats.firstWord ??= { line: block.lines[row], text: block.text(row, column) };
    }
  }
}

/** Adds to `all` what a later segment made of `before`. `firstLine` must be added to that segment's lines. */
export function mergeStats(
  all: TextColumnStats,
  before: TextColumnStats,
  { kinds, numbers, words, firstWord }: TextColumnStats,
  firstLine: number,
): TextColumnStats {
  return {
    kinds: all.kinds | kinds,
    numbers: all.numbers + numbers - before.numbers,
    words: all.words + words - before.words,
    firstWord: all.firstWord ?? (firstWord && { ...firstWord, line: firstLine + firstWord.line }),
  };
}

export function has(stats: TextColumnStats, kinds: number): boolean {
  return (stats.kinds & kinds) !== 0;
}

/** Each cell is empty, or an integer just as a `long` is written. */
export function hasPlainIntegers(stats: TextColumnStats): boolean {
  return !has(stats, ~(Kind.INTEGER | Kind.BEYOND_DOUBLE));
}

/**
 * Matches a line that could change no column's type. Most lines are such, and the engine's compiled patterns pass
 * over them several times faster than they can be split. No cell can match in two ways, so a failure is quick too.
 */
export function unsurprisingRow(
  columnStats: readonly (TextColumnStats | undefined)[],
  separator?: string,
): RegExp | undefined {
  if (!separator || !/^[,;|\t]$/.test(separator) || columnStats.length > MAX_PATTERN_COLUMNS) return undefined;
  const cells = columnStats.map((stats) => {
    if (!stats || stats.firstWord) return `(?:"[^"\\r\\n]*"|[^"${separator}\\r\\n]*)`;
    const forms = FORMS.filter(([kinds]) => (stats.kinds & kinds) === kinds).map(([, form]) => `${form}|`);
    return `(?:${forms.join('')})`;
  });
  return new RegExp(`(?!#)${cells.join(`[${separator}]`)}\\r?\\n`, 'y');
}

/** Whether 1,5 is a number in this file, rather than a list, and 1,234 a little over one. */
export function usesDecimalComma(columnStats: readonly TextColumnStats[], separator: string | undefined): boolean {
  const marked = (mark: number): TextColumnStats[] =>
    columnStats.filter((stats) => has(stats, mark) && stats.numbers > stats.words);
  const commas = marked(Kind.WITH_COMMA);
  if (commas.length <= marked(Kind.WITH_POINT).length) return false;
  return separator === ';' || commas.some((stats) => has(stats, Kind.SURELY_DECIMAL));
}

/** The narrowest type that loses nothing of any cell, with the reason if a column of numbers has to be text. */
export function settleType(
  column: TextColumn,
  stats: TextColumnStats,
  decimalComma: boolean,
): { type: ScalarType; reason?: string } {
  const text = (reason: string): { type: ScalarType; reason: string } => ({ type: 'text', reason });
  if (has(stats, Kind.BEYOND_LONG) && !has(stats, Kind.TEXT)) return text('it has integers beyond 64 bits');
  if (column.type) return { type: column.type };
  if (stats.firstWord) {
    const { line, text: word } = stats.firstWord;
    const nearlyNumbers = stats.numbers >= stats.words || GROUPED_NUMBER.test(word);
    return nearlyNumbers ? text(`line ${line} has ${quoted(word)}`) : { type: 'text' };
  }
  if (has(stats, Kind.BOOLEAN)) return { type: has(stats, NUMBER) ? 'text' : 'boolean' };
  if (!has(stats, NUMBER)) return { type: has(stats, Kind.MISSING_WORD) ? 'text' : 'double' };
  if (!has(stats, Kind.REAL)) return { type: has(stats, Kind.ZERO_PADDED) ? 'text' : 'long' };
  if (has(stats, Kind.BEYOND_DOUBLE)) return text('it has decimals, and integers too long for a double');
  if (has(stats, Kind.WITH_COMMA) && (!decimalComma || has(stats, Kind.WITH_POINT))) {
    return text('its commas may mark decimals, thousands or lists');
  }
  if (has(stats, Kind.WITH_POINT) && decimalComma && !has(stats, Kind.SURELY_DECIMAL)) {
    return text('its points may mark decimals or thousands');
  }
  return { type: 'double' };
}
