import { badInput, quoted } from '../../errors.js';
import { byKey, byUcd, type Candidate, flagged, isNumeric, listed, named } from './candidates.js';
import type { ColumnFlags } from '../source/catalog-source.js';
import { columnOption, phrase, type Message, type Notify } from '../../vocabulary.js';
import type { ScaledColumn } from './error-columns.js';
import type { PositionColumns } from './position-columns.js';
import type { FrameOf } from './position-frame.js';
import { motionScale } from './units.js';

export interface MotionColumns {
  readonly pmra: ScaledColumn;
  readonly pmdec: ScaledColumn;
  /** A column, or the Julian year of all rows. */
  readonly epoch: Candidate | number;
}

const MJD_OF_J2000 = 51_544.5;
const JD_OF_MJD_ZERO = 2_400_000.5;
const DAYS_PER_YEAR = 365.25;
const PMRA_AND_PMDEC = phrase`${columnOption('pmra')} and ${columnOption('pmdec')}`;

/** From a year, a modified Julian date or a Julian date, whose likely ranges do not meet. */
export function julianYear(epoch: number): number | undefined {
  if (epoch >= 1000 && epoch <= 3000) return epoch;
  const mjd = epoch > JD_OF_MJD_ZERO ? epoch - JD_OF_MJD_ZERO : epoch;
  return mjd >= 10_000 && mjd <= 100_000 ? 2000 + (mjd - MJD_OF_J2000) / DAYS_PER_YEAR : undefined;
}

export function chooseMotion(
  all: readonly Candidate[],
  flags: ColumnFlags,
  position: PositionColumns,
  frameOf: FrameOf | undefined,
  notify: Notify,
): MotionColumns | undefined {
  const asked = flags.pmra !== undefined || flags.pmdec !== undefined;
  const pmra = flags.pmra === undefined ? guess(all, 'ra', 'pmracosdec', 'pmra') : flagged(all, 'pmra', flags.pmra);
  const pmdec = flags.pmdec === undefined ? guess(all, 'dec', 'pmdec', 'pmde') : flagged(all, 'pmdec', flags.pmdec);
  const epoch =
    flags.epoch === undefined ? guessEpoch(all, position.lon.main, frameOf) : flaggedEpoch(all, flags.epoch);
  if (!pmra || !pmdec) {
    if (asked) throw badInput(phrase`Give both ${PMRA_AND_PMDEC}.`);
    if (flags.epoch !== undefined)
      notify(phrase`${columnOption('epoch')} has no effect without proper motions: give ${PMRA_AND_PMDEC}.`);
    return undefined;
  }

  const pair = [pmra, pmdec];
  const decline = (why: Message): undefined => {
    if (asked) throw badInput(phrase`The proper motion ${listed(pair)} cannot be used: ${why}.`);
    notify(phrase`The proper motion ${listed(pair)} is not used: ${why}.`);
  };
  const [raScale, decScale] = pair.map(({ unit }) => motionScale(unit ?? 'mas/yr'));
  if (!raScale || !decScale || decScale.time) {
    return decline(`${quoted((raScale ? pmdec : pmra).unit!)} is not an angle a year`);
  }
  if (!asked && !pair.every(isNumeric)) return decline('not every value is a number');
  if (epoch === undefined)
    return decline(phrase`the epoch of the positions is not known; give ${columnOption('epoch', 'YEAR')}`);
  // The name ref_epoch comes with Gaia's conventions, and so with its unit.
  const vouched = asked || flags.epoch !== undefined || (typeof epoch !== 'number' && epoch.key === 'refepoch');
  if (!vouched && pair.some(({ unit }) => !unit)) {
    return decline(phrase`the unit is not given; if it is mas/yr, give ${PMRA_AND_PMDEC}`);
  }

  const told = pair.map((each) => `${listed([each])} (${each.unit ?? 'taken as mas/yr'})`);
  notify(`Proper motion: ${told.join(' and ')}, from epoch ${typeof epoch === 'number' ? epoch : listed([epoch])}.`);
  return { pmra: { from: pmra, ...raScale }, pmdec: { from: pmdec, ...decScale }, epoch };
}

function guess(all: readonly Candidate[], axis: string, ...keys: string[]): Candidate | undefined {
  const labelled = [...byUcd(all, 'pos.pm', `pos.eq.${axis}`), ...byUcd(all, `pos_eq_pm${axis}`)];
  return labelled.length === 1 ? labelled[0] : byKey(all, ...keys);
}

function flaggedEpoch(all: readonly Candidate[], flag: string): Candidate | number {
  if (named(all, flag) || !/^J?[\d.]+$/i.test(flag)) return flagged(all, 'epoch', flag);
  const year = julianYear(Number(flag.replace(/^J/i, '')));
  if (year === undefined)
    throw badInput(phrase`${columnOption('epoch')} must be a column or a year such as 2016.0, not ${quoted(flag)}.`);
  return year;
}

/** What the position column says of itself comes first: VizieR gives one source at several epochs. */
function guessEpoch(all: readonly Candidate[], lon: Candidate, frameOf?: FrameOf): Candidate | number | undefined {
  const year = (text: string | undefined): number | undefined => julianYear(Number(text?.replace(/^[JB]/i, '')));
  const numeric = all.filter(isNumeric);
  return (
    year(/\bEp(?:och)?\s*[=:]?\s*(J?\d{4}(?:\.\d+)?)/i.exec(lon.column.description ?? '')?.[1]) ??
    byKey(numeric, 'refepoch') ??
    year(frameOf?.(lon.name)?.epoch) ??
    byKey(numeric, 'epoch')
  );
}
