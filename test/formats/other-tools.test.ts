import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import type { Column, Value } from '../../src/table/table.js';
import { readVotable } from '../../src/formats/votable/read.js';
import { saveTable } from '../../src/formats/write-table.js';
import { canRun, PYTHON, SAMPLE_COLUMNS, sampleRows, scratchFiles, tableOf } from '../support/table-fixtures.js';

const { directory, read } = scratchFiles();
const ROWS = sampleRows(7, 300, false);

/** The named columns are left out, for a limit of the format or of the tool. */
async function sample(extension: string, without: string[], rows = ROWS) {
  const kept = (_: unknown, c: number) => !without.includes(SAMPLE_COLUMNS[c].name);
  const file = {
    path: join(directory, `sample.${extension}`),
    columns: SAMPLE_COLUMNS.filter(kept),
    rows: rows.map((row) => row.filter(kept)),
  };
  await saveTable(tableOf(file.columns, file.rows, 70), file.path);
  return file;
}

/** CSV has no types of its own. */
const UNTYPED = SAMPLE_COLUMNS.filter(({ array }) => array).map(({ name }) => name);

function valueOf(cell: any, column: Column): Value {
  if (Array.isArray(cell)) return cell.map((item) => valueOf(item, column)) as Value;
  if (cell === null || column.type === 'text') return cell;
  if (column.type === 'boolean') return String(cell) === 'true';
  return column.type === 'long' ? BigInt(cell) : Number(cell);
}

it.skipIf(!canRun(PYTHON, '-c', 'import astropy'))('astropy reads back every value and unit', async () => {
  const files = [
    await sample('csv', UNTYPED),
    await sample('ecsv', []),
    await sample('vot', ['aliases']),
    // Astropy takes a missing FITS logical for false, and leaves a list of them as bytes.
    await sample('fits', ['variable', 'flags', 'aliases']),
  ];
  const script = new URL('read-with-astropy.py', import.meta.url).pathname;
  const tables = JSON.parse(execFileSync(PYTHON, [script, ...files.map(({ path }) => path)], { encoding: 'utf8' }));
  files.forEach(({ path, columns, rows }, f) =>
    columns.forEach((column, c) => {
      const { name, unit, cells } = tables[f][c];
      expect([name, unit]).toEqual([column.name, path.endsWith('.csv') ? null : (column.unit ?? null)]);
      expect(
        cells.map((cell: any) => valueOf(cell, column)),
        `${path}: ${name}`,
      ).toEqual(rows.map((row) => row[c]));
    }),
  );
});

it.skipIf(!canRun('which', 'stilts'))('STILTS reads back every value, and its BINARY2 is read in turn', async () => {
  // STILTS reads CSV and FITS a byte to a character.
  const ascii = ROWS.filter((row) => /^[ -~]*$/.test(row.join()));
  const files = [
    await sample('vot', [], ascii),
    await sample('fits', [], ascii),
    await sample('csv', [...UNTYPED, 'mag'], ascii),
  ];
  const inputs = files.flatMap(({ path }, f) => [
    `in${f + 1}=${path}`,
    `ifmt${f + 1}=${['votable', 'fits', 'csv'][f]}`,
  ]);
  const joined = execFileSync('stilts', ['tjoin', 'nin=3', ...inputs, 'fixcols=none', 'ofmt=votable-binary2-inline']);
  const { columns, rows } = await read(readVotable, joined);
  expect(rows).toEqual(ascii.map((_, row) => files.flatMap((file) => file.rows[row])));
  expect(columns.slice(0, SAMPLE_COLUMNS.length)).toEqual(SAMPLE_COLUMNS);
  const fromFits = columns.slice(SAMPLE_COLUMNS.length, 2 * SAMPLE_COLUMNS.length);
  const notes = ({ type, unit, ucd, description }: Column) => [type, unit, ucd, description?.replace('\\u03b1', 'α')];
  expect(fromFits.map(notes)).toEqual(SAMPLE_COLUMNS.map(notes));
});
