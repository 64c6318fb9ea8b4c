// The two passes over the rows of a text file. Each takes it in segments, which a large file shares among threads.
import { setImmediate } from 'node:timers/promises';
import { badInput } from '../../errors.js';
import { unpackVectors } from '../../table/pack.js';
import type { NumberVector } from '../../table/vector.js';
import type { FileBatch, InputFile, ReadOptions } from '../file-table.js';
import { inOrder } from '../threads/in-order.js';
import { runInThread, TASKS_AHEAD } from '../threads/pool.js';
import { runHere } from '../threads/tasks.js';
import { mergeStats, newStats, type TextColumnStats } from './column-stats.js';
import type { Layout, RowLayout } from './layout.js';
import type { Segment } from './read-blocks.js';
import type { ColumnPlan } from './read-column.js';
import type { Scanned } from './scan-segment.js';

const SEGMENT_BYTES = 2 << 20;
/** A smaller file is read sooner than threads are started. */
const THREADED_BYTES = 12 << 20;

/** What the first pass found. */
export interface Scan {
  readonly stats: readonly TextColumnStats[];
  /** Each begins and ends where a row does. */
  readonly segments: readonly Segment[];
}

function runnerFor({ size }: InputFile): typeof runHere {
  // A segment is read in one step, so other work gets in between two.
  return size < THREADED_BYTES ? (name, input) => setImmediate().then(() => runHere(name, input)) : runInThread;
}

/**
 * A segment is begun before the one ahead of it has ended, at the start of a line. If that turns out to lie inside a
 * row, it is read again from the right place.
 */
export async function scanRows(file: InputFile, whole: Layout, { warn, signal }: ReadOptions): Promise<Scan> {
  const { columns, separator, fixed, header } = whole;
  const layout: RowLayout = { columns, separator, fixed, header };
  const run = runnerFor(file);
  let stats = columns.map(newStats);
  // Even declared integers may be too long for us, or be ids with leading zeros.
  const openStats = (): Scanned['stats'] =>
    columns.map(({ type = 'long', array }, field) => (type === 'long' && !array ? stats[field] : undefined));
  const limits: number[] = [];
  // The last is not short, as a last row with no line end is judged by the rows of its segment.
  for (let limit = whole.start.offset + SEGMENT_BYTES; limit + SEGMENT_BYTES / 2 < file.size; limit += SEGMENT_BYTES)
    limits.push(limit);
  limits.push(file.size);

  const guesses = new Map<number, { before: Scanned['stats']; scanning: Promise<Scanned | undefined> }>();
  const segments: Segment[] = [];
  const told = new Set<string>();
  let { offset: start, line } = whole.start;
  let rows = 0;
  for (const [k, limit] of limits.entries()) {
    signal?.throwIfAborted();
    // Those after the first wait for it, as most of their lines are then known to hold nothing new.
    for (let next = k; k > 0 && next < Math.min(limits.length, k + TASKS_AHEAD); next++) {
      if (guesses.has(next)) continue;
      const order = {
        file,
        layout,
        start: limits[next - 1],
        guessStart: true,
        line: 0,
        limit: limits[next],
        stats: openStats(),
      };
      guesses.set(next, { before: order.stats, scanning: run('scanText', order).catch(() => undefined) });
    }
    const guess = guesses.get(k);
    guesses.delete(k);
    let scanned = await guess?.scanning;
    let [before, firstLine] = [guess?.before, line];
    if (scanned?.start !== start) {
      before = openStats();
      firstLine = 0;
      scanned = await run('scanText', { file, layout, start, guessStart: false, line, limit, stats: before });
    }
    const found = scanned.stats;
    stats = stats.map((own, field) => (found[field] ? mergeStats(own, before![field]!, found[field], firstLine) : own));
    for (const [kind, at, message] of scanned.remarks) {
      if (!told.has(kind)) warn(`${file.name}, line ${firstLine + at}: ${message}.`);
      told.add(kind);
    }
    segments.push({ file, layout, start, line, limit: Math.min(scanned.end, file.size) });
    start = scanned.end;
    line += scanned.lines;
    rows += scanned.rows;
  }
  if (rows < (whole.promisedRows ?? 0)) {
    warn(`${file.name} says that it has ${whole.promisedRows} rows, but holds ${rows}: it may have been cut short.`);
  }
  return { stats, segments };
}

export async function* readRows(
  file: InputFile,
  { segments }: Scan,
  plans: readonly ColumnPlan[],
): AsyncGenerator<FileBatch> {
  const run = runnerFor(file);
  const read = async (segment: Segment): Promise<FileBatch[]> => {
    const { bytes, faults, end } = await run('readText', { ...segment, plans });
    if (Math.min(end, file.size) !== segment.limit) throw badInput(`${file.name} changed while it was being read.`);
    return bytes.map((packed, k) => {
      const [lines, ...vectors] = unpackVectors(packed);
      const places = (lines as NumberVector).values.slice() as Float64Array;
      return { length: lines.length, vectors, places, faults: faults[k], progress: segment.limit / file.size };
    });
  };
  for await (const batches of inOrder(segments, read)) yield* batches;
}
