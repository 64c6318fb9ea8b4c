// One TAP query, from its parameters to the bytes of its result.
import type { CheckedSelect } from '../../adql/language/checked.js';
import { parseAdql } from '../../adql/language/parse-query.js';
import { badInput, limitExceeded, quoted } from '../../errors.js';
import type { Session } from '../../federation/session.js';
import { checkAdqlQuery, runAdqlQuery } from '../../gateway/adql.js';
import { restIfLong } from '../../query-context.js';
import type { ScratchPool } from '../../store/scratch/pool.js';
import type { Parameters } from '../parameters.js';
import {
  type LimitedTable,
  limitTable,
  type VoResult,
  type ResultFormat,
  resultFormat,
  type ResultLimits,
  writeResult,
} from '../result.js';
import { listSchemas } from './schemas.js';
import { tapSchemaTables } from './tap-schema.js';
import { readUploads } from './uploads.js';

interface TapQuery {
  readonly select: CheckedSelect;
  readonly format: ResultFormat;
  /** Infinity, if the caller set no limit. */
  readonly maxrec: number;
}

export async function checkTapQuery(parameters: Parameters, session: Session): Promise<TapQuery> {
  const language = parameters.required('LANG', 'LANG=ADQL');
  if (!/^ADQL(-2\.[01])?$/i.test(language.trim()))
    throw badInput(`LANG ${quoted(language)} is not supported. Use ADQL.`);
  const text = parameters.required('QUERY', 'a query in ADQL');
  const statement = parseAdql(text);
  await restIfLong(text);
  const format = resultFormat(parameters);
  const maxrec = parameters.wholeNumber('MAXREC') ?? Infinity;
  const uploads = await readUploads(parameters, session.gateway.limits.maxInlineRows);
  const select = await checkAdqlQuery(session, statement, {
    uploads,
    describe: (catalogs) => tapSchemaTables(listSchemas(catalogs, session.notices)),
  });
  await restIfLong(text);
  return { select, format, maxrec };
}

export function runTapQuery(
  select: CheckedSelect,
  session: Session,
  pool: ScratchPool,
  limits: ResultLimits,
): LimitedTable {
  const wantedRows = limits.rows === Infinity ? undefined : limits.rows + 1;
  return limitTable(runAdqlQuery(session, select, pool, wantedRows), limits);
}

/**
 * It gives at most as many rows as a page of GraphQL. Only a VOTable can mark an overflow, and pyvo 1.2 shows no such
 * mark, so rows are cut only where the caller asked for that.
 */
export async function syncQuery(parameters: Parameters, session: Session, pool: ScratchPool): Promise<VoResult> {
  const { select, format, maxrec } = await checkTapQuery(parameters, session);
  const { maxFirst, maxScratchBytes } = session.gateway.limits;
  const tooMany = `The result has more than ${maxFirst} rows. Use an asynchronous query, or a MAXREC of at most ${maxFirst}.`;
  const limits = {
    rows: Math.min(maxrec, maxFirst),
    tooManyRows: maxrec > maxFirst ? limitExceeded(tooMany) : undefined,
    bytes: maxScratchBytes,
  };
  return writeResult(session.withNotices(runTapQuery(select, session, pool, limits)), format);
}
