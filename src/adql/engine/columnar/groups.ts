import type { Value } from '../../../table/table.js';
import { UNSURE } from './evaluator.js';

/** More are left to the scratch database, whose memory has a limit. */
const MOST_GROUPS = 2 ** 18;
const MOST_CHARACTERS = 2 ** 24;

/** Numbers have NaN for NULL, and text has null. */
export type KeyValues = Float64Array | readonly Value[];

/** Numbers the groups of rows that agree in their keys, from 0 in the order in which they are met. */
export class Groups {
  /** For each key, its value in each group. */
  readonly keys: Value[][];
  /** For each key, a number for each of its values. */
  private readonly codes: Map<unknown, number>[];
  /** For each key after the first, a number for each pair of its own code and that of the keys before it. */
  private readonly pairs: Map<unknown, number>[];
  private characters = 0;

  constructor(keyCount: number) {
    this.keys = Array.from({ length: keyCount }, () => []);
    this.codes = this.keys.map(() => new Map());
    this.pairs = this.keys.map(() => new Map());
  }

  /** With no keys there is one, even of no rows. */
  get count(): number {
    return this.keys[0]?.length ?? 1;
  }

  /** The group of each of `length` rows. */
  add(keys: readonly KeyValues[], length: number): Int32Array {
    let groups: Int32Array = new Int32Array(length);
    keys.forEach((values, k) => {
      const own = codesOf(values, this.codes[k]);
      const before = groups;
      groups =
        k === 0
          ? own
          : codesOf(
              Float64Array.from(own, (code, row) => before[row] * MOST_GROUPS + code),
              this.pairs[k],
            );
    });
    for (let row = 0, { count } = this; keys.length > 0 && row < length; row++) {
      if (groups[row] < count) continue;
      count++;
      keys.forEach((values, k) => this.keep(k, values[row]));
    }
    return groups;
  }

  private keep(key: number, value: Value): void {
    if (typeof value === 'string' && (this.characters += value.length) > MOST_CHARACTERS) throw UNSURE;
    this.keys[key].push(value !== value ? null : value);
  }
}

function codesOf(values: KeyValues, known: Map<unknown, number>): Int32Array {
  const codes = new Int32Array(values.length);
  for (let row = 0; row < codes.length; row++)
    codes[row] = known.get(values[row]) ?? known.set(values[row], known.size).size - 1;
  if (known.size > MOST_GROUPS) throw UNSURE;
  return codes;
}
