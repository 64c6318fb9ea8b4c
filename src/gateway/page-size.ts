import { badInput, limitExceeded } from '../errors.js';
import type { Limits } from '../federation/limits.js';

/** `first` is how many rows a page, or a search for the nearest, may give. */
export function checkFirst(first: number, { maxFirst }: Limits): void {
  if (first < 0) throw badInput(`first must not be negative, but is ${first}.`);
  if (first > maxFirst)
    throw limitExceeded(`first may be at most ${maxFirst}, not ${first}. Ask for more pages instead.`);
}
