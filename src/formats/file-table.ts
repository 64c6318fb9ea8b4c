import type { Batch, Table } from '../table/table.js';

/** A file on disk, not compressed. Standard input and gzipped files are copied to one first. */
export interface InputFile {
  readonly path: string;
  /** What messages call it. */
  readonly name: string;
  readonly size: number;
}

/** A cell or row that could not be read. The row is still in its batch, with what could be read of it. */
export interface Fault {
  /** Its place in the batch. */
  readonly row: number;
  readonly column?: string;
  readonly message: string;
  /** The row as the file has it, where the format is text. */
  readonly original?: string;
}

export interface FileBatch extends Batch {
  /** Where each row is in the file, from 1: see `FileTable.placeWord`. */
  readonly places: Float64Array;
  readonly faults: readonly Fault[];
  /** The share of the input read so far, from 0 to 1. */
  readonly progress: number;
}

export interface FileTable extends Table<FileBatch> {
  readonly placeWord: 'line' | 'row';
  /** What the file says of its coordinates, from COOSYS, RADESYS, EQUINOX and the like, by column name where it can. */
  readonly frameOf?: (column: string) => DeclaredFrame | undefined;
  /** For text: the same table, with these columns as `text` just as written, or as `long` where that loses nothing. */
  readonly asWritten?: (columns: ReadonlySet<string>) => FileTable;
}

export interface DeclaredFrame {
  /** As the file spells it: ICRS, eq_FK4, FK5, galactic. */
  readonly system?: string;
  readonly equinox?: string;
  readonly epoch?: string;
}

export interface ReadOptions {
  /** Told of what a user should know but that does not stop the reading, such as an archive's overflow flag. */
  readonly warn: (message: string) => void;
  /** Stops a pass over the file that gives no batches, such as the one that settles the types of a text file. */
  readonly signal?: AbortSignal;
}

/** Anything that stops the reading is thrown as `badInput`, naming the file and the place. */
export type TableReader = (file: InputFile, options: ReadOptions) => Promise<FileTable>;
