import { type FileHandle, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, extname, join } from 'node:path';
import { badInput } from '../../errors.js';
import type { Batch, Column, Value } from '../../table/table.js';
import { valueAt } from '../../table/value-at.js';
import { jsonList, spreadsheetField } from '../../formats/write/fields.js';

export interface RejectedRow {
  readonly row: number;
  readonly place: string;
  readonly reason: string;
  /** The row as the file has it, where its values may not hold all of it. */
  readonly original?: string;
}

/** A CSV file of the rows that were set aside, made when the first one comes. */
export class RejectedRows {
  /** Where the rows went, which is not the path asked for if that was taken or could not be written. */
  path?: string;
  private handle?: FileHandle;

  constructor(
    private readonly wanted: string,
    private readonly columns: readonly Column[],
  ) {}

  async write(batch: Batch, rows: readonly RejectedRow[]): Promise<void> {
    const lines: Value[][] = rows.map(({ row, place, reason, original }) => [
      ...batch.vectors.map((vector) => valueAt(vector, row)),
      place,
      reason,
      original ?? null,
    ]);
    try {
      if (!this.handle) {
        this.handle = await this.create(this.wanted).catch(() => this.create(join(tmpdir(), basename(this.wanted))));
        lines.unshift([...this.columns.map(({ name }) => name), 'set_aside_at', 'set_aside_because', 'set_aside_text']);
      }
      await this.handle.appendFile(lines.map((values) => `${values.map(field).join(',')}\n`).join(''));
    } catch (error) {
      throw badInput(`Cannot write the rows set aside to ${this.path ?? this.wanted}: ${(error as Error).message}.`);
    }
  }

  async finish(): Promise<void> {
    await this.handle?.close();
    this.handle = undefined;
  }

  /** Removes a file that was begun but not finished, since it would tell only part of the story. */
  async abandon(): Promise<void> {
    if (!this.handle) return;
    await this.finish();
    await rm(this.path!, { force: true });
  }

  private async create(wanted: string): Promise<FileHandle> {
    const extension = extname(wanted);
    for (let copy = 1; ; copy++) {
      const path = copy === 1 ? wanted : `${wanted.slice(0, wanted.length - extension.length)}-${copy}${extension}`;
      try {
        const handle = await open(path, 'wx');
        this.path = path;
        return handle;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      }
    }
  }
}

function field(value: Value): string {
  if (Array.isArray(value)) return spreadsheetField(jsonList(value));
  return typeof value === 'string' ? spreadsheetField(value) : String(value ?? '');
}
