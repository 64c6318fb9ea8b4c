import { checkFirst } from '../src/federation/limits.js';
import { matchStatistics, separationsArcsec } from '../src/federation/match/match.js';
import { decodeMatchCursor, matchPage, type Match } from '../src/federation/match/page.js';
import { checkMatch, type MatchQuery } from '../src/federation/match/query.js';
import { MatchRun } from '../src/federation/match/run.js';
import type { Session } from '../src/federation/session.js';
import { bestPosition } from '../src/match/statistics.js';
import type { CrossMatchInput, Resolvers } from './generated.js';
import { PagedResult, pageFields } from './paged-result.js';
import { readWithin } from '../src/gateway/read-region.js';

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
        places: run.query.members.map(({ catalog }) => ({ field: 'members', catalog })),
        pointsOf: ({ members }) => members,
        withPoints: ({ detections }, members) => ({ members, detections }),
      },
      page: () => matchPage(run, first, key),
      count: () => run.count(),
      describe: async () => ({ index: 'ZONES', steps: run.steps }),
    });
  }
}

export async function readMatch(input: CrossMatchInput, session: Session): Promise<MatchQuery> {
  return checkMatch({ ...input, region: await readWithin(input.within, session) }, session);
}

export const matchResolvers: Resolvers = {
  Query: {
    async crossMatch(_, { input, first, after }, { session }) {
      checkFirst(first, session.gateway.limits);
      return new MatchResult(new MatchRun(session, await readMatch(input, session)), first, after);
    },
  },
  Matches: {
    ...pageFields,
    async rowsWithoutErrors(result) {
      if (result.run.query.criterion.kind !== 'radiusArcsec') await result.totalCount();
      return result.run.rowsWithoutErrors;
    },
  },
  Match: {
    separationsArcsec: ({ detections }) => separationsArcsec(detections),
    position: ({ detections }) => bestPosition(detections),
    chiSquare: ({ detections }) => matchStatistics(detections)?.chiSquare ?? null,
    log10Bayes: ({ detections }) => matchStatistics(detections)?.log10Bayes ?? null,
  },
};
