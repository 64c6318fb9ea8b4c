// An asynchronous query, as a kind of job.
import { limitExceeded } from '../../errors.js';
import type { JobKind, JobRequest } from '../../jobs/kind.js';
import type { Batch } from '../../table/table.js';
import { Parameters } from '../parameters.js';
import { openScratchPool } from '../../adql/engine/scratch-pool.js';
import { checkTapQuery, runTapQuery } from './query.js';

export type TapInput = Parameters['entries'];

export interface TapNotes {
  readonly overflow: boolean;
}

/** Any other parameter is ignored, and so need not be stored. */
const KEPT = ['REQUEST', 'VERSION', 'LANG', 'QUERY', 'FORMAT', 'RESPONSEFORMAT', 'MAXREC', 'UPLOAD', 'RUNID'];

export const tapJob: JobKind<TapInput, 'whole'> = {
  name: 'tap',

  async split({ input, uploads }, session) {
    await checkTapQuery(new Parameters(input, uploads), session);
    return ['whole'];
  },

  async produce({ input, uploads }, _, session) {
    const { select, maxrec } = await checkTapQuery(new Parameters(input, uploads), session);
    const pool = openScratchPool(session.gateway.limits);
    // The job's own quota bounds its size.
    const table = runTapQuery(select, session, pool, { rows: maxrec, bytes: Infinity });
    async function* batches(): AsyncGenerator<Batch> {
      try {
        yield* table.batches;
      } finally {
        pool.close();
      }
    }
    return { columns: table.columns, batches: batches(), notes: (): TapNotes => ({ overflow: table.overflowed() }) };
  },
};

/** New values take the place of old ones, except that uploads add up. All told, they may fill one request. */
export function withParameters(
  request: JobRequest<TapInput>,
  { entries, files }: Parameters,
  maxBytes: number,
): JobRequest<TapInput> {
  const given = entries.filter(([name]) => KEPT.includes(name));
  const stays = ([name]: TapInput[number]): boolean => name === 'UPLOAD' || !given.some(([other]) => other === name);
  const input = [...request.input.filter(stays), ...given];
  const uploads = new Map([...(request.uploads ?? []), ...files]);
  const bytes = [...input.flat(), ...uploads.values()].reduce((sum, { length }) => sum + length, 0);
  if (bytes > maxBytes) throw limitExceeded(`A job's parameters and uploads may have ${maxBytes} bytes in all.`);
  return { input, uploads };
}
