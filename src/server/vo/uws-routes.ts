// Asynchronous TAP: UWS 1.1 over the gateway's jobs.
import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest, HTTPMethods } from 'fastify';
import type { Job } from '../../jobs/jobs.js';
import type { JobRequest } from '../../jobs/kind.js';
import { Parameters } from '../../vo/parameters.js';
import { resultFormat, writeResult } from '../../vo/result.js';
import { controlOf, type JobControl, secondsToWait } from '../../vo/tap/job-control.js';
import { jobResult, withUploadedResults } from '../../vo/tap/job-result.js';
import { type TapInput, tapJob, withParameters } from '../../vo/tap/job.js';
import {
  jobDocument,
  jobListDocument,
  parametersDocument,
  PHASES,
  resultsDocument,
  timestamp,
} from '../../vo/tap/uws-documents.js';
import { noticeHeaders } from '../notice-headers.js';
import { requestSignal } from '../request-signal.js';
import type { Services } from '../services.js';
import { openSession } from '../request-tracking.js';
import { parametersOf, refuseTap, serviceUrl, XML } from './exchange.js';

const NO_JOB = 'There is no such job. It may have expired.';
const TEXT = 'text/plain; charset=utf-8';

interface JobCall {
  readonly job: Job;
  /** The job's own address. */
  readonly url: string;
  readonly parameters: Parameters;
  readonly reply: FastifyReply;
}

export function addUwsRoutes(routes: FastifyInstance, services: Services): void {
  const { gateway, settings } = services;
  const { jobs } = gateway;

  function onJob(method: HTTPMethods, path: string, handle: (call: JobCall) => unknown): void {
    routes.route<{ Params: { id: string } }>({
      method,
      url: `/async/:id${path}`,
      async handler(request, reply) {
        const job = await jobs.find(request.params.id, tapJob);
        if (!job) return refuseTap(reply, 404, NO_JOB);
        await handle({ job, url: jobUrl(request, job.id), parameters: await parametersOf(request), reply });
        return reply;
      },
    });
  }

  /** A job keeps its own copy of a result that it is given, and so does not depend on the life of the other job. */
  function withResults(parameters: Parameters, reply: FastifyReply): Promise<Parameters> {
    const session = openSession(reply, gateway, requestSignal(reply, settings.timeoutSeconds));
    return withUploadedResults(parameters, serviceUrl(reply.request), settings.maxRequestBytes, session);
  }

  routes.get('/async', (_, reply) => reply.type(XML).send(jobListDocument()));
  routes.post('/async', async (request, reply) => {
    const parameters = await withResults(await parametersOf(request), reply);
    const control = controlOf(parameters);
    const given = withParameters({ input: [] }, parameters, settings.maxRequestBytes);
    const id = await jobs.create(tapJob, given, request.tracked!.caller);
    const job = await jobs.find(id, tapJob);
    if (job) await applyControl(job, control, reply, services);
    return reply.redirect(jobUrl(request, id), 303);
  });

  onJob('GET', '', async ({ job, url, parameters, reply }) => {
    const input = await jobs.input<TapInput>(job);
    const seconds = secondsToWait(job, parameters);
    const now = seconds > 0 ? await jobs.wait(job, seconds, requestSignal(reply, settings.timeoutSeconds)) : job;
    return now ? reply.type(XML).send(jobDocument(now, input, url)) : refuseTap(reply, 404, NO_JOB);
  });

  async function remove({ job, reply }: JobCall): Promise<void> {
    await jobs.delete(job.id);
    reply.redirect(`${serviceUrl(reply.request)}/async`, 303);
  }
  onJob('DELETE', '', remove);

  // The standard gives each kind of change an address of its own. Any of them takes any change here.
  for (const path of ['', '/parameters', '/phase', '/executionduration', '/destruction']) {
    onJob('POST', path, async (call) => {
      const { job, url, reply } = call;
      const parameters = await withResults(call.parameters, reply);
      const control = controlOf(parameters);
      if (control.action) return remove(call);
      const edit = (request: JobRequest<TapInput>): JobRequest<TapInput> =>
        withParameters(request, parameters, settings.maxRequestBytes);
      if (edit({ input: [] }).input.length > 0) await jobs.change(job.id, edit);
      await applyControl(job, control, reply, services);
      return reply.redirect(url, 303);
    });
  }

  const texts: Record<string, (job: Job) => string> = {
    phase: ({ state }) => PHASES[state],
    executionduration: ({ runSeconds }) => String(Math.ceil(runSeconds)),
    destruction: ({ expires }) => timestamp(expires),
    quote: () => '',
    owner: () => '',
  };
  for (const [name, text] of Object.entries(texts))
    onJob('GET', `/${name}`, ({ job, reply }) => reply.type(TEXT).send(text(job)));

  onJob('GET', '/parameters', async ({ job, reply }) =>
    reply.type(XML).send(parametersDocument(await jobs.input(job))),
  );
  onJob('GET', '/results', ({ job, url, reply }) => reply.type(XML).send(resultsDocument(job, url)));
  onJob('GET', '/error', ({ job: { failure }, reply }) =>
    refuseTap(reply, failure ? 200 : 404, failure?.message ?? 'The job has no error.'),
  );
  onJob('GET', '/results/result', async ({ job, reply }) => {
    if (job.state !== 'DONE')
      return refuseTap(reply, 404, job.failure?.message ?? `The job is ${PHASES[job.state]}, and has no result.`);
    const format = resultFormat(new Parameters(await jobs.input<TapInput>(job)));
    const table = await jobResult(jobs, job);
    const { mediaType, bytes } = writeResult(table, format);
    reply.headers(noticeHeaders(table.notices!()));
    // A failure among the rows breaks the connection, and leaves the document unclosed.
    return reply.type(mediaType).send(Readable.from(bytes, { objectMode: false }));
  });
}

function jobUrl(request: FastifyRequest, id: string): string {
  return `${serviceUrl(request)}/async/${id}`;
}

async function applyControl(
  job: Job,
  { phase, runSeconds, expires }: JobControl,
  reply: FastifyReply,
  { gateway, settings }: Services,
): Promise<void> {
  const { jobs } = gateway;
  if (runSeconds !== undefined) await jobs.setRunSeconds(job, runSeconds);
  if (expires !== undefined) await jobs.setExpiry(job, expires);
  if (phase === 'ABORT') await jobs.cancel(job.id);
  if (phase === 'RUN')
    await jobs.start(job.id, tapJob, openSession(reply, gateway, requestSignal(reply, settings.timeoutSeconds)));
}
