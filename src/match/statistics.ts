import { RAD_PER_ARCSEC } from '../sphere/angle.js';

/** The least and greatest usable errors of some rows, in arcseconds. */
export interface SigmaRange {
  readonly min: number;
  readonly max: number;
}

/** `1 / sigma^2` in radians. */
export function weightOf(sigmaArcsec: number): number {
  return (sigmaArcsec * RAD_PER_ARCSEC) ** -2;
}

/** A missing, zero or negative error cannot be weighed, nor one so extreme that a product of weights overflows. */
export function isUsableSigma(sigmaArcsec: number): boolean {
  return sigmaArcsec > 1e-50 && sigmaArcsec < 1e50;
}
