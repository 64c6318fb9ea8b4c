import { badInput, quoted } from '../../errors.js';
import { columnOption, phrase, type Notify } from '../../vocabulary.js';
import { byKey, byUcd, type Candidate, flagged, isNumeric, listed, named } from './candidates.js';
import { arcsecScale, type Scale } from './units.js';

export interface ScaledColumn extends Scale {
  readonly from: Candidate;
}

/** Keys of the errors along two perpendicular axes, or of one error for both, the likeliest first. */
const ERROR_KEYS = (
  'raerror,decerror raerr,decerr eraicrs,edeicrs eraj2000,edej2000 era,ede era,edec sigra,sigdec sigmara,sigmadec ' +
  'errra,errdec rameanerr,decmeanerr coordraerr,coorddecerr errmaj,errmin errhalfmaj,errhalfmin ' +
  'cooerrmaj,cooerrmin cooerrmaja,cooerrmina erraworld,errbworld errawinworld,errbwinworld ' +
  'conf95semimajor,conf95semiminor conf68semimajor,conf68semiminor ' +
  'poserr poserror positionerror epos sigmapos radecerr sigma'
)
  .split(' ')
  .map((keys) => keys.split(','));
const GAIA_KEYS = ['sourceid', 'raerror', 'decerror', 'refepoch'];
const SIGMA = columnOption('sigma');

/** One or two columns scaled to arcseconds, or the arcseconds that all rows share. */
export function chooseSigma(
  all: readonly Candidate[],
  flag: string | undefined,
  notify: Notify,
): ScaledColumn[] | number | undefined {
  if (flag !== undefined && !named(all, flag) && /^[\d.e+-]+$/i.test(flag) && /\d/.test(flag)) {
    const arcsec = Number(flag);
    if (!(arcsec > 0 && arcsec < Infinity)) {
      throw badInput(phrase`${SIGMA} must be a column or a positive number of arcseconds, not ${quoted(flag)}.`);
    }
    notify(`Position error: ${arcsec} arcsec for every row.`);
    return arcsec;
  }
  const gaia = GAIA_KEYS.every((key) => byKey(all, key));
  const chosen = flag === undefined ? guessErrors(all, gaia, notify) : flaggedErrors(all, flag);
  if (!chosen) return undefined;

  const parts = chosen.map((from) => ({ from, unit: from.unit ?? (flag === undefined ? 'mas' : 'arcsec') }));
  const scaled = parts.map(({ from, unit }) => {
    const scale = arcsecScale(unit);
    if (!scale)
      throw badInput(phrase`${SIGMA}: column ${quoted(from.name)} is in ${quoted(unit)}, which is not an angle.`);
    return { from, ...scale, factor: scale.factor / sigmasIn(from) };
  });
  const told = parts.map(({ from, unit }) => `${listed([from])} (${from.unit ?? `taken as ${unit}`})`);
  const how = sigmasIn(chosen[0]) === 1 ? '' : ', scaled to one sigma';
  notify(`Position error: ${told.length > 1 ? 'the root mean square of ' : ''}${told.join(' and ')}${how}.`);
  if (gaia && flag !== undefined && chosen.some(({ key, unit }) => !unit && GAIA_KEYS.includes(key))) {
    notify(phrase`Gaia gives these errors in mas, not arcsec. Leave out ${SIGMA} to have them read so.`);
  }
  return scaled;
}

function flaggedErrors(all: readonly Candidate[], flag: string): Candidate[] {
  const names = named(all, flag) || flag.split(',').length !== 2 ? [flag] : flag.split(',');
  return names.map((name) => flagged(all, 'sigma', name));
}

function guessErrors(all: readonly Candidate[], gaia: boolean, notify: Notify): Candidate[] | undefined {
  const ofPosition = all.filter(({ ucd }) => !ucd.includes('pos.pm'));
  const only = (found: Candidate[]): Candidate | undefined => (found.length === 1 ? found[0] : undefined);
  const guesses = [
    ['pos.eq.ra', 'pos.eq.dec'].map((axis) => only(byUcd(ofPosition, 'stat.error', axis))),
    ['smajaxis', 'sminaxis'].map((axis) => only(byUcd(ofPosition, `phys.angsize.${axis}`, 'pos.errorellipse'))),
    ...ERROR_KEYS.map((keys) => keys.map((key) => byKey(all, key))),
    [only(byUcd(ofPosition, 'stat.error', 'pos.eq'))],
  ].filter((guess): guess is Candidate[] => guess.every((each) => each !== undefined));

  const obstacle = (each: Candidate): string | undefined => {
    if (!isNumeric(each)) return 'not every value is a number';
    if (!each.unit) return gaia && GAIA_KEYS.includes(each.key) ? undefined : 'the unit is not given';
    if (!arcsecScale(each.unit)) return `${quoted(each.unit)} is not an angle`;
    const level = /\b(90|95|99)(\.\d+)? ?(%|per ?cent)|\b[23][ -]?sigma/i.exec(each.column.description ?? '');
    return level && sigmasIn(each) === 1 ? `it is given at ${level[0]}, not one sigma` : undefined;
  };
  const usable = guesses.find((guess) => !guess.some(obstacle));
  if (usable || guesses.length === 0) return usable;
  const names = guesses[0].map(({ name }) => name).join(',');
  const doubt = `${listed(guesses[0])} may be the position error, but ${guesses[0].map(obstacle).find(Boolean)}`;
  notify(
    phrase`${doubt}, so none is used. If it is one sigma in arcseconds, give ${columnOption('sigma', quoted(names))}.`,
  );
  return undefined;
}

/** The radius, in sigmas, of the contour that a name such as Conf_95_SemiMajor gives of a Gaussian on the sky. */
function sigmasIn({ key }: Candidate): number {
  const percent = /^conf(68|95)semi/.exec(key)?.[1];
  return percent ? Math.sqrt(-2 * Math.log(1 - Number(percent) / 100)) : 1;
}
