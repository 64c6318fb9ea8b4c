import { badInput, quoted } from '../../errors.js';
import { type ReadBytes, streamBytes, withBytes } from '../binary/byte-file.js';
import { otherTablesWarning, rowNumbers } from '../binary/values.js';
import { overflowsLong } from '../binary/wide-integers.js';
import type { FileBatch, InputFile, TableReader } from '../file-table.js';
import { readAhead } from '../read-ahead.js';
import { convertVector } from '../../table/convert-vector.js';
import { columnNames, declaredFrame, describeColumns } from './describe.js';
import { type Hdu, readHdus } from './hdus.js';
import { layoutOf, rowBlocks, type TableLayout } from './row-blocks.js';

const LONGITUDE_NAME = /(^|[^a-z])(ra|alpha|glon)([^a-z]|$|j2000|b1950|deg|mean|icrs)|^x(win)?_world$/i;
const LONGITUDE_UCD = /^pos[._](eq[._]ra|gal(actic)?[._]lon)/i;

/** A binary or ASCII table. Of several, the first with a sky position is read, or else the longest. */
export const readFits: TableReader = (file, { warn }) =>
  withBytes(file, async (read) => {
    const hdus = await readHdus(file, read);
    const layouts = chooseTables(file, hdus, warn).map((hdu) => layoutOf(file, hdu, columnNames(file, hdu)));
    const overflowing = await overflowingColumns(layouts, read);
    return {
      columns: describeColumns(layouts[0]).map((column, c) =>
        overflowing.has(c) ? { ...column, type: 'text' } : column,
      ),
      batches: streamBytes(file, (read) => batchesOf(layouts, overflowing, read)),
      placeWord: 'row',
      frameOf: (column) => declaredFrame(layouts[0], hdus[0].header, column),
    };
  });

/** One table, or those of one shape that an LDAC file has for the chips of a camera. */
function chooseTables(file: InputFile, hdus: readonly Hdu[], warn: (message: string) => void): Hdu[] {
  // LDAC keeps the header of its image as a table.
  const tables = hdus.filter(({ kind, header }) => kind !== 'other' && header.text('EXTNAME') !== 'LDAC_IMHEAD');
  if (tables.length === 0) throw badInput(`${file.name} is a FITS file with no table in it. It may be an image.`);
  const filled = tables.filter(({ rows }) => rows > 0);
  const first = filled.find((hdu) => hasPosition(file, hdu)) ?? tables.reduce((a, b) => (b.rows > a.rows ? b : a));
  const chosen =
    first.header.text('EXTNAME') === 'LDAC_OBJECTS'
      ? tables.filter((hdu) => shapeOf(file, hdu) === shapeOf(file, first))
      : [first];
  const others = filled.filter((hdu) => !chosen.includes(hdu));
  if (others.length > 0) warn(otherTablesWarning(file.name, chosen.map(label).join(' with '), others.map(label)));
  return chosen;
}

function hasPosition(file: InputFile, hdu: Hdu): boolean {
  return columnNames(file, hdu).some(
    (name, i) => LONGITUDE_NAME.test(name) || LONGITUDE_UCD.test(hdu.header.text(`TUCD${i + 1}`) ?? ''),
  );
}

function shapeOf(file: InputFile, hdu: Hdu): string {
  const cards = (n: number): unknown[] => ['TFORM', 'TDIM', 'TSCAL', 'TZERO'].map((stem) => hdu.header.text(stem + n));
  return JSON.stringify([hdu.header.text('EXTNAME'), columnNames(file, hdu).map((name, i) => [name, cards(i + 1)])]);
}

function label({ index, header, rows }: Hdu): string {
  const name = header.text('EXTNAME');
  return `HDU ${index}${name ? ` ${quoted(name)}` : ''} (${rows} rows)`;
}

async function overflowingColumns(layouts: readonly TableLayout[], read: ReadBytes): Promise<Set<number>> {
  const overflowing = new Set<number>();
  for (const layout of layouts.filter(({ fields }) => fields.some((field) => field.mayOverflow))) {
    for await (const block of rowBlocks(layout, read)) {
      layout.fields.forEach((field, c) => {
        if (field.mayOverflow && !overflowing.has(c) && overflowsLong(field.read(block))) overflowing.add(c);
      });
    }
  }
  return overflowing;
}

async function* batchesOf(
  layouts: readonly TableLayout[],
  overflowing: ReadonlySet<number>,
  read: ReadBytes,
): AsyncGenerator<FileBatch> {
  const rows = layouts.reduce((sum, { hdu }) => sum + hdu.rows, 0);
  let done = 0;
  for (const layout of layouts) {
    for await (const block of readAhead(rowBlocks(layout, read))) {
      const { length, faults } = block;
      const vectors = layout.fields.map((field, c) =>
        overflowing.has(c) ? convertVector(field.read(block), 'text') : field.read(block),
      );
      faults.sort((a, b) => a.row - b.row);
      yield { length, vectors, faults, places: rowNumbers(done, length), progress: (done + length) / rows };
      done += length;
    }
  }
}
