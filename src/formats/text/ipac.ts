import { badInput, quoted } from '../../errors.js';
import type { ScalarType } from '../../table/table.js';
import type { Head } from './head.js';
import { checkWidth, type Layout, type TextColumn } from './layout.js';

/** A type may be cut to any first letters, which then mean the first of these that has them. */
const TYPES: readonly (readonly [string, ScalarType])[] = [
  ['double', 'double'],
  ['real', 'double'],
  ['float', 'double'],
  ['integer', 'long'],
  ['long', 'long'],
  ['short', 'long'],
  ['character', 'text'],
  ['date', 'text'],
  ['boolean', 'boolean'],
];
const MAX_HEADER_LINES = 4;

/** IPAC's table: \keywords, then up to four lines of |names|, |types|, |units| and |nulls|, then aligned rows. */
export function ipacLayout(head: Head): Layout | undefined {
  const { lines } = head;
  const first = lines.findIndex(({ text }) => text.trim() !== '' && !text.startsWith('\\'));
  const isHeader = (index: number): boolean => /^\|.*\|\s*$/.test(lines[index]?.text ?? '');
  let count = 0;
  while (count <= MAX_HEADER_LINES && isHeader(first + count)) count++;
  if (count === 0 || count > MAX_HEADER_LINES) return undefined;

  const [names, types, units, nulls] = lines.slice(first, first + count).map(({ text }) => cellsOf(text));
  checkWidth(names.length, `${head.name}, line ${first + 1}`);
  const typeOf = (word: string): ScalarType | undefined =>
    word === '' ? undefined : TYPES.find(([name]) => name.startsWith(word.toLowerCase()))?.[1];
  // Markdown and other tables have bars round their rows too.
  if (types && !types.some(typeOf)) return undefined;
  const unknown = types?.find((word) => word !== '' && !typeOf(word));
  const keywords = keywordsOf(head, first);
  if (unknown !== undefined && keywords.size === 0) return undefined;
  if (unknown !== undefined) throw badInput(`${head.name}, line ${first + 2}: ${quoted(unknown)} is no IPAC type.`);
  if ([types, units, nulls].some((cells) => cells && cells.length !== names.length)) {
    throw badInput(`${head.name}, line ${first + 1}: the lines of the IPAC header have different numbers of columns.`);
  }

  const descriptions = descriptionsOf(head, first);
  const columns = names.map((name, field): TextColumn => ({
    name,
    type: typeOf(types?.[field] ?? ''),
    ...(units?.[field] && { unit: units[field] }),
    ...(descriptions.has(name) && { description: descriptions.get(name) }),
    nullText: nulls?.[field] || 'null',
  }));
  const bars = [...lines[first].text.matchAll(/\|/g)].map(({ index }) => index);
  const slots = names.map((_, field) => ({ start: bars[field] + 1, end: bars[field + 1] }));
  const frame = { system: keywords.get('radesys'), equinox: keywords.get('equinox') };
  return {
    columns,
    fixed: { slots, strict: true },
    start: head.after(first + count - 1),
    promisedRows: Number(keywords.get('rowsretrieved')) || undefined,
    frameOf: () => frame,
  };
}

/** Old tables pad their header with dashes. */
function cellsOf(line: string): string[] {
  return line
    .split('|')
    .slice(1, -1)
    .map((cell) => cell.trim().replace(/^-+(?=[a-z_])|(?<!-)-+$/gi, ''));
}

function keywordsOf({ lines }: Head, end: number): Map<string, string> {
  const matches = lines.slice(0, end).map(({ text }) => /^\\(\w+)\s*=\s*['"]?([^'"]*)/.exec(text));
  return new Map(matches.filter((match) => match !== null).map(([, key, value]) => [key.toLowerCase(), value.trim()]));
}

/** IRSA writes `\ name (unit)`, and under it `\ ___ description`. */
function descriptionsOf({ lines }: Head, end: number): Map<string, string> {
  const descriptions = new Map<string, string>();
  for (let index = 1; index < end; index++) {
    const description = /^\\\s*___(.*)/.exec(lines[index].text)?.[1].trim();
    const name = /^\\\s*(\S+)/.exec(lines[index - 1].text)?.[1];
    if (description && name) descriptions.set(name, description);
  }
  return descriptions;
}
