import { ARCSEC_PER_DEG, RAD_PER_DEG } from '../../sphere/angle.js';

/** A value times `factor` is in the unit that we work in. */
export interface Scale {
  readonly factor: number;
  /** Hours or seconds of time, which measure RA along the equator rather than on the sky. */
  readonly time: boolean;
}

export const DEG_PER_HOUR = 15;
const MAS_PER_DEG = 1000 * ARCSEC_PER_DEG;

const ANGLES: readonly (readonly [RegExp, number, boolean])[] = [
  [/^((decimal)?deg(ree)?s?|d|°)$/, 1, false],
  [/^rad(ian)?s?$/, 1 / RAD_PER_DEG, false],
  [/^(arc-?min(ute)?s?|amin|['′])$/, 1 / 60, false],
  [/^(arc-?s(ec(ond)?s?)?|asec|["″]|'')$/, 1 / ARCSEC_PER_DEG, false],
  [/^(mas|(m|milli-?)arcsec(ond)?s?)$/, 1 / MAS_PER_DEG, false],
  [/^([uµμ]as|(u|micro-?)arcsec(ond)?s?)$/, 1e-3 / MAS_PER_DEG, false],
  [/^((decimal)?h(ou)?rs?|h|hourangle)$/, DEG_PER_HOUR, true],
  [/^s(ec)?$/, DEG_PER_HOUR / ARCSEC_PER_DEG, true],
  [/^ms$/, DEG_PER_HOUR / MAS_PER_DEG, true],
];

/** To degrees, from an angle in the spelling of FITS, VOUnits, CDS or a person. */
export function angleScale(unit: string): Scale | undefined {
  const multiple = /^(?:10(?:\*\*|\^|(?=[+-]))\(?([+-]?\d+)\)?|(\d+(?:\.\d+)?(?:e[+-]?\d+)?))?[.*]?(.*)$/.exec(
    tidy(unit),
  );
  if (!multiple) return undefined;
  const [, power, number = '1', name] = multiple;
  const angle = ANGLES.find(([pattern]) => pattern.test(name));
  return angle && { factor: angle[1] * Number(power ? `1e${power}` : number), time: angle[2] };
}

export function arcsecScale(unit: string): Scale | undefined {
  const angle = angleScale(unit);
  return angle && { ...angle, factor: rounded(angle.factor * ARCSEC_PER_DEG) };
}

/** To milliarcseconds a year. */
export function motionScale(unit: string): Scale | undefined {
  const text = tidy(unit);
  const match =
    /^(.+?)(?:\/|per|p)(?:(y|yr|year|a|annum)|ha|cy|century)$/.exec(text) ??
    /^(.+?)[.*]?(?:(yr|year|a)|ha|cy)(?:\*\*|\^)?[({]?-1[)}]?$/.exec(text);
  const angle = match && angleScale(match[1]);
  if (!angle) return undefined;
  const years = match[2] ? 1 : 100;
  return { ...angle, factor: rounded((angle.factor * MAS_PER_DEG) / years) };
}

/** What the first field counts, for a unit such as "h:m:s". */
export function sexagesimalLead(unit: string): 'h' | 'd' | undefined {
  return /^"?[+-]?([hd])+:?m+(:?s[s.]*)?"?$/.exec(tidy(unit))?.[1] as 'h' | 'd' | undefined;
}

function tidy(unit: string): string {
  return unit.slice(0, 80).toLowerCase().replace(/\s/g, '');
}

/** Undoes the rounding of the way through degrees, so that arcseconds stay exactly as they are. */
function rounded(factor: number): number {
  return Number(factor.toPrecision(15));
}
