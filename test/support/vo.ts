// Asking a gateway through its Virtual Observatory routes.
import { Readable } from 'node:stream';
import type { Column } from '../../src/table/table.js';
import { valueAt } from '../../src/table/value-at.js';
import { readVotableReply } from '../../src/formats/votable/read.js';

export interface Answer {
  status: number;
  text: string;
  columns: readonly Column[];
  rows: any[][];
  overflow: boolean;
  error?: string;
}

export async function readAnswer(response: Response): Promise<Answer> {
  const text = await response.text();
  const table = await readVotableReply(Readable.from([Buffer.from(text)]), { name: 'The reply' });
  const rows = [];
  for await (const { length, vectors } of table.batches) {
    for (let row = 0; row < length; row++) rows.push(vectors.map((vector) => valueAt(vector, row)));
  }
  return { status: response.status, text, columns: table.columns, rows, ...table.status() };
}

/** A form for /tap/sync or /tap/async. `uploads` are VOTables by name. */
export function tapForm(query: string, parameters: object = {}, uploads: Record<string, string> = {}): FormData {
  const form = new FormData();
  for (const [name, value] of Object.entries({ LANG: 'ADQL', QUERY: query, ...parameters })) form.append(name, value);
  for (const [name, table] of Object.entries(uploads)) {
    form.append('UPLOAD', `${name},param:${name}_part`);
    form.append(`${name}_part`, new Blob([table]), 'table.vot');
  }
  return form;
}

export async function tap({ url }: { url: string }, ...form: Parameters<typeof tapForm>): Promise<Answer> {
  return readAnswer(await fetch(`${url}/tap/sync`, { method: 'POST', body: tapForm(...form) }));
}

/** It throws if the answer is an error. */
export async function tapRows(...request: Parameters<typeof tap>): Promise<any[][]> {
  const { rows, error } = await tap(...request);
  if (error) throw new Error(`${error} in ${request[1]}`);
  return rows;
}

/** `types` has each column's VOTable type. */
export function votable(types: Record<string, string>, rows: object[]): string {
  const fields = Object.entries(types).map(
    ([name, type]) => `<FIELD name="${name}" datatype="${type}"${type === 'char' ? ' arraysize="*"' : ''}/>`,
  );
  const cells = (row: any) => Object.keys(types).map((name) => `<TD>${row[name] ?? ''}</TD>`);
  const data = rows.map((row) => `<TR>${cells(row).join('')}</TR>`).join('\n');
  return `<VOTABLE version="1.3" xmlns="http://www.ivoa.net/xml/VOTable/v1.3"><RESOURCE><TABLE>${fields.join('')}<DATA><TABLEDATA>${data}</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>`;
}
