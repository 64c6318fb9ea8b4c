import { quoted } from '../../errors.js';
import { rowNumbers } from '../binary/values.js';
import type { Fault, FileBatch } from '../file-table.js';
import { vectorBuilder, type VectorBuilder } from '../../table/build-vector.js';
import type { Value } from '../../table/table.js';
import { cellParser } from './cell-text.js';
import type { VotableField } from './field.js';

/** The rows of a table that have been read and not yet taken. */
export class Rows {
  /** Those taken included. */
  count = 0;
  waiting = 0;
  private builders: VectorBuilder[];
  private faults: Fault[] = [];
  private readonly parsers: ReturnType<typeof cellParser>[];

  constructor(readonly fields: readonly VotableField[]) {
    this.builders = fields.map(({ column }) => vectorBuilder(column));
    this.parsers = fields.map(cellParser);
  }

  /** A TR, as the text of its TDs. */
  addTexts(texts: readonly string[]): void {
    if (texts.length !== this.fields.length) {
      const message = `it has ${texts.length} cells, and the table has ${this.fields.length} columns`;
      this.faults.push({ row: this.waiting, message, original: texts.join('\t') });
    }
    this.add(
      this.parsers.map((parse, c) => parse(texts[c]?.trim() ?? '')),
      texts,
    );
  }

  /** A value is undefined where it could not be read. */
  add(values: readonly (Value | undefined)[], texts?: readonly string[]): void {
    for (let c = 0; c < values.length; c++) {
      this.builders[c].add(values[c] ?? null);
      if (values[c] !== undefined) continue;
      const { column, datatype } = this.fields[c];
      const message = `${texts ? quoted(texts[c].trim()) : 'the cell'} is not a valid ${column.array ? 'list' : datatype}`;
      this.faults.push({ row: this.waiting, column: column.name, message, original: texts?.join('\t') });
    }
    this.waiting++;
    this.count++;
  }

  take(progress: number): FileBatch {
    const { waiting: length, faults } = this;
    const vectors = this.builders.map((builder) => builder.finish());
    this.builders = this.fields.map(({ column }) => vectorBuilder(column));
    this.faults = [];
    this.waiting = 0;
    return { length, vectors, faults, places: rowNumbers(this.count - length, length), progress };
  }
}
