import { Coverer } from '../catalog/cover.js';
import { expectedPairs } from '../federation/match/expected-pairs.js';
import { planMatch, spanWeight } from '../federation/match/planner.js';
import { checkMatch, type MatchInput } from '../federation/match/query.js';
import { MatchRun } from '../federation/match/run.js';
import { matchColumns, matchTable } from '../federation/match/table.js';
import { PairLimit } from '../federation/pair-limit.js';
import type { Gateway } from '../federation/session.js';
import type { JobKind } from './kind.js';
import { zoneRanges, type ZoneRange } from '../federation/zone-ranges.js';

interface MatchJobInput extends MatchInput {
  readonly columns?: readonly string[];
}

export interface MatchNotes {
  readonly rowsWithoutErrors: number;
}

/** A job's limit on pairs. It applies to the estimate for the whole job, and then to the real pairs of each part. */
function pairLimit({ limits }: Gateway): PairLimit {
  return new PairLimit(
    limits,
    limits.maxJobSeconds,
    'run it from the command line or the library, which have no limit',
  );
}

/** A part has the anchors of its zones, and seeks their counterparts in any zone. */
export const matchJob: JobKind<MatchJobInput, ZoneRange> = {
  name: 'match',

  async split({ input }, session) {
    const { cache, limits } = session.gateway;
    const query = await checkMatch(input, session);
    // A column that the match lacks is refused now, and not by a worker.
    matchColumns(query, input.columns);
    const { ranges } = await new Coverer(query.region, cache, session.newContext()).byZones();
    pairLimit(session.gateway).expect(expectedPairs(query, ranges), query.find);
    return zoneRanges(ranges, spanWeight(query.members, planMatch(query.members, ranges), 0), limits.jobPartRows);
  },

  async produce({ input }, zones, session) {
    const run = new MatchRun(session, await checkMatch(input, session), {
      zones,
      pairLimit: pairLimit(session.gateway),
    });
    return {
      ...matchTable(run, matchColumns(run.query, input.columns)),
      roles: { ra: 'match_ra', dec: 'match_dec' },
      notes: (): MatchNotes => ({ rowsWithoutErrors: run.rowsWithoutErrors }),
    };
  },
};
