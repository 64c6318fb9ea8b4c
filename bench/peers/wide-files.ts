// Matches of two wide files into one, with every column.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { saveTable } from '../../src/formats/write-table.js';
import { convertWithDuckdb, matchWithDuckdb } from './duckdb.js';
import { checkSame, compare, duration, inTurns, printHeading, printRow, run, timed, type Timed } from './measure.js';
import { pairsIn } from './pairs-in.js';
import { skygraphWatched } from './skygraph.js';
import { WIDE_COLUMNS, wideCatalog } from './wide-catalogs.js';

export const NAMES = WIDE_COLUMNS.map(({ name }) => name);
const FORMATS = ['fits', 'csv', 'parquet'] as const;
type Format = (typeof FORMATS)[number];

export const widePath = (folder: string, side: string, format: string) => join(folder, `wide_${side}.${format}`);

/** The peers write the binary files, with small integers at their own width. Parquet is made from the CSV. */
export async function writeWideFiles(folder: string, rows: number, formats: readonly Format[]): Promise<void> {
  for (const side of ['a', 'b'] as const) {
    const path = (format: string) => widePath(folder, side, format);
    if (formats.includes('csv') || formats.includes('parquet')) await saveTable(wideCatalog(rows, side), path('csv'));
    if (formats.includes('parquet')) await convertWithDuckdb(path('csv'), path('parquet'));
    if (!formats.includes('fits')) continue;
    await saveTable(wideCatalog(rows, side), path('long.fits'));
    const casts = NAMES.filter((name) => name.startsWith('flag')).map(
      (name) => `cmd=replacecol ${name} (short)${name}`,
    );
    await run('stilts', ['tpipe', `in=${path('long.fits')}`, ...casts, 'ofmt=fits-basic', `out=${path('fits')}`]);
    rmSync(path('long.fits'));
  }
}

function matchers(folder: string, format: Format) {
  const [a, b, out] = ['a', 'b', 'pairs'].map((side) => widePath(folder, side, format));
  const checked = (task: () => Promise<unknown>) => async () => pairsIn(out, await timed(task), NAMES);
  const peaks: number[] = [];
  const stilts = ['-Xmx8g', 'tskymatch2', `in1=${a}`, `in2=${b}`, 'error=1', 'find=all', `out=${out}`];
  return {
    peakMegabytes: () => Math.round(Math.max(...peaks)),
    skygraph: checked(async () =>
      peaks.push(await skygraphWatched('match', a, b, '--radius-arcsec', '1', '--out', out)),
    ),
    stilts: checked(() => run('stilts', stilts)),
    duckdb: checked(() => matchWithDuckdb(a, b, out)),
  };
}

export async function wideFiles(folder: string): Promise<void> {
  const [fits, csv, parquet] = FORMATS.map((format) => matchers(folder, format));
  const [ourFits, stiltsFits] = await inTurns(3, fits.skygraph, fits.stilts);
  compare(`Match two FITS files into one, in ${fits.peakMegabytes()} MB`, ourFits, 'STILTS', stiltsFits, 3);
  const [ourCsv, duckdbCsv] = await inTurns(3, csv.skygraph, csv.duckdb);
  const job = `The same in CSV, in ${csv.peakMegabytes()} MB`;
  compare(job, ourCsv, 'STILTS', await csv.stilts(), 6);
  compare(job, ourCsv, 'DuckDB', duckdbCsv);
  const [ourParquet, duckdbParquet] = await inTurns(3, parquet.skygraph, parquet.duckdb);
  compare(`The same in Parquet, in ${parquet.peakMegabytes()} MB`, ourParquet, 'DuckDB', duckdbParquet, 0.5);
}

/** Ten times the rows, over ten times the area. */
export async function wideScale(folder: string, rows: number): Promise<void> {
  printHeading('Two wide files into one, at ten times the rows', 'Format', 'Rows', 'Pairs', 'Time', 'Peak memory');
  for (const format of FORMATS) {
    const results: Timed[] = [];
    for (const [size, runs] of [
      [rows, 3],
      [10 * rows, 1],
    ]) {
      await writeWideFiles(folder, size, [format]);
      // Otherwise the disk is still busy with the inputs.
      await run('sync', []);
      const { skygraph, duckdb, peakMegabytes } = matchers(folder, format);
      const [result] = await inTurns(runs, skygraph);
      if (format === 'parquet') checkSame(`${size} wide rows`, result.answer, (await duckdb()).answer);
      printRow(format, size, (result.answer as number[])[0], duration(result.seconds), `${peakMegabytes()} MB`);
      results.push(result);
    }
    printRow(format, '', '', `${(results[1].seconds / results[0].seconds).toPrecision(3)} times (at most 12)`, '');
    for (const side of ['a', 'b']) for (const made of FORMATS) rmSync(widePath(folder, side, made), { force: true });
  }
}
