import { badInput } from '../../errors.js';
import type { ReadOptions } from '../file-table.js';
import { findHeader, measurements, type Reading, type SampleRow } from './find-header.js';
import type { Head } from './head.js';
import type { Layout, TextColumn } from './layout.js';
import { lineEnd } from './row-block.js';
import { ruledLayout } from './ruled.js';
import { readVizierNotes } from './vizier-notes.js';

const USUAL_UNIT =
  /^[([]?(deg(rees?)?|°|rad(ians?)?|h(ours?|rs?)?|[hd]+:?m+:?s[s.]*|arc(sec|min)|mas(\/yr)?|mag|units?)[)\]]?$/i;
const RULE = /^[-=+|:;,\s]*$/;
const RDB_TYPES = /^\d*[NS](\t\d*[NS])+$/;
const EXCERPT_LENGTH = 300;

/** Columns set apart by a separator or by spaces, under whatever titles, comments, names, units and rules. */
export function delimitedLayout(head: Head, options: ReadOptions): Layout {
  const notes = readVizierNotes(head, options);
  const toldSeparator = /^"?sep=(.)"?$/i.exec(head.lines[0]?.text ?? '')?.[1];
  const reading = toldSeparator ? findHeader(head, 1, [toldSeparator]) : findHeader(head, 0);
  if (!reading || isErrorReply(reading)) throw noTable(head);
  const { separator, rows, width, header } = reading;
  const frameOf = notes.frameOf ?? (notes.columns.size === 0 ? frameInTitles(head, header ?? rows[0]) : undefined);
  const common = { separator, frameOf };
  if (!header) {
    const columns = Array.from({ length: width }, (_, field) => ({ name: `col${field + 1}` }));
    options.warn(`${head.name} has no line of column names, so its columns are col1 to col${width}.`);
    return { ...common, columns, start: head.lines[rows[0].first] };
  }

  const { offset, line } = head.lines[header.first];
  if (rows[0]?.first < header.first) {
    options.warn(`${head.name}: the column names are on line ${line}, and what stands above them was left out.`);
  }
  const ruled = separator === ' ' ? ruledLayout(head, header.first) : undefined;
  if (ruled) return ruled;
  const units = unitsUnder(head, header, reading);
  let last = (units ?? header).last;
  if (RDB_TYPES.test(head.lines[last + 1]?.text ?? '')) last++;
  while (last + 1 < head.lines.length && RULE.test(head.lines[last + 1].text)) last++;
  const columns = header.cells.map((cell, field): TextColumn => {
    const name = cell.replace(/\s+/g, ' ');
    const unit = units?.cells[field]?.replace(/^[([](.*)[)\]]$/, '$1');
    return { name, ...notes.columns.get(name), ...(unit && !/^(-+|units?)$/i.test(unit) && { unit }) };
  });
  // Some programs end the line of names with a separator, but not the rows.
  while (columns.length > width && columns.at(-1)?.name === '') columns.pop();
  const headerBytes = head.bytes.subarray(offset, lineEnd(head.bytes, offset));
  return { ...common, columns, start: head.after(last), header: new Uint8Array(headerBytes) };
}

/** Titles and comments that speak of B1950, and of no newer frame, declare it. */
function frameInTitles({ lines }: Head, first: SampleRow): Layout['frameOf'] {
  const says = (pattern: RegExp): boolean => lines.slice(0, first.first).some(({ text }) => pattern.test(text));
  const old = says(/\b(B1950(\.0)?|FK4|equinox\W*1950(\.0)?)(?![-+.]?\w)/i) && !says(/2000|ICRS|FK5/i);
  return old ? () => ({ system: 'FK4' }) : undefined;
}

function unitsUnder(head: Head, header: SampleRow, { rows, comments }: Reading): SampleRow | undefined {
  // With spaces between them, the units of some columns cannot be told from those of others.
  const namesUnits = ({ cells }: SampleRow): boolean =>
    cells.length === header.cells.length && cells.filter((cell) => USUAL_UNIT.test(cell)).length > 1;
  const commented = comments.find((row) => row.first === header.last + 1);
  if (commented && namesUnits(commented)) return commented;
  const next = rows.find((row) => row.first > header.last);
  if (!next || measurements(next) > 1 || next.cells.length > header.cells.length) return undefined;
  const ruled = (index: number): boolean =>
    /--/.test(head.lines[index]?.text ?? '') && RULE.test(head.lines[index].text);
  if (next.first === header.last + 1 && ruled(next.last + 1) && measurements(next) === 0) return next;
  return namesUnits(next) ? next : undefined;
}

function isErrorReply({ rows }: Reading): boolean {
  const opening = rows[0]?.cells.join(' ') ?? '';
  return /^(\[struct stat="?error|error(_message|:|$)|error \d)/i.test(opening);
}

function noTable({ name, lines }: Head): Error {
  const text = lines.slice(0, 20).map((line) => line.text);
  const excerpt = text
    .join(' ')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, EXCERPT_LENGTH);
  return badInput(excerpt ? `${name} holds no table of two or more columns. It says: ${excerpt}` : `${name} is empty.`);
}
