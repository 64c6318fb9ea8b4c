import { z } from 'zod';
import { compareIds, type Id } from '../../table/ids.js';
import { compareKeyAt } from '../../match/key-order.js';
import { ABSENT, tupleOrder } from '../../match/member.js';
import type { IdentifiedPositions } from '../../table/positions.js';
import type { RowKey } from '../../store/read-rows.js';
import { CURSOR_POSITION, cursorId, decodeCursor, encodeCursor, notACursor, pageOf, type Page } from '../cursor.js';
import { pointAt, type Point } from '../point.js';
import { detachedBatch, type MatchBatch } from './batch.js';
import { MatchFigures } from './figures.js';
import type { MatchQuery } from './query.js';
import type { MatchRun } from './run.js';

export interface Match {
  readonly members: readonly (Point | null)[];
  /** What `MATCH_OUTPUTS` need: the figures of this match are those at `index`. */
  readonly figures: MatchFigures;
  readonly index: number;
}

/** The last match of a page: its anchor's key, and the id of each member. */
export interface MatchKey {
  readonly anchor: RowKey;
  readonly ids: readonly (Id | null)[];
}

const CURSOR = z.tuple([...CURSOR_POSITION, z.array(z.string().nullable())]);

function versionsOf({ members }: MatchQuery): string[] {
  return members.map(({ catalog }) => catalog.version);
}

export function encodeMatchCursor(query: MatchQuery, members: Match['members']): string {
  return encodeCursor(versionsOf(query), [members[0]!.ra, members[0]!.dec, members.map((point) => point?.id ?? null)]);
}

export function decodeMatchCursor(query: MatchQuery, cursor: string): MatchKey {
  const [ra, dec, texts] = decodeCursor(cursor, versionsOf(query), CURSOR);
  if (texts.length !== query.members.length || texts[0] === null) throw notACursor();
  const ids = texts.map((text, k) => (text === null ? null : cursorId(query.members[k].catalog, text)));
  return { anchor: { ra, dec, id: ids[0]! }, ids };
}

/** Matches are in the key order of their anchors, and those of one anchor in the order of their members' ids. */
export async function matchPage(run: MatchRun, first: number, after?: MatchKey): Promise<Page<Match>> {
  const { query, context } = run;
  const { errors } = run.rules;
  const width = query.members.length;
  const order = tupleOrder(query.members.map(({ role }) => role));
  const matches: Match[] = [];
  for await (const batch of run.batches({ from: after?.anchor, wanted: first + 1 })) {
    let start = 0;
    if (after && matches.length === 0) {
      for (; start < batch.tuples.length && compareToKey(batch, start, order, after) <= 0; start += width) {
        if (context.isDue(start / width)) await context.pause();
      }
    }
    const { members } = batch;
    const room = first + 1 - matches.length;
    const tuples = batch.tuples.subarray(start, start + room * width);
    const figures = new MatchFigures(detachedBatch({ members, tuples }, errors), errors);
    for (let index = 0; index < tuples.length / width; index++) {
      if (context.isDue(index)) await context.pause();
      const points = members.map((rows, k) => {
        const row = tuples[index * width + k];
        return row === ABSENT ? null : pointAt(query.members[k].catalog, rows.points as IdentifiedPositions, row);
      });
      matches.push({ members: points, figures, index });
    }
    if (matches.length > first) break;
  }
  return pageOf(matches, first, ({ members }) => encodeMatchCursor(query, members));
}

function compareToKey(
  { members, tuples }: MatchBatch,
  offset: number,
  order: readonly number[],
  key: MatchKey,
): number {
  let comparison = compareKeyAt(members[0].points as IdentifiedPositions, tuples[offset], key.anchor);
  for (const member of order) {
    const row = tuples[offset + member];
    const id = key.ids[member];
    comparison ||=
      row === ABSENT || id === null
        ? Number(row !== ABSENT) - Number(id !== null)
        : compareIds(members[member].points.ids![row], id);
  }
  return comparison;
}
