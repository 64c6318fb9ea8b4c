import { expect, it } from 'vitest';
import { readDecimals, UNREAD } from '../../src/formats/text/read-decimals.js';
import { RowBlock } from '../../src/formats/text/row-block.js';
import { seededRandom } from '../support/random.js';

/** As one column of a file. */
function read(cells: string[]): number[] {
  const block = new RowBlock(1, cells.length);
  block.load(Buffer.from(`${cells.join('\n')}\n`, 'latin1'));
  let at = 0;
  for (const cell of cells) {
    block.bounds.set([at, at + cell.length], 2 * block.length++);
    at += cell.length + 1;
  }
  return [...readDecimals(block, Int32Array.of(0), Int32Array.of('.'.charCodeAt(0)))];
}

const random = seededRandom(1);
const below = (count: number) => Math.floor(count * random());
const digits = (count: number) => Array.from({ length: count }, () => below(10)).join('');
const decimal = () => `${['', '-'][below(2)]}${digits(below(7))}.${digits(1 + below(18))}`;

it('reads a decimal as the nearest double, or leaves it', () => {
  const cells = ['0.0', '-0.0', '.5', ...Array.from({ length: 50_000 }, decimal)];
  const values = read(cells);
  expect(cells.filter((cell, k) => values[k] !== UNREAD && !Object.is(values[k], Number(cell)))).toEqual([]);
  expect(cells.filter((cell, k) => k > 2 && cell.length <= 16 && values[k] === UNREAD)).toEqual([]);
});

it('leaves a cell in which any other byte stands for a digit', () => {
  const others = [...Array(256).keys()].map((code) => String.fromCharCode(code)).filter((byte) => !/[-\d.]/.test(byte));
  const cells = others.flatMap((byte) =>
    Array.from({ length: 40 }, () => {
      const cell = decimal();
      const at = below(cell.length);
      return cell.slice(0, at) + byte + cell.slice(at + 1);
    }),
  );
  cells.push('1.2.3', '1.2-3', '--1.5', '-', '.', '-.', '1.');
  const values = read(cells);
  expect(cells.filter((_, k) => values[k] !== UNREAD)).toEqual([]);
});
