import { z } from 'zod';
import { compareIds, type Id } from '../../table/ids.js';
import { compareKeyAt } from '../../match/key-order.js';
import { ABSENT, tupleOrder } from '../../match/member.js';
import type { IdentifiedPositions } from '../../table/positions.js';
import type { RowKey } from '../../store/read-rows.js';
import { CURSOR_POSITION, cursorId, decodeCursor, encodeCursor, notACursor, pageOf, type Page } from '../cursor.js';
import { pointAt, type Point } from '../point.js';
import { detectionsAt, type MatchDetections } from './match.js';
import type { MatchQuery } from './query.js';
import type { MatchBatch, MatchRun } from './run.js';

export interface Match {
  readonly members: readonly (Point | null)[];
  readonly detections: MatchDetections;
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
  const { query } = run;
  const order = tupleOrder(query.members.map(({ role }) => role));
  const matches: Match[] = [];
  for await (const batch of run.batches({ from: after?.anchor, wanted: first + 1 })) {
    const { members, tuples } = batch;
    for (let offset = 0; offset < tuples.length && matches.length <= first; offset += members.length) {
      if (run.context.isDue(offset / members.length)) await run.context.pause();
      if (after && matches.length === 0 && compareToKey(batch, offset, order, after) <= 0) continue;
      matches.push({
        members: members.map(({ points }, k) =>
          tuples[offset + k] === ABSENT
            ? null
            : pointAt(query.members[k].catalog, points as IdentifiedPositions, tuples[offset + k]),
        ),
        detections: detectionsAt(members, tuples, offset),
      });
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
    const [row, id] = [tuples[offset + member], key.ids[member]];
    comparison ||=
      row === ABSENT || id === null
        ? Number(row !== ABSENT) - Number(id !== null)
        : compareIds(members[member].points.ids![row], id);
  }
  return comparison;
}
