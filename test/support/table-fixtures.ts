import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import type { Fault, FileTable, InputFile, TableReader } from '../../src/formats/file-table.js';
import type { Column, Scalar, ScalarType, Table, Value } from '../../src/table/table.js';
import { valueAt } from '../../src/table/value-at.js';
import type { ColumnVector } from '../../src/table/vector.js';
import { seededRandom } from './random.js';
import { batchOf, narrowest } from './vectors.js';

/** Debian's astropy belongs to Debian's Python, whatever comes first on the path. */
export const PYTHON = '/usr/bin/python3';

/** In CI a missing tool fails its tests rather than skipping them. */
export function canRun(command: string, ...args: string[]): boolean {
  return Boolean(process.env.CI) || spawnSync(command, args).status === 0;
}

/** A directory that lasts as long as the test file. */
export function scratchFiles() {
  const directory = mkdtempSync(join(tmpdir(), 'skygraph-test-'));
  afterAll(() => rmSync(directory, { recursive: true }));
  const save = (name: string, content: Uint8Array | string): InputFile => {
    writeFileSync(join(directory, name), content);
    return { path: join(directory, name), name, size: Buffer.byteLength(content) };
  };
  const read = async (reader: TableReader, content: Uint8Array | string) => {
    const warnings: string[] = [];
    const table = await reader(save('sample', content), { warn: (message) => warnings.push(message) });
    return { ...(await contentsOf(table)), warnings };
  };
  return { directory, save, read };
}

export async function contentsOf({ columns, batches, frameOf }: FileTable) {
  const rows: Value[][] = [];
  const faults: (Fault & { place: number })[] = [];
  for await (const batch of batches) {
    for (let row = 0; row < batch.length; row++) rows.push(batch.vectors.map((vector) => valueAt(vector, row)));
    faults.push(...batch.faults.map((fault) => ({ ...fault, place: batch.places[fault.row] })));
  }
  return { columns, rows, faults, frameOf };
}

/** Every other batch holds its numbers as narrowly as they allow. */
export function tableOf(columns: readonly Column[], rows: readonly Value[][], batchRows = 1000): Table {
  async function* batches() {
    for (let start = 0; start < rows.length; start += batchRows) {
      const slice = rows.slice(start, start + batchRows);
      const { length, vectors } = batchOf(columns, slice);
      const narrowed = (vector: ColumnVector, c: number) => (columns[c].type === 'double' ? vector : narrowest(vector));
      yield { length, vectors: (start / batchRows) % 2 ? vectors : vectors.map(narrowed) };
    }
  }
  return { columns, batches: batches() };
}

export async function bytesOf(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const all: Uint8Array[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}

export const SAMPLE_COLUMNS: Column[] = [
  { name: 'id', type: 'long', ucd: 'meta.id;meta.main' },
  { name: 'ra', type: 'double', unit: 'deg', ucd: 'pos.eq.ra', description: 'Right ascension: α, in "ICRS" & <J2000>' },
  { name: 'mag', type: 'float', unit: 'mag', description: `The star's ${'very '.repeat(30)}long description` },
  { name: 'count', type: 'long' },
  { name: 'variable', type: 'boolean' },
  { name: 'common name', type: 'text' },
  { name: 'xyz', type: 'double', array: true },
  { name: 'curve', type: 'float', array: true, unit: 'Jy' },
  { name: 'visits', type: 'long', array: true },
  { name: 'flags', type: 'boolean', array: true },
  { name: 'aliases', type: 'text', array: true },
];

const TEXTS = [
  'M 31',
  'α Cen',
  '天狼星',
  'a,b',
  'say "hi"',
  "it's",
  '<TD>&amp;]]>',
  '-12.5',
  '+41 119',
  '007',
  '#1',
  'a\\b',
];
const EDGES: Record<ScalarType, Scalar[]> = {
  long: [0n, -1n, 2n ** 53n + 1n, 2n ** 63n - 1n, 1n - 2n ** 63n],
  double: [0, -0, 5, 1e-7, 1e21, Number.MAX_VALUE, Number.MIN_VALUE, Infinity, -Infinity],
  float: [0, 0.1, 16777216, 3.4028235e38, 1e-45, -Infinity],
  boolean: [true, false],
  text: TEXTS,
};

/** Rows for `SAMPLE_COLUMNS`, with extremes and missing values. `id` and `xyz` are always there, and `xyz` has three. */
export function sampleRows(seed: number, length: number, holesInLists = true): Value[][] {
  const random = seededRandom(seed);
  const scalar = (type: ScalarType): Scalar => {
    if (type === 'text' || type === 'boolean' || random() < 0.2)
      return EDGES[type][Math.floor(random() * EDGES[type].length)];
    if (type === 'long') return BigInt(Math.floor((random() - 0.5) * 2 ** (random() * 63)));
    const real = (random() - 0.5) * 10 ** (random() * 30 - 15);
    return type === 'float' ? Number(real.toPrecision(6)) : real;
  };
  return Array.from({ length }, () =>
    SAMPLE_COLUMNS.map(({ name, type, array }) => {
      if (name !== 'id' && name !== 'xyz' && random() < 0.15) return null;
      if (!array) return scalar(type);
      const items = name === 'xyz' ? 3 : 1 + Math.floor(random() * 4);
      return Array.from({ length: items }, (_, i) =>
        holesInLists && i < items - 1 && random() < 0.2 ? null : scalar(type),
      );
    }),
  );
}
