import { callerOf } from '../src/caller.js';
import { badInput } from '../src/errors.js';
import type { Job } from '../src/jobs/jobs.js';
import { keepResult } from '../src/jobs/keep.js';
import type { JobKind } from '../src/jobs/kind.js';
import { matchJob, type MatchNotes } from '../src/jobs/match-job.js';
import { searchJob } from '../src/jobs/search-job.js';
import type { Session } from '../src/federation/session.js';
import { abortable } from '../src/query-context.js';
import type { ResolverContext } from './context.js';
import type { Resolvers } from './generated.js';
import { readWithin } from './region-input.js';

function findJob(id: string, { gateway }: Session): Promise<Job | undefined> {
  return gateway.jobs.find(id, matchJob, searchJob);
}

export async function readJob(id: string, session: Session): Promise<Job> {
  const job = await findJob(id, session);
  if (!job) throw badInput('There is no job with that id. It may have expired.');
  return job;
}

/** The caller is checked before `read` spends anything on the arguments. */
async function start<Input>(kind: JobKind<Input>, context: ResolverContext, read: () => Promise<Input>): Promise<Job> {
  const { session } = context;
  const { jobs } = session.gateway;
  if (jobs.settings.anonymousJobs) context.beginWrite();
  else context.authorizeWrite();
  const submitting = jobs.submit(kind, { input: await read() }, callerOf(session.signal), session);
  return readJob(await abortable(submitting, session.signal), session);
}

function named(columns: readonly string[] | null | undefined): readonly string[] | undefined {
  return columns?.length ? columns : undefined;
}

function time(milliseconds: number): string {
  return new Date(milliseconds).toISOString();
}

export const jobResolvers: Resolvers = {
  Query: {
    job: async (_, { id }, { session }) => (await findJob(id, session)) ?? null,
  },
  Mutation: {
    startCrossMatch: (_, { input: { within, ...input }, columns }, context) =>
      start(matchJob, context, async () => ({
        ...input,
        region: await readWithin(within, context.session),
        columns: named(columns),
      })),

    startPoints: (_, { catalog, within, where, columns }, context) =>
      start(searchJob, context, async () => ({
        catalog,
        where,
        region: await readWithin(within, context.session),
        columns: named(columns),
      })),

    async cancelJob(_, { id }, { session }) {
      await abortable(session.gateway.jobs.cancel((await readJob(id, session)).id), session.signal);
      return readJob(id, session);
    },

    async deleteJob(_, { id }, { session }) {
      const job = await findJob(id, session);
      if (job) await abortable(session.gateway.jobs.delete(job.id), session.signal);
      return job !== undefined;
    },

    async keepJob(_, { id, name, replace }, context) {
      context.authorizeWrite();
      const { session } = context;
      await keepResult(await readJob(id, session), session.gateway, { name, replace });
      return (await session.gateway.registry.find(name))!;
    },
  },
  Job: {
    // A job of these kinds is PENDING only for a moment, before its id is given out.
    state: ({ state }) => (state === 'PENDING' ? 'QUEUED' : state),
    progress: ({ partsDone, partCount }) => partsDone / Math.max(1, partCount),
    async rowsWithoutErrors(job, _, { session }) {
      if (job.state !== 'DONE') return null;
      const { notes } = await session.gateway.jobs.result<Partial<MatchNotes>>(job);
      return notes.reduce((sum, { rowsWithoutErrors = 0 }) => sum + rowsWithoutErrors, 0);
    },
    error: ({ failure }) => failure ?? null,
    downloadPath: ({ id, state }) => (state === 'DONE' ? `/download/jobs/${id}` : null),
    createdAt: ({ created }) => time(created),
    startedAt: ({ started }) => (started === undefined ? null : time(started)),
    endedAt: ({ ended }) => (ended === undefined ? null : time(ended)),
    expiresAt: ({ expires }) => time(expires),
  },
};
