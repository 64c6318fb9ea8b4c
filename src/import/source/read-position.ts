import { joinFields, parseSexagesimal } from '../../formats/text/sexagesimal.js';
import { tidyNumber } from '../../formats/text/spellings.js';
import { normalizeRa } from '../../sphere/angle.js';
import { convertPosition } from '../../sphere/frames.js';
import type { Candidate } from '../columns/candidates.js';
import type { ColumnNumbers } from './column-numbers.js';
import type { Axis, PositionColumns } from '../columns/position-columns.js';
import { DEG_PER_HOUR } from '../columns/units.js';

/** Half the spacing of 32-bit floats near 2 pi, in degrees: by so much can rounding carry radians out of range. */
const FLOAT_RADIAN_SLACK = 1.4e-5;
const J2000 = /^(J?2000(\.0*)?|ICRS|FK5|)$/i;
const OTHER_FRAME = /^(B(1855|1875|1900|1950)(\.0*)?|(eq_)?FK4|galactic|ecliptic)$/i;

/** ICRS degrees. Both are NaN for a row that has no position, or one that is at fault. */
export function readPosition(
  numbers: ColumnNumbers,
  position: PositionColumns,
): { ra: Float64Array; dec: Float64Array } {
  const { lon, lat, galactic, equinox, hints } = position;
  const ra = readAxis(numbers, lon, true);
  const dec = readAxis(numbers, lat, false);
  const slack = lat.factor === 1 ? 0 : FLOAT_RADIAN_SLACK;
  const lonRange =
    lon.factor === DEG_PER_HOUR || (lon.lead === 'h' && lon.main.column.type === 'text')
      ? '-180 to 360 degrees (24 hours)'
      : '-180 to 360 degrees';
  for (let row = 0; row < ra.length; row++) {
    // Nearly every row is already as it will be stored.
    if (!galactic && ra[row] > 0 && ra[row] < 360 && Math.abs(dec[row]) <= 90 && dec[row] !== 0) continue;
    if (ra[row] < -180 - slack || ra[row] > 360 + slack)
      ra[row] = numbers.refuse(lon.main, row, `is outside ${lonRange}`);
    if (Math.abs(dec[row]) > 90 + slack) dec[row] = numbers.refuse(lat.main, row, 'is outside -90 to 90 degrees');
    if (ra[row] !== ra[row] || dec[row] !== dec[row]) {
      ra[row] = dec[row] = NaN;
    } else {
      ra[row] = normalizeRa(ra[row]);
      dec[row] = Math.max(-90, Math.min(90, dec[row])) + 0;
      if (galactic)
        ({ ra: ra[row], dec: dec[row] } = convertPosition({ ra: ra[row], dec: dec[row] }, 'GALACTIC', 'ICRS'));
    }
  }
  if (equinox) refuseOtherFrames(numbers, equinox, (text) => !J2000.test(text), ra, dec);
  for (const hint of hints.filter(({ column }) => column.type === 'text')) {
    refuseOtherFrames(numbers, hint, (text) => OTHER_FRAME.test(text), ra, dec);
  }
  return { ra, dec };
}

function readAxis(numbers: ColumnNumbers, axis: Axis, isLongitude: boolean): Float64Array {
  if (axis.split) return readSplit(numbers, axis, axis.split);
  return numbers.read(axis.main, axis.factor, (text) => {
    const angle = parseSexagesimal(text);
    const lead = angle?.lead ?? axis.lead;
    if (!angle || (lead === 'h' && !isLongitude)) return 'is not a number or a sexagesimal angle';
    if (!lead) return `may be in hours or in ${axis.main.unit}, the column's unit: write it as 1h2m3s or 1d2m3s`;
    return lead === 'h' ? angle.value * DEG_PER_HOUR : angle.value;
  });
}

function readSplit(numbers: ColumnNumbers, { main, factor }: Axis, split: NonNullable<Axis['split']>): Float64Array {
  const minutes = numbers.read(split.minutes);
  const seconds = split.seconds && numbers.read(split.seconds);
  return numbers.read(main).map((first, row) => {
    if (first !== first) return NaN;
    const sign = split.sign ? tidyNumber(numbers.text(split.sign, row)) : '';
    if (!/^[+-]?$/.test(sign)) return numbers.refuse(split.sign!, row, 'is not a sign');
    // Old catalogs leave the last fields blank where a position is rough.
    const fields = [Math.abs(first), minutes[row] || 0, seconds?.[row] || 0];
    const size = joinFields(fields);
    if (size === undefined) return numbers.refuse(main, row, `with ${fields[1]} and ${fields[2]} is not an angle`);
    return (sign === '-' || first < 0 || Object.is(first, -0) ? -size : size) * factor;
  });
}

function refuseOtherFrames(
  numbers: ColumnNumbers,
  from: Candidate,
  isOther: (text: string) => boolean,
  ra: Float64Array,
  dec: Float64Array,
): void {
  for (let row = 0; row < ra.length; row++) {
    if (ra[row] !== ra[row] || !isOther(numbers.text(from, row).trim())) continue;
    ra[row] = dec[row] = numbers.refuse(
      from,
      row,
      'is not J2000, and Skygraph does not convert from B1950 or other equinoxes',
    );
  }
}
