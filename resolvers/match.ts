import { MATCH_OUTPUTS } from '../src/federation/match/outputs.js';
import { decodeMatchCursor, matchPage, type Match } from '../src/federation/match/page.js';
import type { MatchRun } from '../src/federation/match/run.js';
import { openMatch } from '../src/gateway/match.js';
import { checkFirst } from '../src/gateway/page-size.js';
import type { Resolvers } from './generated.js';
import { PagedResult, pageFields } from './paged-result.js';

export class MatchResult extends PagedResult<Match> {
  constructor(
    readonly run: MatchRun,
    first: number,
    after?: string | null,
  ) {
    const key = after == null ? undefined : decodeMatchCursor(run.query, after);
    super({
      context: run.context,
      isFirst: !key,
      points: {
        slots: run.query.members.map(({ catalog }) => ({ field: 'members', catalog })),
        pointsOf: ({ members }) => members,
        withPoints: ({ figures, index }, members) => ({ members, figures, index }),
      },
      page: () => matchPage(run, first, key),
      count: () => run.count(),
      describe: async () => ({ index: 'ZONES', steps: run.steps }),
    });
  }
}

type Outputs = typeof MATCH_OUTPUTS;

const outputResolvers = Object.fromEntries(
  Object.entries(MATCH_OUTPUTS).map(([name, { field }]) => [
    name,
    ({ figures, index }: Match) => field(figures, index),
  ]),
) as { [name in keyof Outputs]: (match: Match) => ReturnType<Outputs[name]['field']> };

export const matchResolvers: Resolvers = {
  Query: {
    async crossMatch(_, { input, first, after }, { session }) {
      checkFirst(first, session.gateway.limits);
      return new MatchResult(await openMatch(session, input), first, after);
    },
  },
  Matches: {
    ...pageFields,
    async rowsWithoutErrors(result) {
      if (result.run.rules.criterion.needsErrors) await result.totalCount();
      return result.run.rowsWithoutErrors;
    },
  },
  Match: outputResolvers,
};
