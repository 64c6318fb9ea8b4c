import { astropyNotes, withNotes } from '../binary/astropy-meta.js';
import { distinctNames } from '../binary/values.js';
import type { DeclaredFrame, InputFile } from '../file-table.js';
import type { Column } from '../../table/table.js';
import { damaged, type Hdu, requireCount } from './hdus.js';
import type { Header } from './header.js';
import type { TableLayout } from './row-blocks.js';

/** What libraries put beside every TTYPE, which describes nothing. */
const STOCK_COMMENT = /\b(label|name|title)\b.*\b(field|column)\b|^(field|column)\b.{0,12}$/i;
/** Astropy breaks a long line of its YAML over several cards, each this long and then a backslash. */
const ASTROPY_CARD_TEXT = 70;

export function columnNames(file: InputFile, hdu: Hdu): string[] {
  const length = requireCount(file, hdu, 'TFIELDS');
  if (length > 999) throw damaged(file, hdu.index, `TFIELDS is ${length}, and FITS allows 999`);
  return distinctNames(Array.from({ length }, (_, i) => hdu.header.text(`TTYPE${i + 1}`) ?? ''));
}

export function describeColumns({ hdu: { header }, names, fields }: TableLayout): Column[] {
  const astropy = astropyNotes(astropyYaml(header));
  return fields.map(({ type, array }, i) => {
    const card = (...stems: string[]): string | undefined =>
      stems.map((stem) => header.text(`${stem}${i + 1}`)).find(Boolean);
    const comment = header.comment(`TTYPE${i + 1}`);
    return withNotes(
      { name: names[i], type, ...(array && { array }) },
      { unit: card('TUNIT', 'TCUNI'), ucd: card('TUCD', 'TBUCD', 'UCD'), description: card('TCOMM', 'TDESC') },
      astropy.get(names[i]),
      { description: comment && !STOCK_COMMENT.test(comment) ? comment : undefined },
    );
  });
}

/** A column's own cards come first, then its table's, then the primary header's. */
export function declaredFrame({ hdu, names }: TableLayout, primary: Header, column: string): DeclaredFrame | undefined {
  const n = names.indexOf(column) + 1;
  const frames = [
    { system: hdu.header.text(`RADE${n}`), equinox: hdu.header.text(`EQUI${n}`) },
    ...[hdu.header, primary].map((header) => {
      const system = header.text('RADESYS') ?? header.text('RADECSYS');
      // EPOCH is the old name of EQUINOX, but newer files use it for the date of their positions.
      const oldEquinox = !system && header.number('EPOCH') === 1950 ? header.text('EPOCH') : undefined;
      return { system, equinox: header.text('EQUINOX') ?? oldEquinox };
    }),
  ];
  return frames.find(({ system, equinox }) => system ?? equinox);
}

function astropyYaml({ comments }: Header): string {
  const start = comments.indexOf('--BEGIN-ASTROPY-SERIALIZED-COLUMNS--');
  if (start < 0) return '';
  return comments
    .slice(start + 1, comments.indexOf('--END-ASTROPY-SERIALIZED-COLUMNS--'))
    .map((line) => (line.length > ASTROPY_CARD_TEXT ? line.slice(0, ASTROPY_CARD_TEXT) : `${line}\n`))
    .join('');
}
