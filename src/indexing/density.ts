import type { Span } from './spans.js';
import { ZONE_COUNT, zoneOf, ZONES_PER_DEG } from './zones.js';

const CELLS = 180 * 360;

/** Row counts by zone and by square degree of RA and dec. They size and order reads, and show when rows are lost. */
export class Density {
  /** For each degree of dec, the running total of its cells. */
  private readonly totals: (Float64Array | undefined)[] = [];

  /** `counts` has the zones, then the cells from the south, each row of them from RA 0. */
  constructor(readonly counts = new Float64Array(ZONE_COUNT + CELLS)) {}

  /** Every row is added before the first estimate. */
  add(ra: Float64Array, dec: Float64Array): void {
    for (let i = 0; i < ra.length; i++) {
      const zone = zoneOf(dec[i]);
      this.counts[zone]++;
      this.counts[ZONE_COUNT + Math.floor(zone / ZONES_PER_DEG) * 360 + Math.floor(ra[i])]++;
    }
  }

  estimate(spans: readonly Span[]): number {
    let rows = 0;
    for (const { zone, raMin, raMax } of spans) {
      if (this.counts[zone] === 0) continue;
      const totals = this.totalsOf(Math.floor(zone / ZONES_PER_DEG));
      rows += (this.counts[zone] * (interpolate(totals, raMax) - interpolate(totals, raMin))) / totals[360];
    }
    return rows;
  }

  /** The zone of the row that has this number in key order, from 0. */
  zoneOfRow(ordinal: number): number {
    let zone = 0;
    for (let passed = this.counts[0]; passed <= ordinal && zone < ZONE_COUNT - 1;) passed += this.counts[++zone];
    return zone;
  }

  private totalsOf(band: number): Float64Array {
    let totals = this.totals[band];
    if (!totals) {
      totals = this.totals[band] = new Float64Array(362);
      for (let cell = 0; cell < 360; cell++)
        totals[cell + 1] = totals[cell] + this.counts[ZONE_COUNT + band * 360 + cell];
    }
    return totals;
  }
}

function interpolate(totals: Float64Array, ra: number): number {
  const cell = Math.floor(ra);
  return totals[cell] + (ra - cell) * (totals[cell + 1] - totals[cell]);
}
