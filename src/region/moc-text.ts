// The ASCII and JSON forms of a MOC. JSON.parse would round the indices of orders 25 to 29, so both are read here.
import { limitExceeded } from '../errors.js';
import { MAX_HEALPIX_ORDER } from '../sphere/healpix.js';
import { cellsByOrder, mocOfRanges, shiftOf, SKY_END } from './moc.js';
import type { Moc } from './region.js';
import { RegionTokens } from './tokens.js';

/** This many entries take about a second to read, and are twice the cells of the largest sky surveys' maps. */
const MOST_ENTRIES = 1_000_000;

/** Reads either form. Cells may come in any order, and overlap. */
export function parseMoc(text: string): Moc {
  const bounds: bigint[] = [];
  if (/^\s*[{[]/.test(text)) readJson(new RegionTokens(text, 'MOC', /[{}[\]:,]|[^\s{}[\]:,]+/g), bounds);
  else readAscii(new RegionTokens(text, 'MOC', /[^\s,/]*\/|[^\s,/]+/g), bounds);
  return mocOfRanges(bounds);
}

// ascii := ["s"] {order "/" {index | index "-" index}*}+
function readAscii(tokens: RegionTokens, bounds: bigint[]): void {
  do {
    const order = readOrder(tokens, /^s?(\d+)\/$/, '5/');
    while (tokens.peek() && !tokens.peek().endsWith('/')) readCells(tokens, order, bounds);
  } while (tokens.peek());
}

// json := "{" ['"' order '"' ":" "[" [index {"," index}] "]" {"," ...}] "}"
function readJson(tokens: RegionTokens, bounds: bigint[]): void {
  const list = (open: string, close: string, item: () => void): void => {
    tokens.expect(open);
    if (tokens.accept(close)) return;
    do item();
    while (tokens.expect(',', close) === ',');
  };
  list('{', '}', () => {
    const order = readOrder(tokens, /^"(\d+)"$/, '"5"');
    tokens.expect(':');
    list('[', ']', () => readCells(tokens, order, bounds));
  });
  tokens.expectEnd();
}

function readOrder(tokens: RegionTokens, pattern: RegExp, example: string): number {
  if (/^"?t(\d+\/|")$/.test(tokens.peek())) throw tokens.error('this MOC has a time axis. Give its spatial part.');
  const order = Number(pattern.exec(tokens.peek())?.[1]);
  if (!(order <= MAX_HEALPIX_ORDER)) throw tokens.expected(`an order from 0 to ${MAX_HEALPIX_ORDER}, as in ${example}`);
  tokens.skip();
  return order;
}

function readCells(tokens: RegionTokens, order: number, bounds: bigint[]): void {
  if (bounds.length >= 2 * MOST_ENTRIES) {
    throw limitExceeded(`The MOC has more than the ${MOST_ENTRIES} entries allowed. Give it at a lower order.`);
  }
  const shift = shiftOf(order);
  const match = /^(\d{1,20})(?:-(\d{1,20}))?$/.exec(tokens.peek());
  const first = match ? BigInt(match[1]) : 0n;
  const end = ((match?.[2] ? BigInt(match[2]) : first) + 1n) << shift;
  if (!match || end > SKY_END)
    throw tokens.expected(`an index of order ${order}, from 0 to ${(SKY_END >> shift) - 1n}`);
  if (first << shift >= end) throw tokens.expected('a range from a lower index to a higher one');
  bounds.push(first << shift, end);
  tokens.skip();
}

/** The orders that have cells, and `order` itself: its mention is how a MOC states its resolution. */
function listedOrders(moc: Moc, order?: number): [order: number, indices: bigint[]][] {
  return [...cellsByOrder(moc).entries()].filter(([each, indices]) => indices.length > 0 || each === order);
}

/** `order` is the resolution to state, where it may be finer than any of the cells. */
export function mocToAscii(moc: Moc, order = moc.ranges.length > 0 ? undefined : 0): string {
  const runs = (indices: bigint[]): string[] => {
    const found: string[] = [];
    for (let first = 0, k = 0; k < indices.length; k++) {
      if (indices[k + 1] === indices[k] + 1n) continue;
      found.push(first === k ? `${indices[k]}` : `${indices[first]}-${indices[k]}`);
      first = k + 1;
    }
    return found;
  };
  return listedOrders(moc, order)
    .map(([each, indices]) => `${each}/${runs(indices).join(' ')}`)
    .join(' ');
}

export function mocToJson(moc: Moc, order: number): string {
  const entries = listedOrders(moc, order).map(([each, indices]) => `"${each}":[${indices.join(',')}]`);
  return `{${entries.join(',')}}`;
}
