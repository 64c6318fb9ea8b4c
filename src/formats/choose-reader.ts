import { badInput } from '../errors.js';
import type { InputFile, TableReader } from './file-table.js';
import { decodeText } from './text/decode.js';
import { readBytes } from './text/head.js';
import { readText } from './text/read.js';

const SNIFFED_BYTES = 16_384;
const EXCERPT_LENGTH = 300;
/** Text has a stray control character at most. Of random bytes, one in ten is one. */
const MAX_CONTROL_SHARE = 0.05;

/** What people try that we do not read, by how it begins in Latin-1. */
const FOREIGN: readonly (readonly [start: string, what: string])[] = [
  ['PK\x03\x04', 'a zip archive or a spreadsheet: unpack it, or save it as CSV'],
  ['\xd0\xcf\x11\xe0', 'an Excel workbook: save it as CSV'],
  ['BZh91AY', 'compressed with bzip2: unpack it first'],
  ['\xfd7zXZ', 'compressed with xz: unpack it first'],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd: unpack it first'],
  ['\x89HDF', 'an HDF5 file: save its table as FITS, Parquet or CSV'],
  ['SQLite format 3', 'an SQLite database: write its table out as CSV or Parquet, and import that'],
  ['%PDF-', 'a PDF document, not a table'],
];

/** Tells a file's format by its content, whatever its name. */
export async function chooseReader(file: InputFile): Promise<TableReader> {
  const bytes = await readBytes(file.path, SNIFFED_BYTES);
  const start = bytes.toString('latin1');

  // Each reader is loaded on demand, to keep its libraries out of every other command's start.
  if (start.startsWith('SIMPLE  =')) return (await import('./fits/read.js')).readFits;
  if (/^PAR[1E][^ -~]/.test(start)) return (await import('./parquet/read.js')).readParquet;
  const text = decodeText(bytes).trimStart();
  const isVotable = /<(\w+:)?VOTABLE[\s>]/i.test(text) || (text.startsWith('<?xml') && !/<html/i.test(text));
  if (text.startsWith('<') && isVotable) return (await import('./votable/read.js')).readVotable;

  const foreign = FOREIGN.find(([signature]) => start.startsWith(signature));
  if (foreign) throw badInput(`${file.name} is ${foreign[1]}.`);
  if (start.startsWith('ustar', 257)) throw badInput(`${file.name} is a tar archive: unpack it first.`);
  if (text.startsWith('<') && /<(!doctype html|html|head|body|h1)[\s>]/i.test(text)) {
    const words = text.replace(/<(script|style)[^]*?(<\/\1>|$)|<[^<>]*>/gi, ' ');
    throw badInput(`${file.name} is a web page, not a table. It says: ${excerpt(words)}`);
  }
  if (/^(\[\s*)?\{\s*"/.test(text)) throw badInput(`${file.name} is JSON, not a table. It says: ${excerpt(text)}`);
  const controls = bytes.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length;
  if (controls > Math.max(1, MAX_CONTROL_SHARE * bytes.length)) {
    throw badInput(`${file.name} is not a table in text, FITS, VOTable or Parquet.`);
  }
  return readText;
}

function excerpt(text: string): string {
  return text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, EXCERPT_LENGTH);
}
