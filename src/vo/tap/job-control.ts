// The parameters by which UWS steers a job, as distinct from those of its query.
import { badInput, quoted } from '../../errors.js';
import type { Job } from '../../jobs/jobs.js';
import type { Parameters } from '../parameters.js';
import { PHASES } from './uws-documents.js';

/** Under the 10 s for which pyvo waits for a job's document. A client that wants longer asks again. */
const MAX_WAIT_SECONDS = 8;
const TIMESTAMP = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d:\d\d(?:\.\d+)?)?(Z|[+-]\d\d:?\d\d)?$/;

export interface JobControl {
  readonly action?: 'DELETE';
  readonly phase?: 'RUN' | 'ABORT';
  readonly runSeconds?: number;
  /** In milliseconds since 1970. */
  readonly expires?: number;
}

export function controlOf(parameters: Parameters): JobControl {
  const seconds = parameters.wholeNumber('EXECUTIONDURATION');
  const destruction = parameters.optional('DESTRUCTION');
  return {
    action: oneOf(parameters, 'ACTION', ['DELETE']),
    phase: oneOf(parameters, 'PHASE', ['RUN', 'ABORT']),
    runSeconds: seconds === 0 ? Infinity : seconds,
    expires: destruction === undefined ? undefined : timeOf(destruction),
  };
}

/** How long a request for a job's document asks to be held, for its phase to change. */
export function secondsToWait({ state }: Job, parameters: Parameters): number {
  const phase = PHASES[state];
  const active = state === 'PENDING' || state === 'QUEUED' || state === 'RUNNING';
  if (!active || (parameters.optional('PHASE') ?? phase).toUpperCase() !== phase) return 0;
  const seconds = parameters.optional('WAIT') === '-1' ? Infinity : (parameters.wholeNumber('WAIT') ?? 0);
  return Math.min(seconds, MAX_WAIT_SECONDS);
}

function oneOf<Word extends string>(parameters: Parameters, name: string, words: readonly Word[]): Word | undefined {
  const given = parameters.optional(name);
  const word = words.find((known) => known === given?.toUpperCase());
  if (word || given === undefined) return word;
  throw badInput(`${name} must be ${words.join(' or ')}, not ${quoted(given)}.`);
}

/** A time with no zone is UTC. */
function timeOf(text: string): number {
  const [, date, time = 'T00:00:00', zone = 'Z'] = TIMESTAMP.exec(text.trim()) ?? [];
  const milliseconds = Date.parse(`${date}${time}${zone}`);
  if (Number.isNaN(milliseconds))
    throw badInput(`DESTRUCTION must be a time such as 2030-01-31T12:00:00Z, not ${quoted(text)}.`);
  return milliseconds;
}
