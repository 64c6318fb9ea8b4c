import type { Span } from '../indexing/spans.js';
import { ZONE_COUNT } from '../indexing/zones.js';

export interface ZoneRange {
  readonly first: number;
  readonly last: number;
}

/**
 * Cuts the sky into runs of whole zones, in which a cover's spans weigh about `rows`. Every zone is in exactly one,
 * whatever the weights are.
 */
export function zoneRanges(spans: readonly Span[], weigh: (span: Span) => number, rows: number): ZoneRange[] {
  const parts: ZoneRange[] = [];
  let [first, last, weight] = [0, 0, 0];
  for (const span of spans) {
    if (span.zone > last && weight >= rows) {
      parts.push({ first, last });
      [first, weight] = [last + 1, 0];
    }
    last = span.zone;
    weight += weigh(span);
  }
  return [...parts, { first, last: ZONE_COUNT - 1 }];
}
