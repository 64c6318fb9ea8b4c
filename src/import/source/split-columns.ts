import { byKey, type Candidate } from '../columns/candidates.js';

/** The rest of an angle whose hours or degrees are in a column of their own. */
export interface SplitColumns {
  readonly sign?: Candidate;
  readonly minutes: Candidate;
  readonly seconds?: Candidate;
}

const HOURS = ['h', 'hh', 'hr', 'hour', 'hours'];
const DEGREES = ['d', 'dd', 'deg'];
const MINUTES = ['m', 'mm', 'min', 'mins', 'minute', 'minutes'];
const SECONDS = ['s', 'ss', 'sec', 'secs', 'second', 'seconds'];

/** RAh, RAm, RAs and DE-, DEd, DEm, DEs, with whatever else their names share. */
export function splitOf(all: readonly Candidate[], main: Candidate, isRa: boolean): SplitColumns | undefined {
  const leads = isRa ? HOURS : DEGREES;
  const parts = new RegExp(`^(.*${isRa ? 'ra' : 'dec?'}\\d*)(${leads.join('|')})?(\\d*)$`).exec(main.key);
  if (!parts) return undefined;
  const [, stem, lead, tail] = parts;
  const field = (words: string[]): Candidate | undefined => byKey(all, ...words.map((word) => stem + word + tail));
  // A unit in a name, as in `Dec_arcmin`, is no part of the key.
  const twins = all.filter((each) => each !== main && each.key === stem + tail);
  const minutes = field(MINUTES) ?? twins.find(({ unit }) => unit === 'arcmin');
  const seconds = field(SECONDS) ?? twins.find(({ unit }) => /^(s|sec|arcsec)$/.test(unit ?? ''));
  if (!minutes) return underOneHeading(all, main);
  // The minutes may belong to another column, as they do to `RAh` beside `RAdeg`.
  if (!lead && field(leads)) return undefined;
  // `ra_min` is a bound when it stands beside `ra_max`, or beside a plain `ra`.
  if (!seconds && (field(['max']) || (!lead && !/(deg[a-z]*|h[a-z]*)\W?$/i.test(main.name)))) return undefined;
  // Programs that allow no dash in a name make `DE_` or `DE.` of it.
  const dashed = twins.find(({ name }) => /[-_.]\d*$/.test(name));
  const sign = dashed ?? field(['sign', 'sgn']) ?? byKey(all, 'sign') ?? signBefore(all, main);
  return { sign: isRa ? undefined : sign, minutes, seconds };
}

/** A spreadsheet saves a heading that spans three cells as one name and two blanks. RA and Dec stand side by side. */
function underOneHeading(all: readonly Candidate[], { index }: Candidate): SplitColumns | undefined {
  const spans = (at: number): boolean => [0, 1, 2].every((k) => all[at + k] && isUnnamed(all[at + k]) === k > 0);
  const paired = spans(index) && (spans(index - 3) || spans(index + 3));
  return paired ? { minutes: all[index + 1], seconds: all[index + 2] } : undefined;
}

function signBefore(all: readonly Candidate[], { index }: Candidate): Candidate | undefined {
  const before = all[index - 1];
  return before?.column.type === 'text' && (isUnnamed(before) || /sign|sgn|[-+±]$/i.test(before.name))
    ? before
    : undefined;
}

function isUnnamed({ name, index }: Candidate): boolean {
  return name === `col${index + 1}`;
}
