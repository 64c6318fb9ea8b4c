import type { FastifyInstance } from 'fastify';
import { formatNamed, formatOfName } from '../../formats/write-table.js';
import { jobTable } from '../../gateway/jobs.js';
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
      open: (session) => jobTable(session, params.id),
    });
  });
}
