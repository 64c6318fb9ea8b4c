import { badInput, quoted } from '../../errors.js';
import { byKey, type Candidate, flagged, isNumeric, listed } from './candidates.js';
import type { ColumnFlags } from '../source/catalog-source.js';
import { EQUATORIAL, type FrameOf, frameOfColumn, GALACTIC } from './position-frame.js';
import { type SplitColumns, splitOf } from '../source/split-columns.js';
import { columnOption, phrase, type Message, type Notify } from '../../vocabulary.js';
import { angleScale, DEG_PER_HOUR, sexagesimalLead } from './units.js';

/** How to read one coordinate. */
export interface Axis {
  readonly main: Candidate;
  /** Degrees in one unit of a plain number. */
  readonly factor: number;
  /** What the first field of sexagesimal text counts when it does not say. Undefined where that is in doubt. */
  readonly lead?: 'h' | 'd';
  /** Where the angle is split over several columns, of which `main` has the hours or degrees. */
  readonly split?: SplitColumns;
}

export interface PositionColumns {
  readonly lon: Axis;
  readonly lat: Axis;
  readonly galactic: boolean;
  /** A column that gives each row's equinox, as observing lists have. */
  readonly equinox?: Candidate;
  /** Columns that may name each row's frame or equinox, or may mean something else. */
  readonly hints: readonly Candidate[];
}

/** Keys, the likeliest first. We write `ra_icrs` beside an `ra` that is not in degrees, so it must come before. */
const RA_KEYS = (
  'raicrs ra raj2000 ra2000 rightascension rightascensionj2000 alphaj2000 alphawinj2000 ramean objra coordra sra ' +
  'rahms xworld xwinworld alpha α rah'
).split(' ');
const DEC_KEYS = (
  'dec de decl deicrs decicrs dej2000 decj2000 de2000 dec2000 declination declinationj2000 deltaj2000 deltawinj2000 ' +
  'decmean objdec coorddec sdec dedms yworld ywinworld delta δ ded decd'
).split(' ');
const GALACTIC_KEYS = 'glon glong gallon gallong galacticlongitude gall lii l'.split(' ');
const HINT_KEYS = 'epoch frame system coordsys radesys'.split(' ');
const COUNTERPARTS: readonly (readonly [string, ...string[]])[] = [
  ['ra', 'dec', 'de', 'decl'],
  ['rah', 'ded', 'decd'],
  ['alpha', 'delta'],
  ['rightascension', 'declination'],
  ['longitude', 'latitude'],
  ['long', 'lat'],
  ['lon', 'lat'],
  ['l', 'b'],
  ['x', 'y'],
];
/** Names that have `ra` in them but hold an error, a motion or an offset. */
const NOT_A_POSITION = /err|sig|unc|var|std|rms|corr|cos|pm|mu|off|diff|delta|^[de]ra/;
/** Between the ranks of two kinds of evidence: more than names can make up. */
const TIER = 1000;

const RA_AND_DEC = phrase`${columnOption('ra')} and ${columnOption('dec')}`;
const BOTH_COLUMNS = phrase`${columnOption('ra', 'COLUMN')} ${columnOption('dec', 'COLUMN')}`;

export function choosePosition(
  all: readonly Candidate[],
  flags: ColumnFlags,
  frameOf: FrameOf | undefined,
  notify: Notify,
): PositionColumns {
  const [lon, lat] = choosePair(all, flags, frameOf);
  const [frame, latFrame] = [lon, lat].map((each) => frameOfColumn(each, frameOf));
  const foreign = [frame, latFrame].find((each) => each !== EQUATORIAL && each !== GALACTIC);
  if (foreign) {
    throw badInput(
      phrase`${listed([lon, lat])} are ${foreign} coordinates, which Skygraph does not convert. Convert them to ICRS first, or name ICRS, J2000 or galactic columns with ${RA_AND_DEC}.`,
    );
  }
  if (frame !== latFrame || lon === lat) throw badInput(`${listed([lon, lat])} are not the two halves of a position.`);

  const galactic = frame === GALACTIC;
  const unsaid = !galactic && !/2000|icrs/.test(lon.key);
  const position = {
    lon: axisOf(all, lon, !galactic, lon.key === 'rah' && !lat.key.endsWith('h')),
    lat: axisOf(all, lat, false, false),
    galactic,
    equinox: unsaid ? byKey(all, 'equinox') : undefined,
    hints: unsaid ? HINT_KEYS.flatMap((key) => byKey(all, key) ?? []) : [],
  };
  notify(
    `Position: ${describe(position.lon)} and ${describe(position.lat)}${galactic ? ', converted from galactic' : ''}.`,
  );
  const others = all.filter((each) => each !== lon && RA_KEYS.includes(each.key) && partnerOf(all, each));
  if (!flags.ra && others.length > 0) notify(phrase`To use ${listed(others)} instead, give ${RA_AND_DEC}.`);
  return position;
}

function choosePair(all: readonly Candidate[], flags: ColumnFlags, frameOf?: FrameOf): [Candidate, Candidate] {
  const usable = all.filter(({ column }) => !column.array && column.type !== 'boolean');
  const best = (rank: (each: Candidate) => number, axis: string): Candidate | undefined => {
    // B1950 columns are chosen only for want of J2000 ones, and then to be refused by name.
    const ranked = usable.map((each) => ({ each, rank: rank(each) })).filter(({ rank }) => rank < Infinity);
    const equatorial = ranked.filter(({ each }) => frameOfColumn(each, frameOf) === EQUATORIAL);
    const pool = equatorial.length > 0 ? equatorial : ranked;
    const least = Math.min(...pool.map(({ rank }) => rank));
    const tied = pool.filter(({ rank }) => rank === least).map(({ each }) => each);
    if (tied.length <= 1) return tied[0];
    throw badInput(phrase`Any of ${listed(tied)} could be the ${axis}. Choose the position with ${BOTH_COLUMNS}.`);
  };

  const givenLat = flags.dec === undefined ? undefined : flagged(all, 'dec', flags.dec);
  const lon =
    flags.ra === undefined
      ? (usable.find((each) => givenLat && partnerOf(usable, each) === givenLat) ??
        best((each) => longitudeRank(usable, each), 'RA'))
      : flagged(all, 'ra', flags.ra);
  const usual = lon && longitudeRank(usable, lon) < Infinity;
  const lat = givenLat ?? (lon && partnerOf(usable, lon)) ?? (usual ? best(latitudeRank, 'Dec') : undefined);
  if (lon && lat) return [lon, lat];
  throw badInput(
    phrase`No column looks like ${lon ? `the Dec that goes with ${listed([lon])}` : 'an RA'}. ${askForPosition(all)}`,
  );
}

function askForPosition(all: readonly Candidate[]): Message {
  return phrase`Name the position with ${BOTH_COLUMNS}. The columns are ${listed(all)}.`;
}

/** Lower is likelier: by UCD, then by name, then numbers before text. Infinity rules a column out. */
function longitudeRank(all: readonly Candidate[], each: Candidate): number {
  const usual = rankAmong(each, /^pos[._]eq[._]ra(_main)?$/, RA_KEYS);
  if (usual < Infinity && (each.ucd.length > 0 || !/^(alpha|sra)$/.test(each.key) || partnerOf(all, each)))
    return usual;
  const aside = NOT_A_POSITION.test(each.key) || /^(stat|pos\.pm|error)/.test(each.ucd[0]);
  const galactic = rankAmong(each, /^pos[._]gal(actic)?[._]lon$/, GALACTIC_KEYS);
  const rank = /ra|alpha/.test(each.key) && !aside ? 3 * TIER : 4 * TIER + galactic;
  return rank < Infinity && partnerOf(all, each) ? rank : Infinity;
}

function latitudeRank(each: Candidate): number {
  return rankAmong(each, /^pos[._]eq[._]dec(_main)?$/, DEC_KEYS);
}

function rankAmong(each: Candidate, ucd: RegExp, keys: readonly string[]): number {
  const byName = keys.indexOf(each.key);
  const labelled = ucd.test(each.ucd[0]) && !each.ucd.some((word) => /^(stat\.(error|stdev)|arith)/.test(word));
  if (!labelled && byName < 0) return Infinity;
  const tier = !labelled ? 2 : each.ucd.some((word) => word.endsWith('main')) ? 0 : 1;
  // Beside `Dec_deg`, `Dec_arcmin` is only a part of the angle.
  const part = /^(arcmin|arcsec|s|sec)$/.test(each.unit ?? '');
  // VizieR marks the columns that it computed with an underscore.
  const form = Number(part) * 4 + Number(!isNumeric(each)) * 2 + Number(!each.name.startsWith('_'));
  return tier * TIER + (byName < 0 ? keys.length : byName) * 8 + form;
}

/** The latitude that is named as this longitude is: `dec_b` for `ra_b`. */
function partnerOf(all: readonly Candidate[], lon: Candidate): Candidate | undefined {
  const names = COUNTERPARTS.flatMap(([word, ...others]) =>
    [...lon.key.matchAll(new RegExp(word, 'g'))].flatMap(({ index }) =>
      others.map((other) => lon.key.slice(0, index) + other + lon.key.slice(index + word.length)),
    ),
  );
  const keys = new Set(names);
  // The same name may come twice, as with `_RAJ2000` and `RAJ2000`: the partner is the next one, or else the last.
  const found = all.filter((each) => keys.has(each.key) && (each.key !== 'b' || sameCase(each.name, lon.name)));
  const alike = found.filter(
    (each) => isNumeric(each) === isNumeric(lon) && each.name.startsWith('_') === lon.name.startsWith('_'),
  );
  const pool = alike.length > 0 ? alike : found;
  return pool.find((each) => each.index > lon.index) ?? pool.at(-1);
}

/** `B` beside `l` is a magnitude. */
function sameCase(a: string, b: string): boolean {
  return (a === a.toLowerCase()) === (b === b.toLowerCase());
}

function axisOf(all: readonly Candidate[], main: Candidate, isRa: boolean, namedHours: boolean): Axis {
  const split = splitOf(all, main, isRa);
  if (split) return { main, factor: isRa && !/^deg/i.test(main.unit ?? '') ? DEG_PER_HOUR : 1, split };
  if (main.unit === undefined) return { main, factor: namedHours ? DEG_PER_HOUR : 1, lead: isRa ? 'h' : 'd' };

  const written = sexagesimalLead(main.unit);
  if (written) {
    // A Dec is labelled h:m:s often enough, and never is in hours.
    const lead = isRa ? written : 'd';
    if (lead === 'h' && isNumeric(main)) {
      throw badInput(
        `Column ${quoted(main.name)} has the unit ${main.unit} but holds plain numbers: give it deg or h.`,
      );
    }
    return { main, factor: lead === 'h' ? DEG_PER_HOUR : 1, lead };
  }
  const scale = angleScale(main.unit);
  if (!scale || (scale.time && !isRa)) {
    throw badInput(
      phrase`Column ${quoted(main.name)} is in ${quoted(main.unit)}, which is no unit of ${isRa ? 'RA' : 'this coordinate'}. ${askForPosition(all)}`,
    );
  }
  const lead = scale.factor === DEG_PER_HOUR ? 'h' : scale.factor === 1 && !isRa ? 'd' : undefined;
  return { main, factor: scale.factor, lead };
}

function describe({ main, factor, split }: Axis): string {
  if (split) return listed([split.sign, main, split.minutes, split.seconds].filter((each) => each !== undefined));
  const unit = main.unit ?? (!isNumeric(main) ? 'text' : factor === DEG_PER_HOUR ? 'hours' : 'taken as degrees');
  return `${listed([main])} (${unit})`;
}
