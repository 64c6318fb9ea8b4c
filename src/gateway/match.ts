import { checkMatch, type MatchInput, type MemberInput } from '../federation/match/query.js';
import { MatchRun } from '../federation/match/run.js';
import { matchColumns, matchTable } from '../federation/match/table.js';
import type { Session } from '../federation/session.js';
import type { Table } from '../table/table.js';
import { option, phrase, type Message } from '../vocabulary.js';
import type { RegionInput } from './inputs.js';
import { readWithin } from './read-region.js';
import type { CatalogChoice, ColumnChoice } from './search.js';

export interface MemberArguments extends Omit<MemberInput, 'catalog'> {
  readonly catalog?: CatalogChoice | null;
}

export interface MatchArguments extends Omit<MatchInput, 'members' | 'region'> {
  readonly members: readonly MemberArguments[];
  readonly within?: RegionInput | null;
}

/** It reads no row until it is asked for a page or a count. */
export async function openMatch(session: Session, { within, ...input }: MatchArguments): Promise<MatchRun> {
  const region = await readWithin(within, session);
  const members: MemberInput[] = [];
  for (const { catalog, ...member } of input.members)
    members.push({ ...member, catalog: typeof catalog === 'function' ? await catalog() : catalog });
  return new MatchRun(session, await checkMatch({ ...input, members, region }, session));
}

export function tableOfMatch(run: MatchRun, { columns }: ColumnChoice): Table {
  return matchTable(run, matchColumns(run.query, columns?.length ? columns : undefined));
}

/** What was asked of a match that can have no effect. */
export function matchWarnings({ query }: MatchRun): Message[] {
  if (query.epoch === undefined || query.members.some(({ catalog }) => catalog.shape.roles.motion)) return [];
  return [phrase`${option('epoch')} moves nothing, because no member has proper motions.`];
}
