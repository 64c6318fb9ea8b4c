import type { FastifyInstance } from 'fastify';
import { readJob } from '../../../resolvers/jobs.js';
import type { Job } from '../../jobs/jobs.js';
import { matchJob, type MatchNotes } from '../../jobs/match-job.js';
import type { MatchInput } from '../../federation/match/query.js';
import { rowsWithoutErrorsNotice } from '../../federation/match/table.js';
import type { Session } from '../../federation/session.js';
import type { Table } from '../../table/table.js';
import { formatNamed, formatOfName } from '../../formats/write-table.js';
import type { Services } from '../services.js';
import { sendTable } from './send-table.js';

export function addJobDownload(routes: FastifyInstance, services: Services): void {
  // The rows are stored and within a quota, so FITS may take as long as any download to read them before its first byte.
  const patient = {
    ...services,
    settings: { ...services.settings, timeoutSeconds: services.settings.maxDownloadSeconds },
  };
  routes.get<{ Params: { id: string } }>('/download/jobs/:id', { exposeHeadRoute: false }, ({ params, url }, reply) => {
    const query = new URLSearchParams(/\?.*/.exec(url)?.[0]);
    const [format, name] = [query.get('format'), query.get('filename') || 'result'];
    return sendTable(reply, patient, {
      format: format ? formatNamed(format) : (formatOfName(name) ?? 'csv'),
      name,
      open: async (session) => resultOf(await readJob(params.id, session), session),
    });
  });
}

async function resultOf(job: Job, { gateway: { jobs }, signal }: Session): Promise<Table> {
  const result = await jobs.result<MatchNotes>(job, signal);
  if (job.kind !== matchJob.name || (await jobs.input<MatchInput>(job)).by.radiusArcsec != null) return result;
  const notice = rowsWithoutErrorsNotice(result.notes.reduce((sum, notes) => sum + notes.rowsWithoutErrors, 0));
  return { ...result, notices: () => [...(result.notices?.() ?? []), notice] };
}
