import { describe, expect, it } from 'vitest';
import { readFits } from '../../../src/formats/fits/read.js';
import { scratchFiles } from '../../support/table-fixtures.js';
import { asciiTable, fitsOf, tableHdu } from './fixtures.js';

const { read, save } = scratchFiles();
const readHdus = (...hdus: Buffer[]) => read(readFits, fitsOf(...hdus));
const bytes = (name: string, rows: string[], more = {}) => tableHdu([{ TTYPE: name, TFORM: 'B' }], rows, more);

describe('a column', () => {
  const UNSIGNED = { TFORM: 'K', TZERO: 2n ** 63n };
  it.each([
    ['signed bytes', { TFORM: 'B', TZERO: -128 }, ['00', 'ff'], 'long', [-128n, 127n]],
    ['unsigned shorts', { TFORM: 'I', TZERO: 32768 }, ['8000', '7fff'], 'long', [0n, 65535n]],
    [
      'unsigned ints',
      { TFORM: 'J', TZERO: 2 ** 31, TNULL: 0 },
      ['7fffffff', '00000000'],
      'long',
      [2n ** 32n - 1n, null],
    ],
    ['shifted bytes', { TFORM: 'B', TZERO: 1000 }, ['00', 'ff'], 'long', [1000n, 1255n]],
    [
      'unsigned longs with a null that would not fit',
      { ...UNSIGNED, TNULL: 1 },
      ['0000000000000001', '8000000000000002'],
      'long',
      [null, 2n],
    ],
    ['scaled floats', { TFORM: 'E', TSCAL: 2 }, ['3dcccccd', '7fc00000'], 'double', [2 * Math.fround(0.1), null]],
    ['unsigned longs that fit', UNSIGNED, ['ffffffffffffffff'], 'long', [2n ** 63n - 1n]],
    [
      'unsigned longs that do not',
      UNSIGNED,
      ['8000000000000001', '7fffffffffffffff'],
      'text',
      ['1', '18446744073709551615'],
    ],
    [
      'unsigned longs with a rounded TZERO',
      { TFORM: 'K', TZERO: '9.22337203685478E+18' },
      ['8000000000000007'],
      'long',
      [7n],
    ],
    [
      'nulls, which are told before scaling',
      { TFORM: 'I', TNULL: 2, TSCAL: 0.5, TZERO: 1 },
      ['0002', '0003'],
      'double',
      [null, 2.5],
    ],
    ['null integers', { TFORM: 'J', TNULL: -1 }, ['ffffffff', '00000005'], 'long', [null, 5n]],
    ['floats', { TFORM: 'E' }, ['3dcccccd', '7fc00000'], 'float', [0.1, null]],
    ['logicals', { TFORM: 'L' }, ['54', '46', '00'], 'boolean', [true, false, null]],
    ['bits', { TFORM: '3X' }, ['a0'], 'boolean', [[true, false, true]]],
    ['complex numbers', { TFORM: 'C' }, ['3f800000 40000000'], 'float', [[1, 2]]],
    ['text', { TFORM: '3A' }, ['410042', '202020', 'e92020', 'c3a920'], 'text', ['A', null, 'é', 'é']],
    ['a matrix', { TFORM: '4B', TDIM: '(2,2)' }, ['01020304'], 'long', [[1n, 2n, 3n, 4n]]],
  ])('of %s', async (_, cards, data, type, values) => {
    const { columns, rows } = await readHdus(tableHdu([cards], data));
    expect(columns[0].type).toBe(type);
    expect(rows.map(([value]) => value)).toEqual(values);
  });

  it.each([
    [{ TFORM: 'B' }, '01', 'uint8'],
    [{ TFORM: 'B', TZERO: -128 }, '01', 'int8'],
    [{ TFORM: 'I' }, '0001', 'int16'],
    [{ TFORM: 'I', TZERO: 32768 }, '0001', 'uint16'],
    [{ TFORM: 'J' }, '00000001', 'int32'],
    [{ TFORM: 'E' }, '3dcccccd', 'float32'],
  ])('of %j keeps its own width', async (cards, row, kind) => {
    const table = await readFits(save('narrow', fitsOf(tableHdu([cards], [row]))), { warn() {} });
    const kinds = [];
    for await (const { vectors } of table.batches) kinds.push(vectors[0].kind);
    expect(kinds).toEqual([kind]);
  });

  it('turns to text for one unsigned long far down', async () => {
    const { rows } = await readHdus(
      tableHdu([UNSIGNED], [...Array(9000).fill('8000000000000001'), '0000000000000000']),
    );
    expect([rows[0], rows[9000]]).toEqual([['1'], ['9223372036854775808']]);
  });

  it('may lie in the heap, after a gap', async () => {
    const row = '00000002 00000002 0000000000000002 0000000000000000';
    const hdu = tableHdu([{ TFORM: '1PI(2)' }, { TFORM: 'QA' }], [row], { THEAP: 25 }, 'ee 6869 0001ffff');
    expect((await readHdus(hdu)).rows).toEqual([[[1n, -1n], 'hi']]);
  });

  it('gets a name of its own', async () => {
    const hdu = tableHdu(
      ['a', 'a', undefined, 'a_2'].map((TTYPE) => ({ TTYPE, TFORM: 'B' })),
      ['01020304'],
    );
    expect((await readHdus(hdu)).columns.map(({ name }) => name)).toEqual(['a', 'a_3', 'col3', 'a_2']);
  });
});

it('reads an ASCII table, with a fault for a cell that is no number', async () => {
  const { rows, faults } = await read(readFits, asciiTable());
  expect(rows).toEqual([
    ['Vega', 3095669013706884737n, 150],
    [null, null, 123.45],
    ['Rigel', -7n, 2.5e-100],
    ['Deneb', null, null],
  ]);
  expect(faults).toMatchObject([{ place: 4, column: 'x', message: '"oops" is not a number' }]);
});

it('tells the frame that a header declares', async () => {
  const frameOf = async (cards: object) => (await readHdus(bytes('ra', ['01'], cards))).frameOf?.('ra');
  expect(await frameOf({ RADECSYS: 'FK4', EQUINOX: 1950 })).toEqual({ system: 'FK4', equinox: '1950' });
  expect(await frameOf({ EPOCH: 1950 })).toEqual({ equinox: '1950' });
  expect(await frameOf({ EPOCH: 2015.5 })).toBeUndefined();
});

describe('of several tables', () => {
  it('the one with a position is read, and the rest are named', async () => {
    const { rows, warnings } = await readHdus(
      bytes('start', ['01', '02'], { EXTNAME: 'GTI' }),
      bytes('RAJ2000', ['03']),
    );
    expect(rows).toEqual([[3n]]);
    expect(warnings).toEqual([
      'sample holds 2 tables, and only HDU 2 (1 rows) is read. Left out: HDU 1 "GTI" (2 rows).',
    ]);
  });

  it('the chips of an LDAC file are one table', async () => {
    const chip = (row: string) => [
      bytes('card', ['00'], { EXTNAME: 'LDAC_IMHEAD' }),
      bytes('X_WORLD', [row], { EXTNAME: 'LDAC_OBJECTS' }),
    ];
    expect(await readHdus(...chip('01'), ...chip('02'))).toMatchObject({ rows: [[1n], [2n]], warnings: [] });
  });
});

it.each([
  [fitsOf(), 'sample is a FITS file with no table in it'],
  [
    fitsOf(bytes('a', ['01', '02', '03'])).subarray(0, 5762),
    'sample is cut short: it ends within row 3 of the 3 in HDU 1',
  ],
  [fitsOf(bytes('a', ['01'], { NAXIS2: 1e15 })), 'is cut short'],
  [fitsOf(bytes('a', ['0102'])), 'its columns take 1 bytes a row, but NAXIS1 is 2'],
  [fitsOf(bytes('a', ['01'], { ZTABLE: true })), 'funpack'],
  [fitsOf(tableHdu([{ TTYPE: 'a', TFORM: 'PD' }], ['7fffffff 00000000'])), 'the list in row 1, column "a"'],
])('refuses file %#, saying why', async (file, message) => {
  await expect(read(readFits, file)).rejects.toThrow(message);
});
