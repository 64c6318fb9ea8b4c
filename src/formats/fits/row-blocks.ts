import { quoted } from '../../errors.js';
import { type ReadBytes, viewOf } from '../binary/byte-file.js';
import { BATCH_BYTES, BATCH_ROWS, MAX_ROW_BYTES } from '../binary/values.js';
import type { InputFile } from '../file-table.js';
import { asciiFields } from './ascii-fields.js';
import { binaryFields } from './binary-fields.js';
import type { FitsField, FitsBlock } from './field.js';
import { damaged, type Hdu, requireCount } from './hdus.js';

/** A table HDU whose header has been checked. */
export interface TableLayout {
  readonly file: InputFile;
  readonly hdu: Hdu;
  readonly names: readonly string[];
  readonly fields: readonly FitsField[];
}

type HeapRange = ReturnType<NonNullable<FitsField['heapRange']>>;

export function layoutOf(file: InputFile, hdu: Hdu, names: readonly string[]): TableLayout {
  if (hdu.header.text('ZTABLE') === 'T')
    throw damaged(file, hdu.index, 'it is tile-compressed. Unpack it with funpack');
  if (hdu.rowBytes === 0 || names.length === 0) throw damaged(file, hdu.index, 'it has no columns');
  if (hdu.rowBytes > MAX_ROW_BYTES) throw damaged(file, hdu.index, `its rows of ${hdu.rowBytes} bytes are too long`);
  names.forEach((name, i) => {
    const unreadable = ['TSCAL', 'TZERO'].find((stem) => !Number.isFinite(hdu.header.number(`${stem}${i + 1}`) ?? 0));
    if (unreadable) throw damaged(file, hdu.index, `the ${unreadable} of column ${quoted(name)} is not a number`);
  });
  return { file, hdu, names, fields: (hdu.kind === 'asciiTable' ? asciiFields : binaryFields)(file, hdu, names) };
}

export async function* rowBlocks(layout: TableLayout, read: ReadBytes): AsyncGenerator<FitsBlock> {
  const { dataStart, rowBytes, rows } = layout.hdu;
  const most = Math.min(BATCH_ROWS, Math.ceil(BATCH_BYTES / rowBytes));
  for (let done = 0; done < rows;) {
    const bytes = await read(dataStart + done * rowBytes, Math.min(most, rows - done) * rowBytes);
    const view = viewOf(bytes);
    const { length, ranges } = heapRanges(layout, view, done);
    const heap = new Map<FitsField, Buffer[]>();
    for (const [field, lists] of ranges) heap.set(field, await readRanges(lists, read));
    const rowStarts = new Int32Array(length);
    for (let row = 0; row < length; row++) rowStarts[row] = row * rowBytes;
    yield { bytes, view, length, rowBytes, rowStarts, heap, faults: [] };
    done += length;
  }
}

/** Where in the file the lists of these rows lie, for as many rows as make a batch. */
function heapRanges(
  { file, hdu, names, fields }: TableLayout,
  view: DataView,
  before: number,
): { length: number; ranges: Map<FitsField, HeapRange[]> } {
  const rows = view.byteLength / hdu.rowBytes;
  const ranges = new Map(fields.filter((field) => field.heapRange).map((field) => [field, [] as HeapRange[]]));
  if (ranges.size === 0) return { length: rows, ranges };
  const heapStart = hdu.header.text('THEAP') ? requireCount(file, hdu, 'THEAP') : hdu.rows * hdu.rowBytes;
  let length = 0;
  for (let total = 0; length < rows && total < BATCH_BYTES; length++) {
    for (const [field, lists] of ranges) {
      const { start, bytes } = field.heapRange!(view, length * hdu.rowBytes);
      total += bytes;
      if ((bytes > 0 && heapStart + start + bytes > hdu.dataBytes) || total > BATCH_BYTES + MAX_ROW_BYTES) {
        const place = `row ${before + length + 1}, column ${quoted(names[fields.indexOf(field)])}`;
        throw damaged(file, hdu.index, `the list in ${place} is too long or lies outside the table`);
      }
      lists.push({ start: hdu.dataStart + heapStart + start, bytes });
    }
  }
  return { length, ranges };
}

/** One read serves them all where they lie close together, as they usually do. */
async function readRanges(ranges: readonly HeapRange[], read: ReadBytes): Promise<Buffer[]> {
  const filled = ranges.filter(({ bytes }) => bytes > 0);
  const first = Math.min(...filled.map(({ start }) => start));
  const end = Math.max(...filled.map(({ start, bytes }) => start + bytes));
  const all = filled.length > 0 && end - first <= 2 * BATCH_BYTES ? await read(first, end - first) : undefined;
  const lists: Buffer[] = [];
  for (const { start, bytes } of ranges) {
    if (bytes === 0) lists.push(Buffer.alloc(0));
    else lists.push(all?.subarray(start - first, start - first + bytes) ?? (await read(start, bytes)));
  }
  return lists;
}
