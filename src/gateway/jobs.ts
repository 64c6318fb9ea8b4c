// Searches and matches that run as jobs. To know a job's id is to have the right to it.
import { callerOf } from '../caller.js';
import type { Catalog } from '../catalog/catalog.js';
import { badInput } from '../errors.js';
import type { MatchInput } from '../federation/match/query.js';
import { rowsWithoutErrorsNotice } from '../federation/match/table.js';
import type { Job } from '../jobs/jobs.js';
import { keepResult } from '../jobs/keep.js';
import type { JobKind } from '../jobs/kind.js';
import { matchJob, type MatchNotes } from '../jobs/match-job.js';
import { searchJob } from '../jobs/search-job.js';
import { abortable } from '../query-context.js';
import type { Table } from '../table/table.js';
import type { RegionInput } from './inputs.js';
import type { GatewaySession } from './open-gateway.js';
import { readWithin } from './read-region.js';
import type { ColumnChoice, SearchArguments } from './search.js';

export function findJob({ gateway }: GatewaySession, id: string): Promise<Job | undefined> {
  return gateway.jobs.find(id, matchJob, searchJob);
}

async function readJob(session: GatewaySession, id: string): Promise<Job> {
  const job = await findJob(session, id);
  if (!job) throw badInput('There is no job with that id. It may have expired.');
  return job;
}

export async function startMatchJob(
  session: GatewaySession,
  { within, columns, ...input }: Omit<MatchInput, 'region'> & ColumnChoice & { readonly within?: RegionInput | null },
): Promise<Job> {
  return submit(session, matchJob, { ...input, region: await readWithin(within, session), columns: named(columns) });
}

export async function startSearchJob(
  session: GatewaySession,
  { catalog, within, where, columns }: SearchArguments & ColumnChoice & { readonly catalog: string },
): Promise<Job> {
  const region = await readWithin(within, session);
  return submit(session, searchJob, { catalog, where, region, columns: named(columns) });
}

function named(columns: ColumnChoice['columns']): readonly string[] | undefined {
  return columns?.length ? columns : undefined;
}

async function submit<Input>(session: GatewaySession, kind: JobKind<Input>, input: Input): Promise<Job> {
  const submitting = session.gateway.jobs.submit(kind, { input }, callerOf(session.signal), session);
  return readJob(session, await abortable(submitting, session.signal));
}

export async function cancelJob(session: GatewaySession, id: string): Promise<Job> {
  await abortable(session.gateway.jobs.cancel((await readJob(session, id)).id), session.signal);
  return readJob(session, id);
}

/** Whether there was such a job. */
export async function deleteJob(session: GatewaySession, id: string): Promise<boolean> {
  const job = await findJob(session, id);
  if (job) await abortable(session.gateway.jobs.delete(job.id), session.signal);
  return job !== undefined;
}

/** Makes a job's result a catalog of the first database. */
export async function keepJob(
  session: GatewaySession,
  { id, name, replace }: { readonly id: string; readonly name: string; readonly replace: boolean },
): Promise<Catalog> {
  await keepResult(await readJob(session, id), session.gateway, { name, replace });
  return (await session.gateway.registry.find(name))!;
}

/** For a job that is DONE. */
export async function jobRowsWithoutErrors({ gateway }: GatewaySession, job: Job): Promise<number> {
  return sumRowsWithoutErrors((await gateway.jobs.result<Partial<MatchNotes>>(job)).notes);
}

export async function jobTable(session: GatewaySession, id: string): Promise<Table> {
  const { jobs } = session.gateway;
  const job = await readJob(session, id);
  const result = await jobs.result<MatchNotes>(job, session.signal);
  if (job.kind !== matchJob.name || (await jobs.input<MatchInput>(job)).by.radiusArcsec != null) return result;
  const notice = rowsWithoutErrorsNotice(sumRowsWithoutErrors(result.notes));
  return { ...result, notices: () => [...(result.notices?.() ?? []), notice] };
}

function sumRowsWithoutErrors(notes: readonly Partial<MatchNotes>[]): number {
  return notes.reduce((sum, { rowsWithoutErrors = 0 }) => sum + rowsWithoutErrors, 0);
}
