import { quoted } from '../../errors.js';
import { distinctNames } from '../binary/values.js';
import type { FileTable, InputFile, ReadOptions } from '../file-table.js';
import { COMMA, POINT } from './ascii.js';
import { WITH_COMMA } from './cell-kind.js';
import { delimitedLayout } from './delimited.js';
import { ecsvLayout } from './ecsv.js';
import { readHead } from './head.js';
import { ipacLayout } from './ipac.js';
import type { Layout } from './layout.js';
import { mrtLayout } from './mrt.js';
import { readRows, scanRows } from './passes.js';
import type { ColumnPlan } from './read-column.js';
import { sextractorLayout } from './sextractor.js';
import { has, hasPlainIntegers, settleType, usesDecimalComma, type TextColumnStats } from './column-stats.js';

/** Reads a table of any text format. A first pass over the rows settles the types, and a second yields the values. */
export async function readText(file: InputFile, options: ReadOptions): Promise<FileTable> {
  const head = await readHead(file);
  const layout =
    ecsvLayout(head, options) ??
    ipacLayout(head) ??
    mrtLayout(head) ??
    sextractorLayout(head) ??
    delimitedLayout(head, options);
  const scan = await scanRows(file, layout, options);
  const columnStats = scan.stats;
  const plans = planColumns(file, layout, columnStats, options);

  const tableOf = (chosen: readonly ColumnPlan[]): FileTable => ({
    columns: chosen.map((plan) => plan.column),
    batches: readRows(file, scan, chosen),
    placeWord: 'line',
    frameOf: layout.frameOf,
    asWritten: (names) =>
      tableOf(
        plans.map((plan) => {
          if (!names.has(plan.column.name) || plan.column.array) return plan;
          const declared = layout.columns[plan.field].type ?? 'long';
          const type = declared === 'long' && hasPlainIntegers(columnStats[plan.field]) ? 'long' : 'text';
          return { ...plan, column: { ...plan.column, type } };
        }),
      ),
  });
  return tableOf(plans);
}

function planColumns(
  file: InputFile,
  layout: Layout,
  columnStats: readonly TextColumnStats[],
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
    const mark = decimalComma && has(columnStats[field], WITH_COMMA) ? COMMA : POINT;
    return { column: { ...described, name: names[index], type }, field, mark, nullText };
  });
}
