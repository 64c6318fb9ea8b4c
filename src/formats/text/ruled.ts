import type { Head } from './head.js';
import { checkWidth, type Layout } from './layout.js';

const RULE = /^ *[-=]+( +[-=]+)+ *$/;
const CHECKED_LINES = 200;

/**
 * Columns aligned under a rule with a run of dashes for each, as astropy and SQL shells print them. Here a value may
 * be blank or hold spaces. `names` is the index of the line of names, which may have one of units under it.
 */
export function ruledLayout(head: Head, names: number): Layout | undefined {
  const texts = head.lines.slice(names, names + CHECKED_LINES).map(({ text }) => text);
  const rule = [1, 2].find((index) => RULE.test(texts[index] ?? ''));
  if (rule === undefined) return undefined;
  const runs = [...texts[rule].matchAll(/[-=]+/g)].map(({ index, 0: run }) => ({
    start: index,
    end: index + run.length,
  }));
  checkWidth(runs.length, head.name);
  const aligned = (text: string): boolean =>
    text.trimEnd().length <= runs.at(-1)!.end &&
    runs.every(({ start }, k) => text.slice(runs[k - 1]?.end ?? 0, start).trim() === '');
  if (!texts.every(aligned)) return undefined;

  const columns = runs.map(({ start, end }) => {
    const unit = rule === 2 ? texts[1].slice(start, end).trim() : '';
    return { name: texts[0].slice(start, end).trim(), ...(unit && { unit }) };
  });
  const slots = runs.map(({ start, end }, k) => ({ start, end: k + 1 < runs.length ? runs[k + 1].start - 1 : end }));
  return { columns, fixed: { slots, strict: true }, start: head.after(names + rule) };
}
