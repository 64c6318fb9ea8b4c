import { integerVector } from '../../table/number-vector.js';
import type { Batch, Table } from '../../table/table.js';
import type { ScratchDatabase } from '../../store/scratch/database.js';
import { join, raw, sql } from '../../store/sql.js';
import type { CheckedSelect, Expr, QuerySource } from '../language/checked.js';
import { allOf, numberOf } from '../language/build.js';
import { conjunctsOf } from '../language/walk.js';
import { asLazy, growingChunks, pickColumns, windowOf } from './batches.js';
import type { CatalogReader } from './catalog-reader.js';
import type { FlatRows } from './columnar/flat-rows.js';
import { narrowRows } from './columnar/narrow-rows.js';
import { summarize } from './columnar/summarize.js';
import { type Plan, planSelect, type Scan, scanOf } from './plan.js';
import { CHUNK_ROWS } from './spots.js';
import { tableOf } from './tables.js';
import { columnName, sortKey, SqlWriter } from './to-sql.js';
import { Workspace } from './workspace.js';

/** What one query runs on. */
interface Engine {
  readonly reader: CatalogReader;
  readonly openScratch: () => Promise<ScratchDatabase>;
}

/** Nothing is done until the rows are read. At most `mostRows` are wanted. */
export function runSelect(select: CheckedSelect, engine: Engine, mostRows?: number): Table {
  const top = mostRows === undefined ? select.top : Math.min(select.top ?? Infinity, mostRows);
  return { columns: select.columns, batches: rowsOfSelect({ ...select, top }, engine) };
}

/** `likely` is about how many rows will be read. It sizes the first read from a catalog, and changes no answer. */
async function* rowsOfSelect(whole: CheckedSelect, engine: Engine, likely = Infinity): AsyncGenerator<Batch> {
  if (whole.top === 0) return;
  const first = whole.orderBy.length > 0 ? Infinity : whole.offset + Math.min(whole.top ?? Infinity, likely);
  const plan = await planSelect(whole, engine.reader);
  const direct = withoutScratch(plan, engine, first);
  if (direct) return yield* windowOf(direct, whole.offset, whole.top);

  const flat = flatRowsOf(plan, engine);
  const ofGroups = flat && plan.select.groupBy && (await summarize(plan.select, flat));
  yield* inScratch(
    ofGroups ? await planSelect(ofGroups, engine.reader) : plan,
    engine,
    first,
    ofGroups ? undefined : flat,
  );
}

async function* inScratch(plan: Plan, engine: Engine, likely: number, flat?: FlatRows): AsyncGenerator<Batch> {
  const database = await engine.openScratch();
  try {
    const workspace = new Workspace(plan, database, {
      reader: engine.reader,
      ofScan: (scan) => rowsOfScan(plan, scan, engine),
      ofSelect: (select) => rowsOfSelect(select, engine),
    });
    await workspace.prepare();
    const { select, driver, links } = plan;
    if (!driver) return yield* database.select(new SqlWriter(links).select(select), select.columns);
    const chunks = growingChunks(
      (flat && narrowRows(select, flat, likely)) ?? rowsOfScan(plan, driver, engine, likely),
      CHUNK_ROWS,
    );
    const rows = (select.orderBy.length > 0 ? sortedByChunks : streamedByChunks)(plan, workspace, chunks);
    yield* windowOf(rows, select.offset, select.top);
  } finally {
    await database.close();
  }
}

/** The rows before OFFSET and TOP, if one table gives them as they are: its columns, or its count. */
function withoutScratch(plan: Plan, engine: Engine, likely: number): AsyncIterable<Batch> | undefined {
  const { select, scans } = plan;
  const { values, distinct, where, groupBy, having, orderBy } = select;
  if (scans.length > 1 || distinct || where || groupBy?.length || having || orderBy.length > 0) return undefined;
  const [scan] = scans;
  if (values.every((value) => value.kind === 'column')) {
    const order = values.map(({ index }) => scan.columns.indexOf(index));
    return pickColumns(rowsOfScan(plan, scan, engine, likely), order);
  }
  const isCount = (value: Expr): boolean => value.kind === 'aggregate' && value.args.length === 0;
  const { catalog, selection } = scan;
  if (!catalog || !values.every(isCount)) return undefined;
  return (async function* () {
    const count = BigInt(await engine.reader.count(catalog, selection));
    yield { length: 1, vectors: values.map(() => integerVector(BigInt64Array.of(count))) };
  })();
}

/** The chunks' answers, one after another. */
async function* streamedByChunks(
  plan: Plan,
  workspace: Workspace,
  chunks: AsyncIterable<Batch[]>,
): AsyncGenerator<Batch> {
  const { select, links } = plan;
  const statement = new SqlWriter(links).select(withoutOffset(select));
  for await (const chunk of chunks) {
    await workspace.fill(chunk);
    yield* workspace.database.select(statement, select.columns);
  }
}

/** The first rows of the whole are among the first rows of the chunks, so only those are kept. */
async function* sortedByChunks(
  plan: Plan,
  workspace: Workspace,
  chunks: AsyncIterable<Batch[]>,
): AsyncGenerator<Batch> {
  const { select, links } = plan;
  const { database } = workspace;
  const values = [
    ...select.values,
    ...select.orderBy.map(({ value }) => value).filter((key) => !select.values.includes(key)),
  ];
  const firsts = new SqlWriter(links).select({ ...withoutOffset(select), values });
  const names = values.map((_, index) => raw(columnName(index)));
  await database.run(sql`CREATE TABLE firsts (${join(names)})`);
  for await (const chunk of chunks) {
    await workspace.fill(chunk);
    await database.run(sql`INSERT INTO firsts ${firsts}`);
  }
  const keys = select.orderBy.map(({ value, descending }) => sortKey(names[values.indexOf(value)], descending));
  const limit = BigInt(withoutOffset(select).top ?? -1);
  yield* database.select(sql`SELECT * FROM firsts ORDER BY ${join(keys)} LIMIT ${limit}`, select.columns);
}

function withoutOffset(select: CheckedSelect): CheckedSelect {
  return { ...select, offset: 0, top: select.top === undefined ? undefined : select.offset + select.top };
}

/** Undefined unless the query reads one table, or just the pairs of one match. */
function flatRowsOf(plan: Plan, engine: Engine): FlatRows | undefined {
  const { select, scans } = plan;
  const { from } = select;
  const isMatch = scans.length === 2 && from.kind === 'join' && from.type === 'INNER';
  const scan = scans.length === 1 ? scans[0] : scans.find(({ matched }) => isMatch && matched);
  if (!scan) return undefined;
  const { catalog, selection, columns, matched } = scan;
  const read = matched ? [scan, scanOf(plan, matched.target)] : [scan];
  return {
    slots: read.flatMap(({ source, columns }) => columns.map((index) => ({ source, index }))),
    where: allOf([...conjunctsOf(from.kind === 'join' ? from.on : undefined), ...conjunctsOf(select.where)]),
    context: engine.reader.newContext(),
    async *batches(width, likely, bySlot) {
      if (!catalog || matched) return yield* asLazy(rowsOfScan(plan, scan, engine, likely));
      const cutoff = bySlot && { ...bySlot, column: columns[bySlot.column] };
      for await (const { length, read } of engine.reader.lazyRows(catalog, selection, columns, width, likely, cutoff)) {
        yield {
          length,
          read: (slots, rows) =>
            read(
              slots.map((slot) => columns[slot]),
              rows,
            ),
        };
      }
    },
  };
}

function rowsOfScan(plan: Plan, scan: Scan, engine: Engine, likely?: number): AsyncIterable<Batch> {
  const { source, catalog, selection, matched, columns } = scan;
  if (catalog && matched) {
    const target = scanOf(plan, matched.target);
    const partner = { catalog: target.catalog!, filter: target.selection.filter, radius: numberOf(matched.radius)! };
    return engine.reader.pairs({ catalog, ...selection }, partner, [columns, target.columns]);
  }
  if (catalog) return engine.reader.rows(catalog, selection, columns, likely);
  const { origin } = source;
  if (origin.kind === 'select') return pickColumns(rowsOfSelect(origin.select, engine, likely), columns);
  if (origin.kind === 'set') return pickColumns(rowsOfSet(source, origin, engine), columns);
  const table = tableOf(source);
  return pickColumns(table?.kind === 'memory' ? table.batches : [], columns);
}

async function* rowsOfSet(
  { columns }: QuerySource,
  { operator, sides }: Extract<QuerySource['origin'], { kind: 'set' }>,
  engine: Engine,
): AsyncGenerator<Batch> {
  if (operator === 'UNION ALL') {
    for (const side of sides) yield* rowsOfSelect(side, engine);
    return;
  }
  const database = await engine.openScratch();
  try {
    const named = columns.map((column, index) => ({ ...column, name: columnName(index) }));
    for (const [index, side] of sides.entries()) {
      const table = { name: `side${index}`, columns: named };
      await database.create(table);
      await database.insert(table, rowsOfSelect(side, engine));
    }
    const list = join(named.map(({ name }) => raw(name)));
    yield* database.select(sql`SELECT ${list} FROM side0 ${raw(operator)} SELECT ${list} FROM side1`, columns);
  } finally {
    await database.close();
  }
}
