import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { openTable } from '../../src/formats/open-table.js';
import { fileReaders, IPAC } from '../support/text-files.js';

const { readTable } = fileReaders();

test.each<[string | Buffer, string]>([
  ['', 'a is empty.'],
  [
    '<!DOCTYPE html><html><style>p{}</style><h1>503 Busy</h1></html>',
    'a is a web page, not a table. It says: 503 Busy',
  ],
  ['{"error": "no such table"}', 'a is JSON, not a table. It says: {"error": "no such table"}'],
  ['[struct stat="ERROR", msg="Bad radius"]\n', 'It says: [struct stat="ERROR", msg="Bad radius"]'],
  ['#Table1\nerror_message\nInvalid column name foo\n', 'It says: #Table1 error_message Invalid column name foo'],
  ['PK\x03\x04....', 'a is a zip archive or a spreadsheet: unpack it, or save it as CSV.'],
  [Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), 'a is not a table in text, FITS, VOTable or Parquet.'],
  [gzipSync('ra,dec\n1,2\n').subarray(0, -6), 'Cannot read a: its gzip data is truncated.'],
])('refuses %j', async (content, message) => {
  await expect(readTable(content)).rejects.toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining(message),
  });
});

test('names a file that is not there', async () => {
  await expect(openTable(['no/such.csv'], { warn() {} })).rejects.toThrow(
    'Cannot read no/such.csv: there is no such file.',
  );
});

test('reads gzip from standard input', () => {
  const script = `import { openTable } from './src/formats/open-table.ts';
    const table = await openTable(['-'], { warn() {} });
    for await (const batch of table.batches) console.log(table.describePlace(batch.places[0]), batch.vectors[1].values[0]);
    await table.close();`;
  const input = gzipSync('ra,dec\n1.5,2.5\n');
  const output = execFileSync(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script], { input });
  expect(String(output)).toBe('standard input, line 2 2.5\n');
});

describe('several files', () => {
  test('make one table, whatever the order of their columns, with types wide enough for all', async () => {
    const { types, rows } = await readTable([
      'ra,dec,a,b,c,d\n1,2,1.50,9007199254740993,9007199254740993,NA\n3,4,NA,1,1,5\n',
      gzipSync('dec;ra;a;b;c;d\n2.5;1.5;x;0.50;;6\n'),
    ]);
    expect(types).toEqual(['double', 'double', 'text', 'text', 'long', 'long']);
    expect(rows).toEqual([
      [1, 2, '1.50', '9007199254740993', 9007199254740993n, null],
      [3, 4, 'NA', '1', 1n, 5n],
      [1.5, 2.5, 'x', '0.50', null, 6n],
    ]);
  });

  test.each([
    ['ra,dec\n1,2\n', 'ra,dec,mag\n1,2,3\n', 'only it has the column "mag"'],
    ['ra,dec,mag\n1,2,3\n', 'ra,dec\n1,2\n', 'it lacks the column "mag"'],
    [IPAC, IPAC.replace('deg|', 'rad|'), 'the unit of column "ra" is rad rather than deg'],
    [IPAC, IPAC.replace('J2000', 'B1950'), 'it declares the frame B1950 rather than J2000'],
  ])('of different shapes are refused (%#)', async (first, second, how) => {
    await expect(readTable([first, second])).rejects.toThrow(`b cannot make one table with a: ${how}.`);
  });
});
