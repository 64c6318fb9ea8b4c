// What `skygraph_jobs` has gained since it was first released. A process that knows nothing of it works beside one that
// does, and leaves the columns null, so the database keeps its format version.
import type { Writer } from '../database.js';
import { raw, sql, type Sql } from '../sql.js';
import { JOBS } from './tables.js';

const INDEXES = { by_state: ['state', 'start_by'], by_expiry: ['expires'], by_anonymous: ['anonymous', 'expires'] };

/** Any number of processes may run it at once, and it may be cut off anywhere: `caller` comes last, and marks its end. */
export async function upgradeJobs(writer: Writer): Promise<void> {
  if (await answers(writer, columnProbe('caller'))) return;
  await addColumn(writer, 'start_by');
  for (const [index, key] of Object.entries(INDEXES)) await addIndex(writer, index, key);
  await addColumn(writer, 'caller_limited');
  await addColumn(writer, 'caller');
}

export function columnProbe(name: string): Sql {
  return sql`SELECT ${raw(name)} FROM skygraph_jobs LIMIT 0`;
}

function addColumn(writer: Writer, name: string): Promise<void> {
  return add(writer, sql`ALTER TABLE skygraph_jobs ADD COLUMN ${raw(name)} BIGINT`, columnProbe(name));
}

function addIndex(writer: Writer, index: string, key: string[]): Promise<void> {
  const { dialect } = writer;
  const [addition] = dialect.createIndexes({ ...JOBS, indexes: { [index]: key } });
  const ranges = [{ prefix: [], min: 0, max: 0 }];
  const probe = dialect.scan({ table: JOBS.name, index, key, ranges, select: raw('1'), ordered: false });
  return add(writer, addition, probe);
}

/** MySQL has no IF NOT EXISTS here. An addition that fails is no fault if `probe`, which needs it, can be run. */
async function add(writer: Writer, addition: Sql, probe: Sql): Promise<void> {
  try {
    await writer.run(addition);
  } catch (error) {
    if (!(await answers(writer, probe))) throw error;
  }
}

function answers(writer: Writer, statement: Sql): Promise<boolean> {
  return writer.query(statement).then(
    () => true,
    () => false,
  );
}
