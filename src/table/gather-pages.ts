// Takes rows from a table that is kept in pages, of which only some fit in memory at once.
import { concatVectors } from './concat-vectors.js';
import { gatherVectors, type Picks } from './gather-vectors.js';
import { sliceVector } from './slice-vector.js';
import { TwoGoes } from './two-goes.js';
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
  if (isRun(numbers)) return slicePages(numbers[0], numbers[0] + numbers.length, paged);
  const { pages, picks } = pickPages(numbers, paged.pageRows);
  if (pages.length > paged.mostPages) {
    const goes = new TwoGoes(numbers, pages[pages.length >> 1] * paged.pageRows);
    return goes.join(await gatherPages(goes.early, paged), await gatherPages(goes.late, paged));
  }
  return byColumn(await paged.read(pages)).map((vectors) => gatherVectors(vectors, picks));
}

/** The rows from `start` up to `end`, which is greater. */
export async function slicePages(start: number, end: number, paged: Pages): Promise<ColumnVector[]> {
  const { pageRows, mostPages } = paged;
  const parts: ColumnVector[][] = [];
  for (let first = Math.floor(start / pageRows); first * pageRows < end; first += mostPages) {
    const pages = Array.from(numbersFrom(first, Math.min(first + mostPages, Math.ceil(end / pageRows))));
    for (const [k, vectors] of (await paged.read(pages)).entries()) {
      const before = pages[k] * pageRows;
      const [from, to] = [Math.max(0, start - before), Math.min(pageRows, end - before)];
      parts.push(vectors.map((vector) => (to - from === vector.length ? vector : sliceVector(vector, from, to))));
    }
  }
  return byColumn(parts).map(concatVectors);
}

/** How many pages hold the rows with these numbers. */
export function countPages(numbers: Float64Array, pageRows: number): number {
  const pages = new Set<number>();
  for (let i = 0, last = -1; i < numbers.length; i++) {
    const page = Math.floor(numbers[i] / pageRows);
    if (page !== last) pages.add((last = page));
  }
  return pages.size;
}

/** The numbers from `start` up to `end`. */
export function numbersFrom(start: number, end: number): Float64Array {
  const numbers = new Float64Array(end - start);
  for (let i = 0; i < numbers.length; i++) numbers[i] = start + i;
  return numbers;
}

function byColumn(pages: readonly (readonly ColumnVector[])[]): ColumnVector[][] {
  return pages[0].map((_, column) => pages.map((vectors) => vectors[column]));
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
