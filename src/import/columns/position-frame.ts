import type { DeclaredFrame } from '../../formats/file-table.js';
import type { Candidate } from './candidates.js';

export type FrameOf = (column: string) => DeclaredFrame | undefined;

export const EQUATORIAL = 'ICRS';
export const GALACTIC = 'galactic';

const OLD_EQUINOX = /(?<!\d)(1855|1875|1900|1925|1950|1975)(?!\d)/;

/**
 * `EQUATORIAL`, `GALACTIC`, or the name of a frame that we do not convert. What a column says of itself counts for
 * more than what the file declares, which may be meant for other columns.
 */
export function frameOfColumn({ name, key, ucd, column }: Candidate, frameOf?: FrameOf): string {
  if (/^(glon|glat|gal(actic)?(l|b|lon|lat)|lii$|bii$|l$|b$)/.test(key) || /^pos[._]gal/.test(ucd[0])) return GALACTIC;
  if (/^(elon|elat|ecl(iptic)?(lon|lat)|(ra|dec?)ecl(iptic)?$)/.test(key) || /^pos[._]ec/.test(ucd[0]))
    return 'ecliptic';
  if (/^sg(l|b|lon|lat)$/.test(key) || /^pos[._](supergal|sg)/.test(ucd[0])) return 'supergalactic';
  if (/2000|icrs/.test(key)) return EQUATORIAL;
  const year = OLD_EQUINOX.exec(key)?.[1] ?? (/fk4|^(ra|dec?)b?50$/.test(key) ? '1950' : undefined);
  if (year) return `B${year}`;

  const description = (column.description ?? '').replace(/ep(och)?\W*[JB]?\d+/gi, '');
  if (/2000|ICRS|FK5/.test(description)) return EQUATORIAL;
  const described = OLD_EQUINOX.exec(description)?.[1] ?? (/FK4/.test(description) ? '1950' : undefined);
  if (described) return `B${described}`;
  return declaredFrame(frameOf?.(name) ?? {}, /^(ra|de)/.test(key) || /^pos[._]eq/.test(ucd[0]));
}

function declaredFrame({ system = '', equinox = '' }: DeclaredFrame, namedEquatorial: boolean): string {
  if (/icrs/i.test(system)) return EQUATORIAL;
  if (/galactic|ecl/i.test(system)) {
    if (namedEquatorial) return EQUATORIAL;
    return /^galactic/i.test(system) ? GALACTIC : system;
  }
  const year = Number(/\d{4}(\.\d+)?/.exec(equinox)?.[0]);
  if (/fk4/i.test(system)) return `FK4 B${year && year !== 2000 ? year : 1950}`;
  if (!year || year === 2000) return EQUATORIAL;
  // FITS takes an equinox before 1984 to be Besselian.
  return `${year < 1984 && !/fk5/i.test(system) ? 'B' : 'J'}${year}`;
}
