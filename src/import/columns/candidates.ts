import { badInput, quoted } from '../../errors.js';
import type { Column } from '../../table/table.js';
import { phrase, columnOption } from '../../vocabulary.js';
import { angleScale, motionScale, sexagesimalLead } from './units.js';

/** A column, in the terms in which its role is looked for. */
export interface Candidate {
  readonly column: Column;
  readonly name: string;
  readonly index: number;
  /** The letters and digits of its name, in lower case, without any unit. */
  readonly key: string;
  /** Declared, or else taken from a name such as `RA (deg)` or `err_mas`. */
  readonly unit?: string;
  /** The words of its UCD, in lower case. */
  readonly ucd: readonly string[];
}

const NO_UNIT = /^(|-+|none|null|unitless|dimensionless)$/i;
const UNIT_SUFFIX =
  /(?:[^a-z]|(?<=^_?(?:ra|dec?)j?\d*))(deg(?:rees?)?|rad(?:ians?)?|hours?|hrs?|hms|dms|arcsec|arcmin|mas(?:_?(?:per_)?yr)?)$/i;
/** As in `ra_rad_j2000`. */
const INNER_UNIT = /^(ra|dec?)[_ ](deg|rad|hours?|hrs?)(?=[_ ](j?2000|icrs)$)/i;
/** Longer than any name that we look for, with its unit. */
const MAX_KEY_LENGTH = 100;
const MAX_LISTED = 60;

export function candidatesOf(columns: readonly Column[]): Candidate[] {
  return columns.map((column, index) => {
    const { stem, unit } = splitName(column.name.trim().slice(0, MAX_KEY_LENGTH));
    return {
      column,
      name: column.name,
      index,
      key: stem.toLowerCase().replace(/[^\p{L}\d]/gu, ''),
      unit: NO_UNIT.test(column.unit?.trim() ?? '') ? unit : column.unit,
      ucd: column.ucd?.toLowerCase().split(/\s*[;:]\s*/) ?? [],
    };
  });
}

function splitName(name: string): { stem: string; unit?: string } {
  for (const [bracket, inside] of name.matchAll(/[([]([^()[\]]*)[)\]]/g)) {
    const unit = [inside, ...inside.split(/[,;\s]+/)].find(
      (text) => angleScale(text) ?? motionScale(text) ?? sexagesimalLead(text),
    );
    if (unit) return { stem: name.replace(bracket, inside.replace(unit, '')), unit };
  }
  const inner = INNER_UNIT.exec(name);
  if (inner && !UNIT_SUFFIX.test(name)) return { stem: name.replace(INNER_UNIT, '$1'), unit: inner[2] };
  const suffix = UNIT_SUFFIX.exec(name);
  if (!suffix) return { stem: name };
  return { stem: name.slice(0, suffix.index), unit: suffix[1].replace(/^mas.+/i, 'mas/yr') };
}

/** The column that a user names: exactly, or else in another case. */
export function named(all: readonly Candidate[], name: string): Candidate | undefined {
  const loose = all.filter((each) => each.name.trim().toLowerCase() === name.trim().toLowerCase());
  return all.find((each) => each.name === name) ?? (loose.length === 1 ? loose[0] : undefined);
}

export function flagged(all: readonly Candidate[], option: string, name: string): Candidate {
  const found = named(all, name);
  if (!found)
    throw badInput(
      phrase`${columnOption(option)}: there is no column ${quoted(name)}. The columns are ${listed(all)}.`,
    );
  if (found.column.array)
    throw badInput(phrase`${columnOption(option)}: column ${quoted(found.name)} holds arrays, not single values.`);
  return found;
}

/** The scalar column with the earliest of these keys. */
export function byKey(all: readonly Candidate[], ...keys: string[]): Candidate | undefined {
  return keys.flatMap((key) => all.filter((each) => each.key === key && !each.column.array))[0];
}

/** The scalar columns whose UCD begins with the first of these words and has the others. */
export function byUcd(all: readonly Candidate[], first: string, ...others: string[]): Candidate[] {
  return all.filter(({ ucd, column }) => !column.array && ucd[0] === first && others.every((w) => ucd.includes(w)));
}

export function isNumeric({ column }: Candidate): boolean {
  return !column.array && column.type !== 'text' && column.type !== 'boolean';
}

export function listed(some: readonly Candidate[]): string {
  const names = some.slice(0, MAX_LISTED).map(({ name }) => (/^[\w.+-]{1,80}$/.test(name) ? name : quoted(name)));
  return names.join(', ') + (some.length > MAX_LISTED ? ` and ${some.length - MAX_LISTED} more` : '');
}
