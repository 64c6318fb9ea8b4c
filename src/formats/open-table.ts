import { stat } from 'node:fs/promises';
import { badInput, quoted } from '../errors.js';
import { chooseReader } from './choose-reader.js';
import type { FileBatch, FileTable, InputFile, ReadOptions, TableReader } from './file-table.js';
import { Inputs } from './input-file.js';
import { convertVector } from '../table/convert-vector.js';
import type { Column, ScalarType } from '../table/table.js';
import { type Contents, inspect, widestType } from '../table/widen.js';

/** A place holds the number of its file above this, and that of its line or row below. */
const PLACES_PER_FILE = 2 ** 34;

export interface OpenedTable extends FileTable {
  /** Such as `stars.csv, line 12`. */
  describePlace(place: number): string;
  /**
   * The same table, to be read instead of this one, with the named columns as `long` or `text` that is exactly what
   * the files have. Floating-point numbers of a binary file become `long` if all of them are whole.
   */
  withExact(names: readonly string[]): Promise<OpenedTable>;
  /** Removes temporary files. */
  close(): Promise<void>;
}

interface Part {
  readonly file: InputFile;
  readonly table: FileTable;
  /** Reads the file once more, which is needed only where the types of the columns leave a doubt. */
  inspect(names: readonly string[]): Promise<Map<string, Contents>>;
}

/** Opens files of any format that have the same columns, as one table. `-` is standard input. */
export async function openTable(paths: readonly (string | InputFile)[], options: ReadOptions): Promise<OpenedTable> {
  if (paths.length === 0) throw badInput('Name a file to read.');
  const inputs = new Inputs();
  try {
    const parts: Part[] = [];
    for (const path of paths) {
      const { file, read } = await openInput(path, inputs);
      const table = await read(file, options);
      parts.push({ file, table, inspect: async (names) => inspect(await read(file, { warn: () => {} }), names) });
      if (parts.length > 1) checkShape(parts[0], parts[parts.length - 1]);
    }
    return joinParts(parts, await commonColumns(parts), new Set(), inputs);
  } catch (error) {
    await inputs.close();
    throw error;
  }
}

/** A directory is a HATS catalog. Its size only weighs its share of the progress. */
async function openInput(path: string | InputFile, inputs: Inputs): Promise<{ file: InputFile; read: TableReader }> {
  if (typeof path !== 'string') return { file: path, read: await chooseReader(path) };
  if ((await stat(path).catch(() => undefined))?.isDirectory()) {
    const { readHats } = await import('./parquet/read-hats.js');
    return { file: { path, name: path, size: 1 }, read: (_, options) => readHats(path, options) };
  }
  const file = await inputs.open(path);
  return { file, read: await chooseReader(file) };
}

function columnOf(table: FileTable, name: string): Column | undefined {
  return table.columns.find((column) => column.name === name);
}

function checkShape(first: Part, other: Part): void {
  const refuse = (how: string): Error =>
    badInput(`${other.file.name} cannot make one table with ${first.file.name}: ${how}.`);
  const extra = other.table.columns.find(({ name }) => !columnOf(first.table, name));
  if (extra) throw refuse(`only it has the column ${quoted(extra.name)}`);
  for (const { name, array, unit } of first.table.columns) {
    const twin = columnOf(other.table, name);
    if (!twin) throw refuse(`it lacks the column ${quoted(name)}`);
    if (twin.array !== array) throw refuse(`column ${quoted(name)} holds arrays in only one of them`);
    if (twin.unit !== unit) {
      throw refuse(
        `the unit of column ${quoted(name)} is ${twin.unit ?? 'not given'} rather than ${unit ?? 'not given'}`,
      );
    }
    const [frame, twinFrame] = [first, other].map(({ table }) => describeFrame(table, name));
    if (frame !== twinFrame) throw refuse(`it declares the frame ${twinFrame} rather than ${frame}`);
  }
}

function describeFrame(table: FileTable, column: string): string {
  const { system, equinox, epoch } = table.frameOf?.(column) ?? {};
  return [system, equinox, epoch && `at epoch ${epoch}`].filter(Boolean).join(' ') || '(none)';
}

async function commonColumns(parts: readonly Part[]): Promise<Column[]> {
  const { columns } = parts[0].table;
  const typeIn = (part: Part, name: string): ScalarType => columnOf(part.table, name)!.type;
  const disputed = columns.filter(({ name, type }) => parts.slice(1).some((part) => typeIn(part, name) !== type));
  const found: Map<string, Contents>[] = [];
  if (disputed.length > 0) for (const part of parts) found.push(await part.inspect(disputed.map(({ name }) => name)));
  return columns.map((column) => {
    if (!disputed.includes(column)) return column;
    const seen = parts.map((part, k) => ({ type: typeIn(part, column.name), contents: found[k].get(column.name)! }));
    return { ...column, type: widestType(seen) };
  });
}

async function exactType(parts: readonly Part[], name: string): Promise<ScalarType> {
  for (const part of parts) {
    const { type } = columnOf(part.table.asWritten?.(new Set([name])) ?? part.table, name)!;
    if (type === 'text' || type === 'boolean') return 'text';
    if (type !== 'long' && !(await part.inspect([name])).get(name)!.whole) return 'text';
  }
  return 'long';
}

function joinParts(parts: readonly Part[], columns: Column[], exact: Set<string>, inputs: Inputs): OpenedTable {
  const { placeWord, frameOf } = parts[0].table;
  const written = new Set([...exact, ...columns.filter(({ type }) => type === 'text').map(({ name }) => name)]);
  return {
    columns,
    batches: joinBatches(parts, columns, written),
    placeWord,
    frameOf,
    describePlace(place) {
      const { file, table } = parts[Math.floor(place / PLACES_PER_FILE)];
      return `${file.name}, ${table.placeWord} ${place % PLACES_PER_FILE}`;
    },
    async withExact(names) {
      const retyped: Column[] = [];
      for (const column of columns) {
        retyped.push(names.includes(column.name) ? { ...column, type: await exactType(parts, column.name) } : column);
      }
      return joinParts(parts, retyped, new Set([...exact, ...names]), inputs);
    },
    close: () => inputs.close(),
  };
}

async function* joinBatches(
  parts: readonly Part[],
  columns: readonly Column[],
  written: ReadonlySet<string>,
): AsyncGenerator<FileBatch> {
  const total = parts.reduce((sum, { file }) => sum + file.size, 0);
  let done = 0;
  for (const [number, part] of parts.entries()) {
    const table = part.table.asWritten?.(written) ?? part.table;
    const order = columns.map(({ name }) => table.columns.findIndex((column) => column.name === name));
    for await (const batch of table.batches) {
      yield {
        length: batch.length,
        vectors: order.map((from, to) => convertVector(batch.vectors[from], columns[to].type)),
        places: number === 0 ? batch.places : batch.places.map((place) => number * PLACES_PER_FILE + place),
        faults: batch.faults,
        progress: (done + batch.progress * part.file.size) / total,
      };
    }
    done += part.file.size;
  }
}
