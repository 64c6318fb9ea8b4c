import { splitSample } from './find-header.js';
import type { Head } from './head.js';
import { type Layout, MAX_COLUMNS, type TextColumn } from './layout.js';

const DECLARATION = /^#\s*(\d+)\s+([A-Za-z]\w*)(?:\s(.*))?$/;

/** SExtractor's ASCII_HEAD: a line `# number NAME description [unit]` for each column, then spaced rows. */
export function sextractorLayout(head: Head): Layout | undefined {
  const end = head.lines.findIndex(({ text }) => !text.startsWith('#') && text.trim() !== '');
  const comments = end < 0 ? head.lines : head.lines.slice(0, end);
  const declared = comments.map(({ text }) => DECLARATION.exec(text)).filter((match) => match !== null);
  const numbers = declared.map((match) => Number(match[1]));
  const ascending = numbers.every((number, k) => (k === 0 ? number === 1 : number > numbers[k - 1]));
  if (numbers.length < 2 || !ascending || numbers.at(-1)! > MAX_COLUMNS) return undefined;

  const [firstRow] = splitSample(head, comments.length, ' ', 1).filter((row) => !row.comment);
  // Numbered comments may also stand above a table of another kind.
  if (
    firstRow &&
    (firstRow.cells.length < numbers.at(-1)! || !firstRow.cells.some((cell) => /^[-+\d.]+$/.test(cell)))
  ) {
    return undefined;
  }
  const width = firstRow?.cells.length ?? numbers.at(-1)!;
  const columns = declared.flatMap(([, , name, rest = ''], k) => {
    const unit = /\[([^[\]]*)\]$/.exec(rest.trim());
    const description = rest.trim().slice(0, unit?.index).trim();
    // A vector is declared once, and takes the numbers up to the next declaration.
    return Array.from({ length: (numbers[k + 1] ?? width + 1) - numbers[k] }, (_, element): TextColumn => ({
      name: element === 0 ? name : `${name}_${element}`,
      ...(unit && { unit: unit[1] }),
      ...(description && { description }),
    }));
  });
  return { columns, separator: ' ', start: head.after(comments.length - 1) };
}
