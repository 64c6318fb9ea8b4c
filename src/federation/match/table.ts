import { allColumns, isKeyColumn, vectorsOfPoints } from '../../catalog/columns.js';
import { badInput, quoted } from '../../errors.js';
import type { Notice } from '../../table/notice.js';
import { realVector } from '../../table/number-vector.js';
import type { Batch, Column, Table } from '../../table/table.js';
import { GAP, takeVector } from '../../table/take-vector.js';
import type { ColumnVector } from '../../table/vector.js';
import { takePositions, type IdentifiedPositions } from '../../table/positions.js';
import { ABSENT } from '../../match/member.js';
import { BULK_VALUES } from '../point-search.js';
import { presentRows, type MatchBatch } from './batch.js';
import { MatchFigures } from './figures.js';
import { outputColumns } from './outputs.js';
import type { MatchQuery } from './query.js';
import type { MatchRun } from './run.js';

/** A column of a match's table: one of a member's own, or one of `outputColumns`. It is plain data. */
type MatchColumn = Column & {
  readonly from: { member: number; column: number } | { output: string };
};

/**
 * Every column that a match can give. A member's own end in its number, from 1, as in `mag_2`; no other name ends in
 * a digit. `names` picks some of them.
 */
export function matchColumns({ members }: MatchQuery, names?: readonly string[]): MatchColumn[] {
  const present = [...members.entries()].filter(([, { role }]) => role !== 'NOT');
  const columns: MatchColumn[] = [
    ...present.flatMap(([member, { catalog }]) =>
      allColumns(catalog).map((column) => {
        const { name, type, array, unit, ucd, description } = catalog.shape.columns[column];
        // The match's own position is the main one now.
        const plain = ucd?.replace(/;meta\.main\b/i, '').replace(/_MAIN$/, '');
        return { name: `${name}_${member + 1}`, type, array, unit, ucd: plain, description, from: { member, column } };
      }),
    ),
    ...outputColumns(members).map(({ name, unit, ucd, description }): MatchColumn => ({
      name,
      type: 'double',
      unit,
      ucd,
      description,
      from: { output: name },
    })),
  ];
  if (!names) return columns;
  return [...new Set(names)].map((name) => {
    const column = columns.find((own) => own.name === name);
    if (column) return column;
    throw badInput(`The match has no column ${quoted(name)}. It has ${columns.map((own) => own.name).join(', ')}.`);
  });
}

export function matchTable(run: MatchRun, columns: readonly MatchColumn[] = matchColumns(run.query)): Table {
  let notices: Notice[] = [];
  async function* batches(): AsyncGenerator<Batch> {
    for await (const batch of cutBatches(run, columns)) {
      const wanted = (member: number): number[] =>
        columns.flatMap(({ from }) => ('column' in from && from.member === member ? [from.column] : []));
      const own = await Promise.all(
        batch.members.map((_, member) => memberVectors(run, batch, member, wanted(member))),
      );
      const outputs = outputValues(run, batch, columns);
      let next = 0;
      const vectors = columns.map(({ from }) =>
        'column' in from ? own[from.member].get(from.column)! : realVector(outputs[next++]),
      );
      yield { length: batch.tuples.length / batch.members.length, vectors };
      await run.context.pause();
    }
    if (run.rules.criterion.needsErrors) notices = [rowsWithoutErrorsNotice(run.rowsWithoutErrors)];
  }
  return { columns, batches: batches(), notices: () => notices };
}

/** A wide table has short batches, but not if it has columns of another archive, which may be asked once for each. */
async function* cutBatches(run: MatchRun, columns: readonly MatchColumn[]): AsyncGenerator<MatchBatch> {
  const asksArchive = columns.some(({ from }) => {
    if (!('column' in from)) return false;
    const { catalog } = run.query.members[from.member];
    return catalog.isRemote && !isKeyColumn(catalog, from.column);
  });
  if (asksArchive) return yield* run.batches();
  for await (const { members, tuples } of run.batches()) {
    const step = members.length * Math.ceil(BULK_VALUES / columns.length);
    for (let at = 0; at === 0 || at < tuples.length; at += step)
      yield { members, tuples: tuples.subarray(at, at + step) };
  }
}

export function rowsWithoutErrorsNotice(count: number): Notice {
  const message = `Rows that were read but could not match, as their error is missing, zero or negative: ${count}.`;
  return { code: 'ROWS_WITHOUT_ERRORS', count, message };
}

async function memberVectors(
  run: MatchRun,
  { members, tuples }: MatchBatch,
  member: number,
  columns: number[],
): Promise<Map<number, ColumnVector>> {
  if (columns.length === 0) return new Map();
  const { catalog } = run.query.members[member];
  const rows = presentRows(tuples, member, members.length);
  const { ra, dec, ids, ordinals } = members[member].points as IdentifiedPositions;
  const present = await vectorsOfPoints(catalog, takePositions({ ra, dec, ids, ordinals }, rows), columns, run.context);
  const length = tuples.length / members.length;
  if (rows.length === length) return new Map(columns.map((column, k) => [column, present[k]]));
  let next = 0;
  const withGaps = new Int32Array(length).map((_, k) =>
    tuples[k * members.length + member] === ABSENT ? GAP : next++,
  );
  return new Map(columns.map((column, k) => [column, takeVector(present[k], withGaps)]));
}

/** The values of those of `columns` that are outputs, in their order. NaN is a missing value. */
function outputValues(run: MatchRun, batch: MatchBatch, columns: readonly MatchColumn[]): Float64Array[] {
  const length = batch.tuples.length / batch.members.length;
  const byName = new Map(outputColumns(run.query.members).map(({ name, figure }) => [name, figure]));
  const wanted = columns.flatMap(({ from }) => ('output' in from ? [byName.get(from.output)!] : []));
  const values = wanted.map(() => new Float64Array(length));
  const figures = new MatchFigures(batch, run.rules.errors);
  for (let index = 0; index < length; index++) {
    for (let k = 0; k < wanted.length; k++) values[k][index] = wanted[k](figures, index) ?? NaN;
  }
  return values;
}
