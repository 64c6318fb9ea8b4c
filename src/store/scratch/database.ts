import type { Batch, Column } from '../../table/table.js';
import { join, raw, sql, type Sql } from '../sql.js';
import type { ScratchProcess } from './process.js';

const TYPES = { boolean: 'INTEGER', long: 'INTEGER', float: 'REAL', double: 'REAL', text: 'TEXT' };

/** A table whose names the code chose. It also has a column `n`, which numbers its rows from 1. */
export interface ScratchTable {
  readonly name: string;
  readonly columns: readonly Column[];
}

/** A private SQLite database in memory. Nothing else can be done with it while a `select` is being read. */
export class ScratchDatabase {
  constructor(
    private readonly process: ScratchProcess,
    private readonly database: number,
    readonly close: () => Promise<void>,
  ) {}

  async run({ text, params }: Sql): Promise<void> {
    await this.process.ask({ kind: 'run', database: this.database, text, params });
  }

  create({ name, columns }: ScratchTable): Promise<void> {
    const definitions = columns.map((column) => raw(`${column.name} ${column.array ? 'TEXT' : TYPES[column.type]}`));
    return this.run(sql`CREATE TABLE ${raw(name)} (${join([raw('n INTEGER PRIMARY KEY'), ...definitions])})`);
  }

  createIndex({ name }: ScratchTable, column: string): Promise<void> {
    return this.run(raw(`CREATE INDEX IF NOT EXISTS ${name}_${column} ON ${name} (${column})`));
  }

  clear({ name }: ScratchTable): Promise<void> {
    return this.run(raw(`DELETE FROM ${name}`));
  }

  /** Each batch is stored while the next is fetched. */
  async insert({ name }: ScratchTable, batches: AsyncIterable<Batch> | Iterable<Batch>): Promise<void> {
    let storing: Promise<unknown> | undefined;
    for await (const { length, vectors } of batches) {
      await storing;
      storing = this.process.ask({ kind: 'insert', database: this.database, table: name, batch: { length, vectors } });
      storing.catch(() => undefined);
    }
    await storing;
  }

  async *select({ text, params }: Sql, columns: readonly Column[]): AsyncGenerator<Batch> {
    const { database } = this;
    let answer = await this.process.ask({ kind: 'select', database, text, params, columns });
    for (;;) {
      if (answer.batch?.length) yield answer.batch;
      if (!answer.more) return;
      answer = await this.process.ask({ kind: 'more', database });
    }
  }
}
