import { badInput } from '../../errors.js';
import type { Head } from './head.js';
import { checkWidth, type Layout, type TextColumn } from './layout.js';
import type { Slot } from './split-fixed.js';

const TITLE = /^\s*Byte-by-byte Description/i;
const RULE = /^(-{10,}|={10,})\s*$/;
const FIELD = /^\s*(\d{1,6})(?:\s*-\s*(\d{1,6}))?\s+(\d*)([AIFED])\d+(?:\.\d+)?\s+(\S+)\s+(\S+)(.*)$/;
/** Before an explanation may stand limits, and a mark that the column may be blank or have this value for blank. */
const MARKS = /^\*?(?:[[\]][^[\]]*[[\]])?(?:\?(?:=(\S*))?)?[+-]?=?/;

/** The machine-readable table of the AAS journals and CDS: a byte-by-byte description, notes, then the rows. */
export function mrtLayout(head: Head): Layout | undefined {
  const { lines, name } = head;
  const titles = lines.filter(({ text }) => TITLE.test(text));
  if (titles.length === 0) return undefined;
  if (titles.length > 1 || lines.some(({ text }) => text.startsWith('(End)'))) {
    throw badInput(`${name} is a CDS ReadMe, which describes tables but holds none. Get them from VizieR as VOTable.`);
  }

  const rules = lines.filter(({ text, line }) => line > titles[0].line && RULE.test(text)).map(({ line }) => line - 1);
  if (rules.length < 3) throw badInput(`${name}: the byte-by-byte description is truncated.`);
  const fields: { slot: Slot; match: RegExpExecArray; words: string[] }[] = [];
  for (const { text, line } of lines.slice(rules[1] + 1, rules[2])) {
    const match = FIELD.exec(text);
    if (match) {
      const slot = { start: Number(match[1]) - 1, end: Number(match[2] ?? match[1]) };
      if (slot.start < 0 || slot.end <= slot.start)
        throw badInput(`${name}, line ${line}: these are no bytes of a row.`);
      fields.push({ slot, match, words: [match[7]] });
    } else if (/^\s{0,6}\d/.test(text)) {
      throw badInput(`${name}, line ${line}: expected the bytes, format, unit and label of a column.`);
    } else {
      fields.at(-1)?.words.push(text);
    }
  }
  checkWidth(fields.length, name);
  if (fields.length === 0) throw badInput(`${name}: the byte-by-byte description names no columns.`);

  const columns = fields.map(({ match: [, , , repeat, format, unit, label], words }): TextColumn => {
    const explanation = words.join(' ').replace(/\s+/g, ' ').trim();
    const [marks, nullText] = MARKS.exec(explanation)!;
    const description = explanation.slice(marks.length).trim();
    return {
      name: label === '---' ? '' : label,
      type: format === 'A' || Number(repeat) > 1 ? 'text' : format === 'I' ? 'long' : 'double',
      ...(unit !== '---' && { unit }),
      ...(description && { description }),
      nullText,
    };
  });
  const fixed = { slots: fields.map(({ slot }) => slot), strict: false };
  return { columns, fixed, start: head.after(lastHeaderRule(head, rules.slice(2))) };
}

/** Each block of notes ends with a rule. */
function lastHeaderRule({ lines, name }: Head, rules: readonly number[]): number {
  const last = rules.find((rule, k) => {
    const next = lines.slice(rule + 1, rules[k + 1]).find(({ text }) => text.trim() !== '');
    return !/^\s*(Notes?|References?|See also|History|Acknowledg\w+|Global notes)\b.*:/i.test(next?.text ?? '');
  });
  if (last === undefined) throw badInput(`${name} is truncated within its notes.`);
  return last;
}
