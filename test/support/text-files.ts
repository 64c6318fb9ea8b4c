import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import type { ColumnFlags } from '../../src/import/source/catalog-source.js';
import { openSource } from '../../src/import/source/open-source.js';
import { openTable } from '../../src/formats/open-table.js';
import { valueAt, valuesOf } from '../../src/table/value-at.js';
import { asCommand } from './words.js';

type Content = string | Buffer;

/** Reads contents as files named a, b, c... in a directory of their own, which messages are given without. */
export function fileReaders() {
  const root = mkdtempSync(join(tmpdir(), 'skygraph-test-'));
  afterAll(() => rmSync(root, { recursive: true }));

  async function withFiles<T>(
    contents: Content | Content[],
    use: (paths: string[], tell: any, at: string) => Promise<T>,
  ) {
    const directory = mkdtempSync(join(root, 'case-'));
    const paths = [contents].flat().map((content, k) => {
      const path = join(directory, String.fromCharCode(97 + k));
      writeFileSync(path, content);
      return path;
    });
    const notices: string[] = [];
    const local = (message: any) => asCommand(message).replaceAll(`${directory}/`, '');
    try {
      return {
        ...(await use(paths, (message: string) => notices.push(local(message)), directory)),
        notices,
        directory,
      };
    } catch (error: any) {
      error.message = local(error.wording ?? error.message);
      throw error;
    }
  }

  const readTable = (contents: Content | Content[]) =>
    withFiles(contents, async (paths, warn) => {
      const table = await openTable(paths, { warn });
      const found = { columns: table.columns, rows: [] as any[][], places: [] as number[], faults: [] as any[] };
      try {
        for await (const { vectors, length, places, faults } of table.batches) {
          for (let row = 0; row < length; row++) found.rows.push(vectors.map((vector) => valueAt(vector, row)));
          found.places.push(...places);
          found.faults.push(...faults.map(({ row, ...fault }) => ({ line: places[row], ...fault })));
        }
      } finally {
        await table.close();
      }
      return { ...found, names: table.columns.map(({ name }) => name), types: table.columns.map(({ type }) => type) };
    });

  const readCatalog = (
    contents: Content | Content[],
    flags: ColumnFlags = {},
    skipBadRows = false,
    side = 'side.csv',
  ) =>
    withFiles(contents, async (paths, notify, directory) => {
      const source = await openSource(paths, { flags, skipBadRows, rejectedRowsFile: join(directory, side), notify });
      const id = source.columns.findIndex(({ name }) => name === source.roles.id);
      const arrays = { ra: [], dec: [], sigmaArcsec: [], pmra: [], pmdec: [], epoch: [], numbers: [] } as Record<
        string,
        any[]
      >;
      const ids: unknown[] = [];
      try {
        for await (const batch of source.batches) {
          for (const key in arrays) arrays[key].push(...((batch as any)[key] ?? []));
          if (id >= 0) ids.push(...valuesOf(batch.vectors[id]));
        }
      } finally {
        await source.close();
      }
      return { ...arrays, ids, roles: source.roles, columns: source.columns } as any;
    });

  return { readTable, readCatalog };
}

export const ECSV = `# %ECSV 1.0
# ---
# datatype:
# - {name: name, datatype: string, meta: !!omap [{ucd: meta.id;meta.main}]}
# - {name: x, unit: rad, datatype: float64, description: 'Along: the equator', meta: {ucd: pos.eq.ra}}
# - {name: y, unit: rad, datatype: float32, meta: {ucd: pos.eq.dec}}
# - {name: seen, datatype: bool}
# - {name: visits, datatype: string, subtype: 'int64[null]'}
# meta: !!omap
# - {when: !astropy.time.Time {jd1: 1}}
# schema: astropy-2.0
name x y seen visits
"a b" 1.5 -0.25 True [9007199254740993,null]
NA 3.0 nan "" []
`;

export const IPAC = String.raw`\fixlen = T
\RowsRetrieved = 2
\EQUINOX = 'J2000'
\ ra (deg)
\ ___ right ascension
|   name|      ra|     dec|  n|
|   char|  double|       d|  i|
|       |     deg|     deg|   |
|   null|    null|    -999|-99|
  a b     10.5000 -20.2500   3 
    null 200.0000 -999.000 -99 
`;

export const MRT = `Title: Some stars
================================================================================
Byte-by-byte Description of file: table1.txt
--------------------------------------------------------------------------------
   Bytes Format Units  Label  Explanations
--------------------------------------------------------------------------------
   1-  3 A3     ---    Name   Star
   5-  6 I2     h      RAh    Hour (J2000)
   8-  9 I2     min    RAm    Minute (J2000)
  11- 14 F4.1   s      RAs    Second (J2000)
      16 A1     ---    DE-    Sign
  17- 18 I2     deg    DEd    Degree (J2000)
  20- 21 I2     arcmin DEm    Arcminute
  23- 24 I2     arcsec DEs    Arcsecond
  26- 30 F5.2   mag    V      [0/20]?=99.99 Visual
                              magnitude (1)
--------------------------------------------------------------------------------
Note (1): Johnson.
--------------------------------------------------------------------------------
a 1 01 30 00.0 -00 30 00 12.50
b 2 23 00 36.0 +45 00 36 99.99
`;

export const VIZIER = `#
#   VizieR Astronomical Server
#INFO\tvotable-version=1.99+ (14-Oct-2013)\t
#Coosys\tJ2000:\teq_FK5 J2000
#Table\tI_1_main:
#Column\tRAJ2000\t(a10)\tRight ascension\t[ucd=pos.eq.ra;meta.main]
#Column\tDEJ2000\t(a9)\tDeclination\t[ucd=pos.eq.dec;meta.main]
#Column\tFlag\t(a1)\tA code\t[ucd=meta.code]
#Column\tVmag\t(F5.2)\tMagnitude\t[ucd=phot.mag]

RAJ2000\tDEJ2000\tFlag\tVmag
"h:m:s"\t"d:m:s"\t \tmag
----------\t---------\t-\t-----
01 30 00.0\t-00 30 00\t1\t 7.25
23 00 36.0\t+45 00 36\t2\t     

#END#
`;

export const SEXTRACTOR = `#   1 NUMBER          Running object number
#   2 FLUX_APER       Flux in apertures     [count]
#   4 ALPHA_J2000     Right ascension       [deg]
#   5 DELTA_J2000     Declination           [deg]
     1   10.5   11.5   150.25  +2.5
     2   20.5   21.5   150.75  -2.5
`;
