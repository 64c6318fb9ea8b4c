import type { Value } from '../../../table/table.js';
import { UNSURE } from './evaluator.js';

/** More are left to the scratch database, whose memory has a limit. */
const MOST_GROUPS = 2 ** 18;
const MOST_CHARACTERS = 2 ** 24;
const SMALL = 2048;

/** Numbers have NaN for NULL, and text has null. */
export type KeyValues = Float64Array | readonly Value[];

/** Numbers the groups of rows that agree in their keys, from 0 in the order in which they are met. */
export class Groups {
  /** For each key, its value in each group. */
  readonly keys: Value[][];
  /** For each key, a number for each of its values. */
  private readonly codes: Codes[];
  /** For each key after the first, a number for each pair of its own code and that of the keys before it. */
  private readonly pairs: Codes[];
  private characters = 0;

  constructor(keyCount: number) {
    this.keys = Array.from({ length: keyCount }, () => []);
    this.codes = this.keys.map(() => new Codes());
    this.pairs = this.keys.map(() => new Codes());
  }

  /** With no keys there is one, even of no rows. */
  get count(): number {
    return this.keys[0]?.length ?? 1;
  }

  /** The group of each of `length` rows. */
  add(keys: readonly KeyValues[], length: number): Int32Array {
    if (keys.length === 0) return new Int32Array(length);
    let groups = this.codes[0].of(keys[0]);
    for (let k = 1; k < keys.length; k++) groups = this.pairs[k].of(paired(groups, this.codes[k].of(keys[k])));
    const { count } = keys.length === 1 ? this.codes[0] : this.pairs[keys.length - 1];
    for (let row = 0; this.count < count; row++) {
      row = groups.indexOf(this.count, row);
      for (const [k, values] of keys.entries()) this.keep(k, values[row]);
    }
    return groups;
  }

  private keep(key: number, value: Value): void {
    if (typeof value === 'string' && (this.characters += value.length) > MOST_CHARACTERS) throw UNSURE;
    this.keys[key].push(value !== value ? null : value);
  }
}

function paired(first: Int32Array, second: Int32Array): Float64Array {
  const pairs = new Float64Array(first.length);
  for (let row = 0; row < pairs.length; row++) pairs[row] = first[row] * MOST_GROUPS + second[row];
  return pairs;
}

/** Numbers values from 0 in the order in which they are met. */
class Codes {
  private readonly known = new Map<unknown, number>();
  /** The bins of a histogram are small integers, whose codes are found more quickly here. */
  private readonly ofSmall = new Int32Array(2 * SMALL).fill(-1);

  get count(): number {
    return this.known.size;
  }

  of(values: KeyValues): Int32Array {
    const codes = new Int32Array(values.length);
    if (values instanceof Float64Array) this.fillForNumbers(codes, values);
    else for (let row = 0; row < codes.length; row++) codes[row] = this.codeOf(values[row]);
    if (this.count > MOST_GROUPS) throw UNSURE;
    return codes;
  }

  private fillForNumbers(codes: Int32Array, values: Float64Array): void {
    const { ofSmall } = this;
    for (let row = 0; row < codes.length; row++) {
      const whole = values[row] | 0;
      if (whole !== values[row] || whole < -SMALL || whole >= SMALL) codes[row] = this.codeOf(values[row]);
      else if (ofSmall[whole + SMALL] >= 0) codes[row] = ofSmall[whole + SMALL];
      else codes[row] = ofSmall[whole + SMALL] = this.codeOf(whole);
    }
  }

  private codeOf(value: unknown): number {
    return this.known.get(value) ?? this.known.set(value, this.known.size).size - 1;
  }
}
