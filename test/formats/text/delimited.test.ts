import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { writeTable } from '../../../src/formats/write-table.js';
import { seededRandom } from '../../support/random.js';
import { fileReaders } from '../../support/text-files.js';
import { batchOf } from '../../support/vectors.js';

const { readTable } = fileReaders();
const CLEAN = 'id,ra,dec,name\n1,10.5,-20.25,Vé€\n2,200.125,3.5,b\n';
const ROWS = [
  [1n, 10.5, -20.25, 'Vé€'],
  [2n, 200.125, 3.5, 'b'],
];

describe('as people save them', () => {
  const semicolons = CLEAN.replaceAll(',', ';');
  test.each<[string, string | Buffer]>([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
    ['big-endian UTF-16 with no mark', iconv.encode(CLEAN, 'utf-16be')],
    ['Windows-1252', iconv.encode(CLEAN, 'windows-1252')],
    [
      'two encodings in one cell',
      Buffer.from(Buffer.from(CLEAN).toString('latin1').replace('\xc3\xa9', '\xe9'), 'latin1'),
    ],
    ['gzip', gzipSync(CLEAN)],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['no last line end', CLEAN.trim()],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['bars', CLEAN.replaceAll(',', ' | ')],
    ['spaces', CLEAN.replaceAll(',', '  \t').replaceAll('\n', ' \n  ')],
    ['semicolons and decimal commas', semicolons.replaceAll('.', ',')],
    ['spaces and decimal commas', CLEAN.replaceAll(',', ' ').replaceAll('.', ',')],
    ['quoted decimal commas', CLEAN.replace(/(-?\d+)\.(\d+)/g, '"$1,$2"')],
    ['a line that names the separator', `sep=;\n${semicolons}`],
    ['every field in quotes', CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ['a title', `My stars, north, south, all\n\n${CLEAN}`],
    ['export details', `Exported,2024,,\nRows,2,,\n,,,\n${CLEAN}`],
    ['group names', `which,where,where,what\n${CLEAN}`],
    ['comments', `#Table1\n${CLEAN}# the end\n`],
    ['names in a comment', `# made by hand\n# ${CLEAN.replaceAll(',', ' ')}`],
    ['empty rows', CLEAN.replaceAll('\n', '\n,,,\n  \n\n')],
    ['padded names', CLEAN.replace('id,ra,dec', ' id , ra\u00a0,dec ')],
    ['a separator at each end of line', CLEAN.replaceAll('\n', ',\n')],
    ['a separator after the names only', CLEAN.replace('\n', ',\n')],
    ['a separator after the rows only', CLEAN.replace(/([€b])\n/g, '$1,\n')],
    ['a Unicode minus', CLEAN.replace('-', '−')],
    ['Fortran exponents', CLEAN.replace('10.5', '1.05D+01')],
    [
      'Markdown',
      CLEAN.replace(/.+/g, (line) => `| ${line.replaceAll(',', ' | ')} |`).replace('\n', '\n|--|--|--|--|\n'),
    ],
    ['psql', `${CLEAN.replaceAll(',', ' | ').replace('\n', '\n---+---+---+---\n')}(2 rows)\n`],
    ['RDB', CLEAN.replaceAll(',', '\t').replace('\n', '\nN\tN\tN\tS\n')],
    ['files joined end to end', CLEAN.replace('€\n', '€\nid,ra,dec,name\n')],
    ['a row of units', CLEAN.replace('\n', '\n,deg,deg,\n')],
  ])('%s', async (_, content) => {
    expect(await readTable(content)).toMatchObject({ names: ['id', 'ra', 'dec', 'name'], rows: ROWS, faults: [] });
  });

  test('a guess at the encoding is told', async () => {
    expect((await readTable(iconv.encode(CLEAN, 'windows-1252'))).notices).toEqual([
      'a, line 2: text that is not UTF-8 was read as Windows-1252; if the file has another encoding, save it as UTF-8.',
    ]);
  });
});

describe('types', () => {
  test.each([
    [
      ['1', '+5', '-9223372036854775808', '9223372036854775807'],
      [1n, 5n, -(2n ** 63n), 2n ** 63n - 1n],
    ],
    [
      ['1', 'NA', 'null', '-', '', '#N/A', 'nan'],
      [1n, null, null, null, null, null, null],
    ],
    [
      ['1', '2.5', '1e3', '-inf', '--'],
      [1, 2.5, 1000, -Infinity, null],
    ],
    [
      ['true', 'False', 'null'],
      [true, false, null],
    ],
    [
      ['NA', 'null', '-', 'x', ''],
      ['NA', 'null', '-', 'x', null],
    ],
    [
      ['007', '12'],
      ['007', '12'],
    ],
    [
      ['9223372036854775808', '1'],
      ['9223372036854775808', '1'],
    ],
    [
      ['9007199254740993', '1.50'],
      ['9007199254740993', '1.50'],
    ],
    [
      ['1E1740', '2'],
      ['1E1740', '2'],
    ],
    [
      ['"1,2"', '3'],
      ['1,2', '3'],
    ],
    [
      ['"say ""hi"""', '5" disk', '"Big" one', '" x "'],
      ['say "hi"', '5" disk', '"Big" one', ' x '],
    ],
  ])('%j', async (cells, values) => {
    const { rows, faults } = await readTable(`ra,dec,x\n${cells.map((cell) => `1.5,2.5,${cell}\n`).join('')}`);
    expect(rows.map((row) => row[2])).toEqual(values);
    expect(faults).toEqual([]);
  });

  test('a change deep in the file widens the column and keeps what was written', async () => {
    const plain = '1,1,1.50,1.5,1,true,9007199254740993\n'.repeat(50_000);
    const odd = '2.5,007,faint,9007199254740993,"x\ny",3,9223372036854775808\n';
    const { types, rows, notices, places } = await readTable(`a,b,c,d,e,f,g\n${plain}${odd}${plain}`);
    expect(types).toEqual(['double', 'text', 'text', 'text', 'text', 'text', 'text']);
    expect(rows[0]).toEqual([1, '1', '1.50', '1.5', '1', 'true', '9007199254740993']);
    expect(rows[50_000]).toEqual([2.5, '007', 'faint', '9007199254740993', 'x\ny', '3', '9223372036854775808']);
    expect(notices).toContain('a: column "c" is kept as text, because line 50002 has "faint".');
    expect([rows.length, places.at(-1)]).toEqual([100_001, 100_003]);
  });

  test('a mark that may set off thousands is not guessed at', async () => {
    const { rows, notices } = await readTable('ra;dec;d\n1,5;2,5;1.234\n');
    expect(rows).toEqual([[1.5, 2.5, '1.234']]);
    expect(notices).toEqual(['a: column "d" is kept as text, because its points may mark decimals or thousands.']);
  });
});

describe('rows', () => {
  test('names that are missing or repeated are made distinct', async () => {
    expect((await readTable(',ra,dec,ra,__proto__\n0,1,2,3,4\n')).names).toEqual([
      'col1',
      'ra',
      'dec',
      'ra_2',
      '__proto__',
    ]);
    expect(await readTable('1 2.5\n3 4.5\n')).toMatchObject({ names: ['col1', 'col2'], places: [1, 2] });
  });

  test('a unit in brackets belongs to the name before it', async () => {
    expect((await readTable('# RA [h] Dec [deg]\n1.5 2.5\n')).names).toEqual(['RA [h]', 'Dec [deg]']);
  });

  test('a first row with no numbers is not taken for names or units', async () => {
    expect((await readTable('name,ra,dec\nSoho,,\nb,1,2\n')).places).toEqual([2, 3]);
    expect((await readTable('name,x,y\nSoho,NA,NA\nb,1,2\n')).places).toEqual([2, 3]);
  });

  test('a name that begins with # is not a comment', async () => {
    expect((await readTable('name,ra,dec\n#1,1,2\n#2,3,4\n')).rows.map(([name]) => name)).toEqual(['#1', '#2']);
    expect((await readTable('name,ra,dec\nb,1,2\n#2,3,4\n#note\n')).rows.map(([name]) => name)).toEqual(['b', '#2']);
  });

  test('a row of the wrong shape is a fault, and swallows no other', async () => {
    const { faults, places, types } = await readTable('ra,dec,n\n1,2,a\n1,5,2,5,b\n1,2,"c\n1,2,"d"\n1,2');
    expect(faults).toEqual([
      { line: 3, message: 'the row has 5 fields, but the table has 3 columns', original: '1,5,2,5,b' },
      { line: 4, message: 'the quote that opens field 3 is never closed', original: '1,2,"c' },
      {
        line: 6,
        message: 'the row has 2 fields, but the table has 3 columns, so the file may be truncated',
        original: '1,2',
      },
    ]);
    expect([places, types]).toEqual([
      [2, 3, 4, 5, 6],
      ['long', 'long', 'text'],
    ]);
  });

  test('a last value that seems cut draws a warning', async () => {
    expect((await readTable('ra,dec\n1.125,2.125\n3.125,4.125\n5.125,6.1')).notices).toEqual([
      'a, line 4: the last value is short and has no line end; check that the file is whole.',
    ]);
  });

  test.each(['id,ra,dec\n', 'id,ra,dec', '# id ra dec\n'])('%j is a table with no rows', async (content) => {
    expect(await readTable(content)).toMatchObject({ names: ['id', 'ra', 'dec'], rows: [] });
  });

  test('a row may be longer than what is read at a time', async () => {
    const long = 'x\n'.repeat(1_200_000);
    expect((await readTable(`ra,dec,n\n1,2,a\n3,4,"${long}"\n5,6,b\n`)).places).toEqual([2, 3, 1_200_004]);
  });
});

test.each(['csv', 'tsv', 'ecsv'] as const)('reads back random rows written as %s', async (format) => {
  const random = seededRandom(7);
  const pieces = ['a', ',', ';', '"', '\n', '\r\n', ' ', '#', 'é', '星', '|', '1'];
  const pick = () => pieces[Math.floor(random() * pieces.length)];
  const rows = Array.from({ length: 30_000 }, () => [
    BigInt.asIntN(64, BigInt(Math.floor(random() * 2 ** 53)) * 2049n) >> BigInt(Math.floor(random() * 64)),
    random() < 0.1 ? null : (random() - 0.5) * 10 ** Math.floor(random() * 40 - 20),
    random() < 0.1 ? null : `${pick().replace('\r', '')}${pick()}x${pick()}`,
    random() < 0.5,
  ]);
  const columns = (['long', 'double', 'text', 'boolean'] as const).map((type) => ({ name: `a ${type}`, type }));
  async function* batches() {
    yield batchOf(columns, rows);
  }
  const chunks = [];
  for await (const chunk of writeTable({ columns, batches: batches() }, format)) chunks.push(chunk);
  const read = await readTable(Buffer.concat(chunks));
  expect(read.columns).toEqual(columns);
  expect(read.rows.length).toBe(rows.length);
  expect(read.rows.find((row, k) => row.some((value, column) => value !== rows[k][column]))).toBeUndefined();
});
