import { badInput, quoted } from '../../errors.js';
import type { DeclaredFrame, ReadOptions } from '../file-table.js';
import type { ScalarType } from '../../table/table.js';
import { lazyPackage } from '../../lazy-package.js';
import { splitSample } from './find-header.js';
import type { Head } from './head.js';
import type { Layout, TextColumn } from './layout.js';

const COORDINATE_UCDS = new Map([
  ['ra', 'pos.eq.ra'],
  ['dec', 'pos.eq.dec'],
  ['l', 'pos.galactic.lon'],
  ['b', 'pos.galactic.lat'],
]);

/** Astropy's Enhanced CSV: a YAML header in comments, then a line of names and the rows. */
export function ecsvLayout(head: Head, { warn }: ReadOptions): Layout | undefined {
  const { lines, name } = head;
  if (!/^#\s*%ECSV/.test(lines.find(({ text }) => text.trim() !== '')?.text ?? '')) return undefined;
  const end = lines.findIndex(({ text }) => !text.startsWith('#') && text.trim() !== '');
  if (end < 0) throw badInput(`${name} is truncated: no column names follow its ECSV header.`);
  const header = readYaml(head, end);

  const meta = entriesOf(header.get('meta'));
  const status = textOf(meta.get('QUERY_STATUS'));
  if (status === 'ERROR') throw badInput(`${name} is an archive's error reply: ${textOf(meta.get('ERROR')) ?? status}`);
  if (status === 'OVERFLOW') warn(`${name}: the archive cut its reply short (OVERFLOW), so rows are missing.`);

  const separator = textOf(header.get('delimiter')) ?? ' ';
  const declared = header.get('datatype');
  if (!/^[ ,\t;|]$/.test(separator)) throw badInput(`${name}: ${quoted(separator)} is no ECSV delimiter.`);
  if (!Array.isArray(declared)) throw badInput(`${name}: the ECSV header has no list of columns under "datatype".`);
  const columns = declared.map((entry) => columnOf(entriesOf(entry))).map((column) => asCoordinate(meta, column));
  const [names] = splitSample(head, end, separator, 1);
  const differs = columns.findIndex(
    (column, field) => column.name.trim().toLowerCase() !== names?.cells[field]?.toLowerCase(),
  );
  if (differs >= 0 || names?.cells.length !== columns.length) {
    const expected =
      differs >= 0 ? `column ${differs + 1} to be ${quoted(columns[differs].name)}` : `${columns.length} names`;
    throw badInput(`${name}, line ${end + 1}: by the ECSV header, expected ${expected}.`);
  }
  const frameOf = (column: string): DeclaredFrame | undefined => serializedFrame(meta, column);
  return { columns, separator, start: head.after(names.last), frameOf };
}

function readYaml({ lines, name }: Head, end: number): Map<unknown, unknown> {
  // Blanking what is not YAML keeps the parser's line numbers true.
  const yaml = lines.slice(0, end).map(({ text }) => (/^#(#|\s*%ECSV)/.test(text) ? '' : text.replace(/^# ?/, '')));
  try {
    return entriesOf(
      lazyPackage('yaml').parse(yaml.join('\n'), {
        mapAsMap: true,
        logLevel: 'error',
        schema: 'failsafe',
        resolveKnownTags: false,
      }),
    );
  } catch (error) {
    throw badInput(`${name}: the ECSV header is not valid YAML: ${(error as Error).message.split(':\n')[0]}.`);
  }
}

/** Of a mapping, or of the list of one-entry mappings by which YAML keeps their order. */
function entriesOf(node: unknown): Map<unknown, unknown> {
  const maps = Array.isArray(node) ? node : [node];
  return new Map(maps.flatMap((map) => (map instanceof Map ? [...map] : [])));
}

function textOf(node: unknown): string | undefined {
  return typeof node === 'string' && node !== '' && node !== 'null' ? node : undefined;
}

function columnOf(entry: Map<unknown, unknown>): TextColumn {
  const unit = textOf(entry.get('unit'));
  const meta = entriesOf(entry.get('meta'));
  const ucd = textOf(meta.get('ucd'));
  const description = textOf(entry.get('description'));
  const element = /^(\w+)\[/.exec(textOf(meta.get('subtype') ?? entry.get('subtype')) ?? '')?.[1];
  return {
    name: String(entry.get('name') ?? ''),
    type: typeOf(element ?? textOf(entry.get('datatype')) ?? ''),
    ...(element && { array: true }),
    ...(unit && { unit }),
    ...(ucd && { ucd }),
    ...(description && { description }),
  };
}

function typeOf(datatype: string): ScalarType {
  if (/^(u?int\d*|long|short)$/.test(datatype)) return 'long';
  if (/^float(16|32)$/.test(datatype)) return 'float';
  if (/^(float\d*|double)$/.test(datatype)) return 'double';
  return /^bool(ean)?$/.test(datatype) ? 'boolean' : 'text';
}

/** A SkyCoord `c` is saved as the columns `c.ra` and `c.dec`, with its frame in the table's metadata. */
function skyCoordOf(meta: Map<unknown, unknown>, column: string): Map<unknown, unknown> {
  return entriesOf(entriesOf(meta.get('__serialized_columns__')).get(column.replace(/\.\w+$/, '')));
}

/** After a change of frame, astropy leaves the notes of the old RA on both halves of a SkyCoord. */
function asCoordinate(meta: Map<unknown, unknown>, column: TextColumn): TextColumn {
  const frame = textOf(skyCoordOf(meta, column.name).get('frame'));
  if (!frame || !column.name.includes('.')) return column;
  return { ...column, ucd: COORDINATE_UCDS.get(column.name.split('.').at(-1)!), description: undefined };
}

function serializedFrame(meta: Map<unknown, unknown>, column: string): DeclaredFrame {
  const coordinate = skyCoordOf(meta, column);
  const equinox = coordinate.get('equinox') ?? meta.get('EQUINOX');
  return {
    system: textOf(coordinate.get('frame') ?? meta.get('RADESYS')),
    equinox: textOf(equinox) ?? textOf(entriesOf(equinox).get('value')) ?? yearOf(entriesOf(equinox)),
  };
}

function yearOf(time: Map<unknown, unknown>): string | undefined {
  const julianDate = Number(time.get('jd1')) + Number(time.get('jd2'));
  return julianDate ? String(Math.round(2000 + (julianDate - 2_451_545) / 365.25)) : undefined;
}
