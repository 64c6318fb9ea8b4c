import { badInput, quoted } from '../../errors.js';
import type { Batch } from '../../table/table.js';
import { valueAt } from '../../table/value-at.js';
import { ARCSEC_PER_DEG } from '../../sphere/angle.js';
import { byKey, byUcd, type Candidate, flagged, listed } from '../columns/candidates.js';
import { guessId } from '../columns/id-column.js';
import { angleScale } from '../columns/units.js';
import { columnOption, option, phrase, type Notify } from '../../vocabulary.js';

/** How to read a table as regions. What is left out is looked for. */
export interface RegionFlags {
  readonly id?: string;
  /** A column of STC-S. */
  readonly region?: string;
  readonly ra?: string;
  readonly dec?: string;
  /** A column, or a number of arcseconds. */
  readonly radius?: string;
  /** The rows are the corners of a polygon, or of one for each run of equal ids. */
  readonly corners?: boolean;
}

/** A number of degrees for every row, or a column with the degrees in its unit. */
type Radius = number | { readonly from: Candidate; readonly factor: number };

const STCS = /^\s*(circle|polygon|box|ellipse|position(interval)?|convex|union|intersection|difference|not)\b.*\d/is;

export function chooseName(all: readonly Candidate[], { id, corners }: RegionFlags): Candidate | undefined {
  if (id !== undefined) return flagged(all, 'id', id);
  return corners ? byKey(all, 'poly', 'polygon') : (byKey(all, 'name', 'obspublisherdid', 'obsid') ?? guessId(all));
}

/** ObsCore's `s_region`, or else the column that holds STC-S in the first rows. */
export function chooseShape(all: readonly Candidate[], flags: RegionFlags, first: Batch): Candidate | undefined {
  if (flags.region !== undefined) return flagged(all, 'region', flags.region);
  if (flags.radius !== undefined || flags.corners) return undefined;
  const standard = all.find(({ key }) => key === 'sregion');
  if (standard) return standard;
  const found = all.filter(({ column, index }) => {
    if (column.type !== 'text' || column.array) return false;
    for (let row = 0; row < first.length; row++) {
      const value = valueAt(first.vectors[index], row);
      if (value) return STCS.test(String(value));
    }
    return false;
  });
  if (found.length > 1)
    throw badInput(phrase`Each of ${listed(found)} holds STC-S. Choose one with ${columnOption('region', 'COLUMN')}.`);
  return found[0];
}

/** A table with no names for its columns is taken to begin with RA and Dec, and to hold circles if it has three. */
export function withBareColumns(all: readonly Candidate[], flags: RegionFlags): RegionFlags {
  if (!all.every(({ name, index }) => name === `col${index + 1}`)) return flags;
  const circles = all.length === 3 && all[2].column.type === 'double' && !flags.corners;
  if (!circles && all.length > 2 && !flags.corners) return flags;
  const radius = flags.radius ?? (circles ? 'col3' : undefined);
  return { ...flags, ra: flags.ra ?? 'col1', dec: flags.dec ?? 'col2', radius };
}

export function chooseRadius(all: readonly Candidate[], flags: RegionFlags, notify: Notify): Radius {
  const given = flags.radius;
  if (given !== undefined && /^[\d.]+(e[-+]?\d+)?$/i.test(given) && Number.isFinite(Number(given))) {
    return Number(given) / ARCSEC_PER_DEG;
  }
  // `r` alone is more often a magnitude, so it counts only with the unit of an angle.
  const from =
    given !== undefined
      ? flagged(all, 'radius', given)
      : (byKey(all, 'radius', 'rad', 'sr', 'radiusdeg', 'radiusarcmin', 'radiusarcsec') ??
        byUcd(all, 'phys.size.radius')[0] ??
        all.find(({ key, unit }) => key === 'r' && unit !== undefined && angleScale(unit)));
  if (!from) {
    const name = phrase`Name one with ${columnOption('region', 'COLUMN')} or ${columnOption('radius', 'COLUMN')}`;
    const corners = phrase`give ${option('corners', true)} if the rows are the corners of a polygon`;
    throw badInput(
      phrase`No column holds STC-S or looks like a radius. ${name}, or ${corners}. The columns are ${listed(all)}.`,
    );
  }
  const unit = from.unit ?? /arc(min|sec)$/.exec(from.key)?.[0];
  const scale = angleScale(unit ?? 'deg');
  if (!scale || scale.time) throw badInput(`The radius ${listed([from])} is in ${quoted(unit!)}, which is no angle.`);
  notify(
    unit
      ? `Radius: ${listed([from])}, in ${unit}.`
      : `Radius: ${listed([from])}, taken as degrees. For another unit, name the column as in "radius (arcsec)".`,
  );
  return { from, factor: scale.factor };
}
