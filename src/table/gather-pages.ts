// Takes rows from a table that is kept in pages, of which only some fit in memory at once.
import { concatVectors } from './concat-vectors.js';
import { gatherVectors, type Picks } from './gather-vectors.js';
import { sliceVector } from './slice-vector.js';
import { takeVector } from './take-vector.js';
import type { ColumnVector } from './vector.js';

export interface Pages {
  /** Row `r` of page `p` has the number `p * pageRows + r`. */
  readonly pageRows: number;
  /** How many may be read at once. */
  readonly mostPages: number;
  /** For each of some pages, which come in ascending order, a vector for each column that is wanted. */
  read(pages: readonly number[]): Promise<(readonly ColumnVector[])[]>;
}

/** The rows with these numbers, of which there is at least one, in their order. */
export async function gatherPages(numbers: Float64Array, paged: Pages): Promise<ColumnVector[]> {
  const { pages, picks } = pickPages(numbers, paged.pageRows);
  if (pages.length > paged.mostPages) return gatherInHalves(numbers, pages[pages.length >> 1], paged);
  const read = await paged.read(pages);
  const columns = read[0].map((_, column) => read.map((vectors) => vectors[column]));
  if (!isRun(numbers)) return columns.map((vectors) => gatherVectors(vectors, picks));
  const { rows } = picks;
  const part = (vector: ColumnVector, k: number): ColumnVector =>
    sliceVector(vector, k === 0 ? rows[0] : 0, k === pages.length - 1 ? rows[rows.length - 1] + 1 : vector.length);
  return columns.map((vectors) => concatVectors(vectors.map(part)));
}

/** How many pages hold the rows with these numbers. */
export function countPages(numbers: Float64Array, pageRows: number): number {
  return pickPages(numbers, pageRows).pages.length;
}

/** The numbers from `start` up to `end`. */
export function numbersFrom(start: number, end: number): Float64Array {
  const numbers = new Float64Array(end - start);
  for (let i = 0; i < numbers.length; i++) numbers[i] = start + i;
  return numbers;
}

function isRun(numbers: Float64Array): boolean {
  for (let i = 1; i < numbers.length; i++) if (numbers[i] !== numbers[0] + i) return false;
  return true;
}

function pickPages(numbers: Float64Array, pageRows: number): { pages: number[]; picks: Picks } {
  const sources = new Int32Array(numbers.length);
  const rows = new Int32Array(numbers.length);
  const met = new Map<number, number>();
  for (let i = 0, last = -1, source = 0; i < numbers.length; i++) {
    const page = Math.floor(numbers[i] / pageRows) | 0;
    if (page !== last) source = met.get(page) ?? met.set(page, met.size).size - 1;
    last = page;
    sources[i] = source;
    rows[i] = numbers[i] - page * pageRows;
  }
  const pages = [...met.keys()].sort((a, b) => a - b);
  const ranks = new Int32Array(pages.length);
  pages.forEach((page, rank) => (ranks[met.get(page)!] = rank));
  for (let i = 0; i < sources.length; i++) sources[i] = ranks[sources[i]];
  return { pages, picks: { sources, rows } };
}

async function gatherInHalves(numbers: Float64Array, middlePage: number, paged: Pages): Promise<ColumnVector[]> {
  const isEarly = (number: number): boolean => number < middlePage * paged.pageRows;
  const earlyNumbers = numbers.filter(isEarly);
  const early = await gatherPages(earlyNumbers, paged);
  const late = await gatherPages(
    numbers.filter((number) => !isEarly(number)),
    paged,
  );
  let nextEarly = 0;
  let nextLate = earlyNumbers.length;
  const rows = Int32Array.from(numbers, (number) => (isEarly(number) ? nextEarly++ : nextLate++));
  return early.map((vector, column) => takeVector(concatVectors([vector, late[column]]), rows));
}
