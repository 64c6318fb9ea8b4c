import { badInput, quoted } from '../errors.js';
import { DECIMAL } from '../table/decimal.js';

/** The parameters of a request, as DALI reads them: names ignore case, and values do not. */
export class Parameters {
  /** Names are in upper case. */
  readonly entries: readonly (readonly [name: string, value: string])[];

  constructor(
    entries: Iterable<readonly [string, string]>,
    /** What UPLOAD refers to: parts of a multipart body by their exact names, and jobs' results by their addresses. */
    readonly files: ReadonlyMap<string, Uint8Array> = new Map(),
  ) {
    this.entries = Array.from(entries, ([name, value]) => [name.toUpperCase(), value]);
  }

  all(name: string): string[] {
    return this.entries.flatMap(([own, value]) => (own === name ? [value] : []));
  }

  /** A blank value, which a form sends for a field left empty, counts as none. */
  optional(name: string): string | undefined {
    const values = new Set(this.all(name).filter((value) => value.trim() !== ''));
    if (values.size > 1) throw badInput(`${name} is given more than once, with different values.`);
    return [...values][0];
  }

  required(name: string, meaning: string): string {
    const value = this.optional(name);
    if (value === undefined) throw badInput(`${name} is missing. Give ${meaning}.`);
    return value;
  }

  degrees(name: string): number {
    const text = this.required(name, 'it in decimal degrees').trim();
    if (DECIMAL.test(text) && Number.isFinite(Number(text))) return Number(text);
    throw badInput(`${name} must be a number of degrees, not ${quoted(text)}.`);
  }

  wholeNumber(name: string): number | undefined {
    const text = this.optional(name)?.trim();
    if (text === undefined) return undefined;
    if (/^\+?\d+$/.test(text)) return Math.min(Number(text), Number.MAX_SAFE_INTEGER);
    throw badInput(`${name} must be a whole number, 0 or more, not ${quoted(text)}.`);
  }
}
