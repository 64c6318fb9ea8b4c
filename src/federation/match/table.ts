import { allColumns, isKeyColumn } from '../../catalog/columns.js';
import { badInput, quoted } from '../../errors.js';
import type { Notice } from '../../table/notice.js';
import { cellAt, type Batch, type Cells, type Column, type Table } from '../../table/table.js';
import { takePositions, type IdentifiedPositions } from '../../table/positions.js';
import { bestPosition } from '../../match/statistics.js';
import { ABSENT } from '../../match/member.js';
import { ARCSEC_PER_DEG } from '../../sphere/angle.js';
import { separation } from '../../sphere/position.js';
import { BATCH_CELLS } from '../point-search.js';
import { detectionsAt, matchStatistics } from './match.js';
import type { MatchQuery } from './query.js';
import type { MatchBatch, MatchRun } from './run.js';

/** A column of a match's table: one of a member's own, a member's separation, or one about the whole match. */
type MatchColumn = Column & {
  readonly from: { member: number; column: number } | { separation: number } | { summary: (typeof SUMMARIES)[number] };
};

const SUMMARIES = ['ra', 'dec', 'chiSquare', 'log10Bayes'] as const;

/**
 * Every column that a match can give. A member's own end in its number, from 1, as in `mag_2`; no other name ends in
 * a digit. `names` picks some of them.
 */
export function matchColumns({ members }: MatchQuery, names?: readonly string[]): MatchColumn[] {
  const present = [...members.entries()].filter(([, { role }]) => role !== 'NOT');
  const double = (name: string, from: MatchColumn['from'], rest: Partial<Column>): MatchColumn => ({
    name,
    type: 'double',
    from,
    ...rest,
  });
  const columns: MatchColumn[] = [
    ...present.flatMap(([member, { catalog }]) =>
      allColumns(catalog).map((column) => {
        const { name, type, array, unit, ucd, description } = catalog.shape.columns[column];
        // The match's own position is the main one now.
        const plain = ucd?.replace(/;meta\.main\b/i, '').replace(/_MAIN$/, '');
        return { name: `${name}_${member + 1}`, type, array, unit, ucd: plain, description, from: { member, column } };
      }),
    ),
    ...present
      .slice(1)
      .map(([member]) =>
        double(
          `separation_${member + 1}_arcsec`,
          { separation: member },
          { unit: 'arcsec', ucd: 'pos.angDistance', description: 'From the anchor' },
        ),
      ),
    double(
      'match_ra',
      { summary: 'ra' },
      { unit: 'deg', ucd: 'pos.eq.ra;meta.main', description: 'Best position, ICRS' },
    ),
    double(
      'match_dec',
      { summary: 'dec' },
      { unit: 'deg', ucd: 'pos.eq.dec;meta.main', description: 'Best position, ICRS' },
    ),
  ];
  if (
    present.every(
      ([, { catalog, sigmaArcsec }]) => sigmaArcsec !== undefined || catalog.shape.tiers.some(({ sigma }) => sigma),
    )
  ) {
    columns.push(
      double('chi_square', { summary: 'chiSquare' }, { ucd: 'stat.fit.chi2' }),
      double(
        'log10_bayes',
        { summary: 'log10Bayes' },
        { ucd: 'stat.likelihood', description: 'Logarithm of the Bayes factor' },
      ),
    );
  }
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
      const own = await Promise.all(batch.members.map((_, member) => memberCells(run, batch, member, wanted(member))));
      let summaries: Summaries | undefined;
      const cells = columns.map(({ from }) => {
        if ('column' in from) return own[from.member].get(from.column)!;
        return 'separation' in from
          ? separations(batch, from.separation)
          : (summaries ??= summarize(batch))[from.summary];
      });
      yield { length: batch.tuples.length / batch.members.length, cells };
      await run.context.pause();
    }
    if (run.query.criterion.kind !== 'radiusArcsec') notices = [rowsWithoutErrorsNotice(run.rowsWithoutErrors)];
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
    const step = members.length * Math.ceil(BATCH_CELLS / columns.length);
    for (let at = 0; at === 0 || at < tuples.length; at += step)
      yield { members, tuples: tuples.subarray(at, at + step) };
  }
}

export function rowsWithoutErrorsNotice(count: number): Notice {
  const message = `Rows that were read but could not match, as their error is missing, zero or negative: ${count}.`;
  return { code: 'ROWS_WITHOUT_ERRORS', count, message };
}

async function memberCells(
  run: MatchRun,
  { members, tuples }: MatchBatch,
  member: number,
  columns: number[],
): Promise<Map<number, Cells>> {
  if (columns.length === 0) return new Map();
  const { catalog } = run.query.members[member];
  const rows = presentRows(tuples, member, members.length);
  const { ra, dec, ids } = members[member].points as IdentifiedPositions;
  const points = takePositions({ ra, dec, ids }, rows);
  const others = columns.filter((column) => !isKeyColumn(catalog, column));
  const fetched = others.length > 0 ? await catalog.cells(points, others, run.context) : [];
  const { key } = catalog.shape;
  const cells = new Map<number, Cells>([
    [key.id, points.ids],
    [key.ra, points.ra],
    [key.dec, points.dec],
  ]);
  others.forEach((column, k) => cells.set(column, fetched[k]));
  const length = tuples.length / members.length;
  if (rows.length === length) return cells;
  const withGaps = (present: Cells): Cells => {
    let next = 0;
    return Array.from({ length }, (_, k) =>
      tuples[k * members.length + member] === ABSENT ? null : cellAt(present, next++),
    );
  };
  return new Map(columns.map((column) => [column, withGaps(cells.get(column)!)]));
}

function presentRows(tuples: Int32Array, member: number, width: number): Int32Array {
  const rows = new Int32Array(tuples.length / width);
  let count = 0;
  for (let at = member; at < tuples.length; at += width) if (tuples[at] !== ABSENT) rows[count++] = tuples[at];
  return rows.subarray(0, count);
}

function separations({ members, tuples }: MatchBatch, member: number): Float64Array {
  const [anchors, { at }] = [members[0].at, members[member]];
  const arcsec = new Float64Array(tuples.length / members.length);
  for (let k = 0; k < arcsec.length; k++) {
    const anchor = tuples[k * members.length];
    const row = tuples[k * members.length + member];
    arcsec[k] =
      row === ABSENT
        ? NaN
        : separation(anchors.ra[anchor], anchors.dec[anchor], at.ra[row], at.dec[row]) * ARCSEC_PER_DEG;
  }
  return arcsec;
}

type Summaries = Record<(typeof SUMMARIES)[number], Float64Array>;

function summarize({ members, tuples }: MatchBatch): Summaries {
  const length = tuples.length / members.length;
  const [ra, dec, chiSquare, log10Bayes] = SUMMARIES.map(() => new Float64Array(length));
  const weighed = members[0].points.sigma !== undefined;
  for (let k = 0; k < length; k++) {
    const detections = detectionsAt(members, tuples, k * members.length);
    const position = bestPosition(detections);
    const statistics = weighed ? matchStatistics(detections) : undefined;
    ra[k] = position.ra;
    dec[k] = position.dec;
    chiSquare[k] = statistics?.chiSquare ?? NaN;
    log10Bayes[k] = statistics?.log10Bayes ?? NaN;
  }
  return { ra, dec, chiSquare, log10Bayes };
}
