import { badInput } from '../errors.js';
import { abortable } from '../query-context.js';
import type { Notice } from '../table/notice.js';
import type { Batch, Column, Table, Value } from '../table/table.js';
import { valueAt } from '../table/value-at.js';
import type { Result } from './types.js';

/** A table whose first batch has been read, so that what can go wrong at the start has done so. */
export interface BegunTable {
  readonly table: Table;
  readonly first: IteratorResult<Batch>;
  readonly rest: AsyncIterator<Batch>;
}

export async function beginTable(table: Table): Promise<BegunTable> {
  const rest = table.batches[Symbol.asyncIterator]();
  return { table, rest, first: await rest.next() };
}

export class TableResult implements Result {
  readonly columns: readonly Column[];
  readonly #begun: BegunTable;
  readonly #signal: AbortSignal;
  readonly #onEnd: () => void;
  #isTaken = false;

  /** `onEnd` is called when the rows have ended, failed or been left. */
  constructor(begun: BegunTable, signal: AbortSignal, onEnd: () => void) {
    this.columns = begun.table.columns.map(describe);
    this.#begun = begun;
    this.#signal = signal;
    this.#onEnd = onEnd;
  }

  get notices(): readonly Notice[] {
    return this.#begun.table.notices?.() ?? [];
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Batch> {
    // A second reader would find no rows, and take that for the answer.
    if (this.#isTaken) throw badInput('A result can be read only once. Ask again, or keep its batches.');
    this.#isTaken = true;
    const { first, rest } = this.#begun;
    try {
      for (let step = first; ; step = await abortable(rest.next(), this.#signal, (reason) => reason)) {
        this.#signal.throwIfAborted();
        if (step.done) return;
        if (step.value.length > 0) yield { length: step.value.length, vectors: step.value.vectors };
      }
    } finally {
      this.#onEnd();
    }
  }

  async *rows(): AsyncGenerator<Record<string, Value>> {
    for await (const { length, vectors } of this) {
      for (let row = 0; row < length; row++) {
        this.#signal.throwIfAborted();
        yield Object.fromEntries(this.columns.map(({ name }, k) => [name, valueAt(vectors[k], row)]));
      }
    }
  }
}

/** Without the fields that the layers below add for themselves. */
function describe({ name, type, array, unit, ucd, description }: Column): Column {
  const optional = Object.entries({ array, unit, ucd, description }).filter(([, value]) => value !== undefined);
  return { name, type, ...Object.fromEntries(optional) };
}
