import { noticeKey, type Notice } from '../../table/notice.js';
import type { Column, ScalarType, Table } from '../../table/table.js';
import { quoteField } from './fields.js';
import { textRows } from './text-rows.js';

const DATATYPES: Record<ScalarType, string> = {
  boolean: 'bool',
  long: 'int64',
  float: 'float32',
  double: 'float64',
  text: 'string',
};

/** Astropy's Enhanced CSV 1.0. */
export async function* writeEcsv(table: Table): AsyncGenerator<Uint8Array> {
  const early = table.notices?.() ?? [];
  const meta = early.map(yamlEntry);
  const header = ['%ECSV 1.0', '---', "delimiter: ','", 'datatype:', ...table.columns.map(describe)];
  if (meta.length > 0) header.push(`meta: {${meta.join(', ')}}`);
  const names = table.columns.map(({ name }) => quoteField(name)).join(',');
  const head = `${header.map((line) => `# ${line}\n`).join('')}${names}\n`;
  yield* textRows(table, head, 'ecsv');
  // What is known only now can be no more than a comment, which a plain reader of CSV may trip on.
  for (const notice of table.notices?.() ?? []) {
    if (notice.count === 0 || early.some(({ code }) => code === notice.code)) continue;
    yield Buffer.from(`# ${yamlEntry(notice)}\n`);
  }
}

function yamlEntry(notice: Notice): string {
  return `${noticeKey(notice)}: ${notice.count ?? yamlText(notice.message)}`;
}

function describe({ name, type, array, unit, ucd, description }: Column): string {
  const subtype = `subtype: '${DATATYPES[type]}[null]'`;
  // Astropy has no lists of strings that vary in length. It is told that they are JSON, and `meta` says what they are.
  const isJson = array && type === 'text';
  const meta = [ucd && `ucd: ${yamlText(ucd)}`, isJson && subtype].filter(Boolean).join(', ');
  const entries = [
    `name: ${yamlText(name)}`,
    unit && `unit: ${yamlText(unit)}`,
    `datatype: ${array ? 'string' : DATATYPES[type]}`,
    array && (isJson ? 'subtype: json' : subtype),
    description && `description: ${yamlText(description)}`,
    meta && `meta: {${meta}}`,
  ];
  return `- {${entries.filter(Boolean).join(', ')}}`;
}

/** JSON's strings are YAML's, but for the characters that YAML forbids or takes as line ends. */
function yamlText(text: string): string {
  return JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028\u2029\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
