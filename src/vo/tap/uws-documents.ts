// UWS 1.1, whose namespace is still that of 1.0.
import type { Job } from '../../jobs/jobs.js';
import { Parameters } from '../parameters.js';
import { element, optional, type Xml, xmlDocument, XSI } from '../xml.js';
import type { TapInput } from './job.js';

const NAMESPACES = {
  'xmlns:uws': 'http://www.ivoa.net/xml/UWS/v1.0',
  'xmlns:xlink': 'http://www.w3.org/1999/xlink',
  ...XSI,
};

export const PHASES: Record<Job['state'], string> = {
  PENDING: 'PENDING',
  QUEUED: 'QUEUED',
  RUNNING: 'EXECUTING',
  DONE: 'COMPLETED',
  FAILED: 'ERROR',
  CANCELLED: 'ABORTED',
};

export function timestamp(milliseconds: number): string {
  return new Date(milliseconds).toISOString();
}

/** `url` is the job's own address. */
export function jobDocument(job: Job, input: TapInput, url: string): string {
  const nil = (name: string): Xml => element(name, '', { 'xsi:nil': 'true' });
  const time = (name: string, at?: number): Xml => (at === undefined ? nil(name) : element(name, timestamp(at)));
  const content = [
    element('uws:jobId', job.id),
    optional('uws:runId', new Parameters(input).all('RUNID')[0]),
    nil('uws:ownerId'),
    element('uws:phase', PHASES[job.state]),
    nil('uws:quote'),
    time('uws:creationTime', job.created),
    time('uws:startTime', job.started),
    time('uws:endTime', job.ended),
    element('uws:executionDuration', Math.ceil(job.runSeconds)),
    time('uws:destruction', job.expires),
    element('uws:parameters', parameterElements(input)),
    element('uws:results', resultElements(job, url)),
    job.failure &&
      element('uws:errorSummary', [element('uws:message', job.failure.message)], {
        type: job.failure.code === 'CATALOG_UNAVAILABLE' ? 'transient' : 'fatal',
        hasDetail: 'true',
      }),
  ];
  return xmlDocument(element('uws:job', content, { ...NAMESPACES, version: '1.1' }));
}

export function parametersDocument(input: TapInput): string {
  return xmlDocument(element('uws:parameters', parameterElements(input), NAMESPACES));
}

export function resultsDocument(job: Job, url: string): string {
  return xmlDocument(element('uws:results', resultElements(job, url), NAMESPACES));
}

/** It lists nothing: jobs have no owners, and to know a job's id is to have the right to it. */
export function jobListDocument(): string {
  return xmlDocument(element('uws:jobs', [], { ...NAMESPACES, version: '1.1' }));
}

function parameterElements(input: TapInput): Xml[] {
  return input.map(([name, value]) => element('uws:parameter', value, { id: name.toLowerCase() }));
}

function resultElements({ state }: Job, url: string): Xml[] {
  return state === 'DONE' ? [element('uws:result', '', { id: 'result', 'xlink:href': `${url}/results/result` })] : [];
}
