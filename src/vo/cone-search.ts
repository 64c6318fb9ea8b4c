// Simple Cone Search 1.03.
import { allColumns } from '../catalog/columns.js';
import { badInput, limitExceeded } from '../errors.js';
import type { Session } from '../federation/session.js';
import type { Batch } from '../table/table.js';
import { coneTable } from '../gateway/search.js';
import type { VoColumn } from '../adql/language/checked.js';
import type { Parameters } from './parameters.js';
import { catalogTable } from '../adql/engine/tables.js';
import { convertVector } from '../table/convert-vector.js';
import { limitTable, type VoResult, writeResult } from './result.js';

export async function coneSearch(name: string, parameters: Parameters, session: Session): Promise<VoResult> {
  const catalog = await session.catalog(name);
  const [ra, dec, radius] = ['RA', 'DEC', 'SR'].map((parameter) => parameters.degrees(parameter));
  if (Math.abs(dec) > 90) throw badInput(`DEC must be from -90 to 90 degrees, not ${dec}.`);
  if (radius < 0) throw badInput(`SR must be 0 or more degrees, not ${radius}.`);
  const verbosity = parameters.wholeNumber('VERB') ?? 2;
  if (verbosity > 3) throw badInput(`VERB must be 1, 2 or 3, not ${verbosity}.`);

  const { key } = catalog.shape;
  const wanted = verbosity <= 1 ? [key.id, key.ra, key.dec] : allColumns(catalog);
  const described = catalogTable(catalog).columns;
  const columns = wanted.map((index): VoColumn => {
    if (index === key.id) return { ...described[index], type: 'text', datatype: 'char', ucd: 'ID_MAIN' };
    if (index === key.ra) return { ...described[index], type: 'double', ucd: 'POS_EQ_RA_MAIN' };
    return index === key.dec ? { ...described[index], type: 'double', ucd: 'POS_EQ_DEC_MAIN' } : described[index];
  });
  const rows = coneTable(session, catalog, { ra, dec, radius }, wanted);
  async function* batches(): AsyncGenerator<Batch> {
    for await (const { length, vectors } of rows.batches) {
      yield {
        length,
        vectors: vectors.map((own, k) => (wanted[k] === key.id ? convertVector(own, 'text') : own)),
      };
    }
  }

  // Clients of this protocol cannot see an overflow, so rows are cut only where the caller asked for that.
  const { maxFirst, maxScratchBytes } = session.gateway.limits;
  const maxrec = parameters.wholeNumber('MAXREC') ?? Infinity;
  const tooMany = `The cone holds more than ${maxFirst} rows. Use a smaller SR, a MAXREC of at most ${maxFirst}, or an asynchronous TAP query.`;
  const limits = {
    rows: Math.min(maxrec, maxFirst),
    tooManyRows: maxrec > maxFirst ? limitExceeded(tooMany) : undefined,
    bytes: maxScratchBytes,
  };
  const table = session.withNotices(limitTable({ columns, batches: batches() }, limits));
  return writeResult(table, { format: 'votable', mediaType: 'text/xml' });
}
