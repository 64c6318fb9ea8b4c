// The result of an asynchronous query: as a download, and as an upload to another query.
import { badInput, limitExceeded, quoted } from '../../errors.js';
import type { Job, Jobs } from '../../jobs/jobs.js';
import type { GatewaySession } from '../../gateway/open-gateway.js';
import { Parameters } from '../parameters.js';
import { type LimitedTable, writeResult } from '../result.js';
import { tapJob, type TapNotes } from './job.js';
import { uploadSpecs } from './uploads.js';
import { PHASES } from './uws-documents.js';

/** A result counts as heavy from about the size at which a request's body does. */
const BYTES_A_VALUE = 10;

export async function jobResult(jobs: Jobs, job: Job, signal?: AbortSignal): Promise<LimitedTable> {
  const table = await jobs.result<TapNotes>(job, signal);
  return { ...table, overflowed: () => table.notes[0].overflow };
}

/**
 * Adds to a request's files, under its address, each result of this service that UPLOAD names. They are read from the
 * job store: nothing is fetched. `base` is the service's own address, and the files may have `maxBytes` in all.
 */
export async function withUploadedResults(
  parameters: Parameters,
  base: string,
  maxBytes: number,
  { gateway: { jobs }, signal, quota }: GatewaySession,
): Promise<Parameters> {
  const files = new Map(parameters.files);
  let size = [...files.values()].reduce((sum, { length }) => sum + length, 0);
  for (const { name, address } of uploadSpecs(parameters)) {
    const id = jobIdIn(address, base);
    if (id === undefined) continue;
    const job = await jobs.find(id, tapJob);
    if (!job) throw badInput(`UPLOAD ${quoted(name)}: there is no such job. It may have expired.`);
    if (job.state !== 'DONE')
      throw badInput(`UPLOAD ${quoted(name)}: the job is ${PHASES[job.state]}, and has no result.`);
    const chunks: Uint8Array[] = [];
    const table = await jobResult(jobs, job, signal);
    for await (const chunk of writeResult(table, { format: 'votable', mediaType: 'text/xml' }).bytes) {
      size += chunk.length;
      if (size > maxBytes)
        throw limitExceeded(`UPLOAD ${quoted(name)}: uploads may have ${maxBytes} bytes in all, as VOTables.`);
      quota?.exert('values', chunk.length / BYTES_A_VALUE);
      chunks.push(chunk);
    }
    files.set(address, Buffer.concat(chunks));
  }
  return new Parameters(parameters.entries, files);
}

function jobIdIn(address: string, base: string): string | undefined {
  const [, service, id] = /^(.*)\/async\/(\w+)\/results\/result$/.exec(address) ?? [];
  return service === base ? id : undefined;
}
