// An operator's view of the jobs of every caller and kind.
import { badInput, quoted } from '../errors.js';
import { SHOWN_ID_LENGTH } from '../jobs/jobs.js';
import type { ListedJob } from '../store/jobs/job-table.js';
import type { GatewaySession } from './open-gateway.js';

/** A job must meet all that are given. */
export interface JobFilter {
  /** Whole, or at least their first `SHOWN_ID_LENGTH` characters. None means any. */
  readonly ids: readonly string[];
  readonly states?: readonly string[];
  readonly olderThanMs?: number;
  readonly anonymous?: boolean;
  /** As `callerName` gives it. */
  readonly caller?: string;
}

export async function listJobs({ gateway }: GatewaySession, filter: JobFilter): Promise<ListedJob[]> {
  return named(await gateway.jobs.store.jobs.list(), filter.ids).filter((job) => fits(job, filter));
}

/** Jobs that are under way are spared, unless the filter names them by id or by state, or `all` is set. */
export async function purgeJobs(
  session: GatewaySession,
  filter: JobFilter & { readonly all?: boolean },
): Promise<{ purged: number; spared: number }> {
  const chosen = await listJobs(session, filter);
  const spares = filter.ids.length === 0 && !filter.states && !filter.all;
  const purged = chosen.filter(({ state }) => !spares || (state !== 'QUEUED' && state !== 'RUNNING'));
  for (const { id } of purged) await session.gateway.jobs.delete(id);
  return { purged: purged.length, spared: chosen.length - purged.length };
}

export function callerName({ anonymous, caller }: ListedJob): string {
  return anonymous ? (caller.name ?? 'unknown') : 'token';
}

function named(jobs: ListedJob[], ids: readonly string[]): ListedJob[] {
  if (ids.length === 0) return jobs;
  const found = ids.map((start) => {
    const fitting = jobs.filter(({ id }) => start.length >= SHOWN_ID_LENGTH && id.startsWith(start));
    if (fitting.length === 1) return fitting[0];
    throw badInput(
      fitting.length === 0
        ? `There is no job ${quoted(start)}. Give at least ${SHOWN_ID_LENGTH} characters of a listed id.`
        : `Several jobs begin with ${quoted(start)}. Give more of the id.`,
    );
  });
  return [...new Set(found)];
}

function fits(job: ListedJob, { states, olderThanMs, anonymous, caller }: JobFilter): boolean {
  return (
    (!states || states.includes(job.state)) &&
    (olderThanMs === undefined || job.created <= Date.now() - olderThanMs) &&
    (!anonymous || job.anonymous) &&
    (caller === undefined || callerName(job) === caller)
  );
}
