import { badInput, limitExceeded, quoted } from '../../errors.js';
import type { Batch } from '../../table/table.js';
import type { VotableField } from '../../formats/votable/field.js';
import { readVotableReply } from '../../formats/votable/read.js';
import { MAX_COLUMNS } from '../../adql/language/check-select.js';
import { isGeometry, type VoColumn } from '../../adql/language/checked.js';
import { UPLOAD_SCHEMA } from '../../adql/language/table-names.js';
import type { Parameters } from '../parameters.js';
import type { MemoryTable } from '../../adql/engine/tables.js';
import { votableBytes } from './upload-bytes.js';

const INLINE = 'param:';

/** The tables that UPLOAD names. Together they may have `maxRows`. */
export async function readUploads(parameters: Parameters, maxRows: number): Promise<MemoryTable[]> {
  const tables: MemoryTable[] = [];
  let rows = 0;
  for (const { name, bytes } of uploadsOf(parameters)) {
    const what = `The upload ${quoted(name)}`;
    const table = await readVotableReply(votableBytes(what, bytes), { name: what });
    const batches: Batch[] = [];
    const before = rows;
    for await (const { length, vectors, faults, places } of table.batches) {
      if (faults.length > 0) {
        const [{ row, column, message }] = faults;
        throw badInput(
          `${what}, row ${places[row]}${column === undefined ? '' : `, column ${quoted(column)}`}: ${message}`,
        );
      }
      rows += length;
      if (rows > maxRows) throw limitExceeded(`Uploads may have ${maxRows} rows in all. Send the table in parts.`);
      batches.push({ length, vectors });
    }
    const columns = table.fields.map(uploadedColumn);
    if (table.status().error) throw badInput(`${what} is an archive's error reply.`);
    if (columns.length === 0) throw badInput(`${what} is a VOTable with no table in it.`);
    if (columns.length > MAX_COLUMNS) throw limitExceeded(`${what} has more than ${MAX_COLUMNS} columns.`);
    tables.push({ kind: 'memory', schema: UPLOAD_SCHEMA, name, columns, rowCount: rows - before, batches });
  }
  return tables;
}

/** A column goes back as it came, where a result can declare it so. */
function uploadedColumn({ column, datatype, xtype, items, varies }: VotableField): VoColumn {
  if (!column.array) {
    const narrower = column.type === 'long' || column.type === 'text';
    return { ...column, datatype: narrower ? datatype : undefined, xtype: isGeometry(xtype ?? '') ? undefined : xtype };
  }
  const isReal = column.type === 'double' || column.type === 'float';
  const isShape = isReal && !varies && xtype === (items === 2 ? 'point' : items === 3 ? 'circle' : null);
  return isShape ? { ...column, xtype } : column;
}

/** UPLOAD = name "," address { ";" name "," address } */
export function uploadSpecs(parameters: Parameters): { name: string; address: string }[] {
  const specs = new Set(parameters.all('UPLOAD').flatMap((value) => value.split(';').map((spec) => spec.trim())));
  specs.delete('');
  const taken = { names: new Set<string>(), addresses: new Set<string>() };
  return [...specs].map((spec) => {
    const [, name, given] = /^([A-Za-z]\w*)\s*,\s*(.+)$/s.exec(spec) ?? [];
    if (!name)
      throw badInput(`UPLOAD must be name,param:part, with a name of letters, digits and _, not ${quoted(spec)}.`);
    const address = given.replace(/^param:/i, INLINE);
    if (taken.names.has(name.toLowerCase()) || taken.addresses.has(address)) {
      throw badInput(`UPLOAD ${quoted(spec)} repeats the name or the table of another.`);
    }
    taken.names.add(name.toLowerCase());
    taken.addresses.add(address);
    return { name, address };
  });
}

function uploadsOf(parameters: Parameters): { name: string; bytes: Uint8Array }[] {
  return uploadSpecs(parameters).map(({ name, address }) => {
    const part = address.startsWith(INLINE) ? address.slice(INLINE.length) : undefined;
    const bytes = parameters.files.get(part ?? address);
    if (bytes) return { name, bytes };
    throw badInput(
      part === undefined
        ? `UPLOAD from a URL is not supported, unless it is the result of one of this service's own jobs: it fetches no address that a request gives. Send ${quoted(name)} inline, as ${name},param:part.`
        : `UPLOAD ${quoted(name)}: the request has no file called ${quoted(part)}.`,
    );
  });
}
