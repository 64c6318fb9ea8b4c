import { quoted } from '../../errors.js';
import { distinctNames } from '../binary/values.js';
import type { Fault, FileBatch, FileTable, InputFile, ReadOptions } from '../file-table.js';
import { COMMA, POINT } from './ascii.js';
import { WITH_COMMA } from './cell-kind.js';
import { delimitedLayout } from './delimited.js';
import { ecsvLayout } from './ecsv.js';
import { readHead } from './head.js';
import { ipacLayout } from './ipac.js';
import type { Layout } from './layout.js';
import { mrtLayout } from './mrt.js';
import { readBlocks } from './read-blocks.js';
import { type ColumnPlan, readColumn } from './read-column.js';
import { sextractorLayout } from './sextractor.js';
import { TextColumnStats, settleType, unsurprisingRow, usesDecimalComma } from './column-stats.js';

/** Reads a table of any text format. A first pass over the rows settles the types, and a second yields the values. */
export async function readText(file: InputFile, options: ReadOptions): Promise<FileTable> {
  const head = await readHead(file);
  const layout =
    ecsvLayout(head, options) ??
    ipacLayout(head) ??
    mrtLayout(head) ??
    sextractorLayout(head) ??
    delimitedLayout(head, options);
  const columnStats = await gatherColumnStats(file, layout, options);
  const plans = planColumns(file, layout, columnStats, options);

  const tableOf = (chosen: readonly ColumnPlan[]): FileTable => ({
    columns: chosen.map((plan) => plan.column),
    batches: readBatches(file, layout, chosen),
    placeWord: 'line',
    frameOf: layout.frameOf,
    asWritten: (names) =>
      tableOf(
        plans.map((plan) => {
          if (!names.has(plan.column.name) || plan.column.array) return plan;
          const declared = layout.columns[plan.field].type ?? 'long';
          const type = declared === 'long' && columnStats[plan.field].plainIntegers ? 'long' : 'text';
          return { ...plan, column: { ...plan.column, type } };
        }),
      ),
  });
  return tableOf(plans);
}

async function gatherColumnStats(
  file: InputFile,
  layout: Layout,
  { warn, signal }: ReadOptions,
): Promise<TextColumnStats[]> {
  const told = new Set<string>();
  const remark = (kind: string, line: number, message: string): void => {
    if (!told.has(kind)) warn(`${file.name}, line ${line}: ${message}.`);
    told.add(kind);
  };
  const columnStats = layout.columns.map(() => new TextColumnStats());
  // Even declared integers may be too long for us, or be ids with leading zeros.
  const open = layout.columns.map(({ type = 'long', array }, field) =>
    type === 'long' && !array ? columnStats[field] : undefined,
  );
  let rows = 0;
  for await (const block of readBlocks(file, layout, remark, () => unsurprisingRow(open, layout.separator))) {
    signal?.throwIfAborted();
    rows += block.length;
    open.forEach((stats, field) => stats?.add(block, field, layout.columns[field].nullText));
  }
  if (rows < (layout.promisedRows ?? 0)) {
    warn(`${file.name} says that it has ${layout.promisedRows} rows, but holds ${rows}: it may have been cut short.`);
  }
  return columnStats;
}

function planColumns(
  file: InputFile,
  layout: Layout,
  columnStats: TextColumnStats[],
  { warn }: ReadOptions,
): ColumnPlan[] {
  const decimalComma = usesDecimalComma(columnStats, layout.separator);
  // A separator at the end of each line makes a column with no name and no values.
  const fields = [...layout.columns.keys()].filter((field) => layout.columns[field].name || columnStats[field].kinds);
  const names = distinctNames(fields.map((field) => layout.columns[field].name));
  return fields.map((field, index) => {
    const { nullText, ...described } = layout.columns[field];
    const { type, reason } = settleType(described, columnStats[field], decimalComma);
    if (reason) warn(`${file.name}: column ${quoted(names[index])} is kept as text, because ${reason}.`);
    const mark = decimalComma && columnStats[field].has(WITH_COMMA) ? COMMA : POINT;
    return { column: { ...described, name: names[index], type }, field, mark, nullText };
  });
}

async function* readBatches(file: InputFile, layout: Layout, plans: readonly ColumnPlan[]): AsyncGenerator<FileBatch> {
  for await (const block of readBlocks(file, layout, () => {})) {
    const faults: Fault[] = [...block.problems].map(([row, message]) => ({
      row,
      message,
      original: block.original(row),
    }));
    const vectors = plans.map((plan) => readColumn(block, plan, faults));
    faults.sort((a, b) => a.row - b.row);
    yield {
      length: block.length,
      vectors,
      places: block.lines.slice(0, block.length),
      faults,
      progress: block.progress,
    };
  }
}
