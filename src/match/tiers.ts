import type { Astrometry } from '../table/positions.js';
import { isUsableSigma, type SigmaRange } from './statistics.js';

// A search must be as wide as the largest error and the fastest motion of the rows that it is for. So the rare rows
// with far larger ones are set apart in tiers, each searched at its own width. Tier 0 holds the ordinary rows.

const TIER_COUNT = 4;
const TIER_FACTOR = 16;
const ORDINARY_SHARE = 0.99;
/** Octaves are clamped to this: no double is past 2^1024, and none that matters is below its inverse. */
const MOST_OCTAVE = 1023;

/** The largest sigma (arcseconds) and speed (milliarcseconds a year) of tier 0. */
export interface TierLimits {
  readonly sigma: number;
  readonly speed: number;
}

interface Extremes {
  /** Of the rows with a usable error, if there are any. */
  sigma?: SigmaRange;
  /** Of the rows that move, if there are any. */
  motion?: { readonly maxSpeed: number; readonly minEpoch: number; readonly maxEpoch: number };
}

export interface Tier extends Extremes {
  readonly tier: number;
}

function sigmaArcsecAt({ sigmaArcsec }: Astrometry, row: number): number {
  return sigmaArcsec && isUsableSigma(sigmaArcsec[row]) ? sigmaArcsec[row] : 0;
}

function speedAt({ pmra, pmdec, epoch }: Astrometry, row: number): number {
  if (!pmra || !pmdec || !epoch) return 0;
  const speed = Math.sqrt(pmra[row] * pmra[row] + pmdec[row] * pmdec[row]);
  return Number.isFinite(speed + epoch[row]) ? speed : 0;
}

export function tierOf(rows: Astrometry, row: number, limits: TierLimits): number {
  return tierAt(sigmaArcsecAt(rows, row), speedAt(rows, row), limits);
}

function tierAt(sigmaArcsec: number, speed: number, limits: TierLimits): number {
  const excess = Math.max(sigmaArcsec / limits.sigma, speed / limits.speed);
  let tier = 0;
  for (let bound = 1; excess > bound && tier < TIER_COUNT - 1; bound *= TIER_FACTOR) tier++;
  return tier;
}

/** The power of two that a value does not pass, as its exponent. */
function octaveOf(value: number): number {
  if (value === 0) return -MOST_OCTAVE;
  const octave = Math.ceil(Math.log2(value));
  return Math.max(-MOST_OCTAVE, Math.min(MOST_OCTAVE, value > 2 ** octave ? octave + 1 : octave));
}

function widen(into: Extremes, { sigma, motion }: Extremes): void {
  if (sigma)
    into.sigma = {
      min: Math.min(sigma.min, into.sigma?.min ?? Infinity),
      max: Math.max(sigma.max, into.sigma?.max ?? 0),
    };
  if (!motion) return;
  const { maxSpeed, minEpoch, maxEpoch } = into.motion ?? motion;
  into.motion = {
    maxSpeed: Math.max(maxSpeed, motion.maxSpeed),
    minEpoch: Math.min(minEpoch, motion.minEpoch),
    maxEpoch: Math.max(maxEpoch, motion.maxEpoch),
  };
}

/** Rows whose sigmas share a power of two, and whose speeds do. Tiers have such bounds, so a group lies in one tier. */
interface Group extends Extremes {
  count: number;
  readonly sigmaBoundArcsec: number;
  readonly speedBound: number;
}

/** Finds, in one pass over a catalog, what is ordinary in it and the extremes of each tier. */
export class TierStats {
  private readonly groups = new Map<number, Group>();
  private rowCount = 0;

  add(rows: Astrometry, length: number): void {
    this.rowCount += length;
    for (let row = 0; row < length && (rows.sigmaArcsec || rows.pmra); row++) {
      const sigmaArcsec = sigmaArcsecAt(rows, row);
      const speed = speedAt(rows, row);
      const sigmaOctave = octaveOf(sigmaArcsec);
      const speedOctave = octaveOf(speed);
      const key = sigmaOctave * 4 * MOST_OCTAVE + speedOctave;
      let group = this.groups.get(key);
      if (!group)
        this.groups.set(key, (group = { count: 0, sigmaBoundArcsec: 2 ** sigmaOctave, speedBound: 2 ** speedOctave }));
      group.count++;
      widen(group, {
        sigma: sigmaArcsec > 0 ? { min: sigmaArcsec, max: sigmaArcsec } : undefined,
        motion: speed > 0 ? { maxSpeed: speed, minEpoch: rows.epoch![row], maxEpoch: rows.epoch![row] } : undefined,
      });
    }
  }

  /** Tier 0 is always there, and the others if they have rows. */
  result(): { tierLimits: TierLimits; tiers: Tier[] } {
    const tierLimits = { sigma: this.ordinaryBound('sigmaBoundArcsec'), speed: this.ordinaryBound('speedBound') };
    const tiers: Tier[] = [{ tier: 0 }];
    for (const group of this.groups.values()) {
      const tier = tierAt(group.sigma?.max ?? 0, group.motion?.maxSpeed ?? 0, tierLimits);
      widen((tiers[tier] ??= { tier }), group);
    }
    return { tierLimits, tiers: tiers.filter(Boolean) };
  }

  private ordinaryBound(bound: 'sigmaBoundArcsec' | 'speedBound'): number {
    let above = 0;
    const descending = [...this.groups.values()].sort((a, b) => b[bound] - a[bound]);
    const first = descending.find(({ count }) => (above += count) > Math.max(1, (1 - ORDINARY_SHARE) * this.rowCount));
    return first?.[bound] ?? 2 ** MOST_OCTAVE;
  }
}
