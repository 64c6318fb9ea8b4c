import { badInput } from '../errors.js';
import { phrase, type Message } from '../vocabulary.js';

export interface Limits {
  readonly maxFirst: number;
  readonly maxInlineRows: number;
  readonly maxCorners: number;
  readonly maxDepth: number;
  readonly maxMembers: number;
  readonly maxScratchBytes: number;
  readonly maxCost: number;
  readonly maxPairs: number;
  readonly timeoutSeconds: number;
  readonly maxJobSeconds: number;
  readonly jobPartRows: number;
}

/** An angle that a user gave as a distance. */
export function checkArcsec(arcsec: number, what: Message): number {
  if (!(arcsec >= 0 && arcsec < Infinity)) throw badInput(phrase`${what} must be 0 or more arcseconds, not ${arcsec}.`);
  return arcsec;
}
