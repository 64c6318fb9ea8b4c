import {
  cancelJob,
  deleteJob,
  findJob,
  jobRowsWithoutErrors,
  keepJob,
  startMatchJob,
  startSearchJob,
} from '../src/gateway/jobs.js';
import type { GatewaySession } from '../src/gateway/open-gateway.js';
import type { ResolverContext } from './context.js';
import type { Resolvers } from './generated.js';

/** The caller is checked before anything is spent on their arguments. */
function sessionToStartIn(context: ResolverContext): GatewaySession {
  if (context.session.gateway.settings.anonymousJobs) context.beginWrite();
  else context.authorizeWrite();
  return context.session;
}

function time(milliseconds: number): string {
  return new Date(milliseconds).toISOString();
}

export const jobResolvers: Resolvers = {
  Query: {
    job: async (_, { id }, { session }) => (await findJob(session, id)) ?? null,
  },
  Mutation: {
    startCrossMatch: (_, { input, columns }, context) =>
      startMatchJob(sessionToStartIn(context), { ...input, columns }),
    startPoints: (_, args, context) => startSearchJob(sessionToStartIn(context), args),
    cancelJob: (_, { id }, { session }) => cancelJob(session, id),
    deleteJob: (_, { id }, { session }) => deleteJob(session, id),
    keepJob(_, args, context) {
      context.authorizeWrite();
      return keepJob(context.session, args);
    },
  },
  Job: {
    // A job of these kinds is PENDING only for a moment, before its id is given out.
    state: ({ state }) => (state === 'PENDING' ? 'QUEUED' : state),
    progress: ({ partsDone, partCount }) => partsDone / Math.max(1, partCount),
    rowsWithoutErrors: (job, _, { session }) => (job.state === 'DONE' ? jobRowsWithoutErrors(session, job) : null),
    error: ({ failure }) => failure ?? null,
    downloadPath: ({ id, state }) => (state === 'DONE' ? `/download/jobs/${id}` : null),
    createdAt: ({ created }) => time(created),
    startedAt: ({ started }) => (started === undefined ? null : time(started)),
    endedAt: ({ ended }) => (ended === undefined ? null : time(ended)),
    expiresAt: ({ expires }) => time(expires),
  },
};
