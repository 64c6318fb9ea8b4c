import { quoted } from '../../errors.js';
import type { Column } from '../../table/table.js';
import { valueAt, valuesOf } from '../../table/value-at.js';
import type { ColumnVector } from '../../table/vector.js';
import { listed } from './candidates.js';
import type { SourceBatch } from '../source/catalog-source.js';
import type { PositionColumns } from './position-columns.js';

const SPREADSHEET_NUMBER = /^\d([.,]\d+)?E\+0?1[1-9]$/i;
/** A spreadsheet keeps 15 digits of a number, so one of 18 or more ends in three zeros. */
const EIGHTEEN_DIGITS = 10n ** 17n;
/** Fewer rows than this may fall within any range by chance. */
const ENOUGH_ROWS = 10;

/** Why these ids may not be what the catalog's makers gave. `stored` is their column before it was `read` as ids. */
export function idWarning(stored: Column, read: Column, ids: ColumnVector): string | undefined {
  const lost = (id: unknown, how: string): string =>
    `Ids such as ${id} ${how}. Get the file again, with the ids as integers or text.`;
  if (read.type === 'text') {
    const texts = valuesOf(ids) as (string | null)[];
    const matching = (pattern: RegExp): string | undefined =>
      texts.find((id) => id !== null && pattern.test(id)) ?? undefined;
    const ruined = matching(SPREADSHEET_NUMBER);
    if (ruined) return lost(ruined, 'seem to have lost digits in a spreadsheet');
    const pointed = stored.type === 'double' && matching(/^\d+\.0$/);
    return pointed ? `Ids such as ${quoted(pointed)} are kept as written, with their decimals.` : undefined;
  }
  if (stored.type === 'long') {
    for (let row = 0; row < ids.length; row++) {
      const id = valueAt(ids, row) as bigint | null;
      if (id === null || id < EIGHTEEN_DIGITS || id % 1000n !== 0n) return undefined;
    }
    return ids.length > 1 ? lost(valueAt(ids, 0), 'seem to have been rounded by a spreadsheet') : undefined;
  }
  const limit = stored.type === 'float' ? 2n ** 24n : 2n ** 53n;
  const large = (valuesOf(ids) as (bigint | null)[]).find((id) => id !== null && id > limit);
  return large ? lost(large, 'were stored as floating-point numbers, and may have lost digits') : undefined;
}

/** Observing lists call the equinox an epoch, but a plate's epoch may be 1950 too. */
export function epochWarning({ hints }: PositionColumns, { vectors }: SourceBatch): string | undefined {
  const epoch = hints.find(({ key }) => key === 'epoch');
  if (!epoch || !valuesOf(vectors[epoch.index]).some((value) => Number(value) === 1950)) return undefined;
  return `${listed([epoch])} has 1950, but the positions were taken as J2000. If it is their equinox, convert them first.`;
}

/** Watches for plain numbers that were taken as degrees, but lie just as hours or radians would. */
export class UnitWarning {
  private rows = 0;
  private readonly ra = { min: Infinity, max: -Infinity };
  private readonly dec = { min: Infinity, max: -Infinity };

  constructor(private readonly position: PositionColumns) {}

  add({ ra, dec, length }: Pick<SourceBatch, 'ra' | 'dec' | 'length'>): void {
    this.rows += length;
    for (let row = 0; row < length && this.ra.max <= 24; row++) {
      this.ra.min = Math.min(this.ra.min, ra[row]);
      this.ra.max = Math.max(this.ra.max, ra[row]);
      this.dec.min = Math.min(this.dec.min, dec[row]);
      this.dec.max = Math.max(this.dec.max, dec[row]);
    }
  }

  verdict(): string | undefined {
    const { ra, dec, position } = this;
    const { main, factor, split } = position.lon;
    if (main.unit || factor !== 1 || split || position.galactic || main.column.type === 'text') return undefined;
    if (this.rows < ENOUGH_ROWS || ra.max > 24) return undefined;
    const names = listed([main, position.lat.main]);
    // A real field in degrees is seldom so much longer one way than the other, or so exactly within these bounds.
    if (ra.max <= 2 * Math.PI && ra.max - ra.min > Math.PI && Math.max(-dec.min, dec.max) <= Math.PI / 2) {
      return `${names} were taken as degrees, but look like radians. If they are, add " (rad)" to both names.`;
    }
    if (dec.max - dec.min <= 2 * (ra.max - ra.min) || dec.max - dec.min < 24) return undefined;
    return `${listed([main])} was taken as degrees, but never passes 24. If it is in hours, add " (h)" to its name.`;
  }
}
