import type { Span } from '../indexing/spans.js';

/** A strip's rows are held together. This many keep a statement efficient, and each step over them near a millisecond. */
export const STRIP_ROWS = 131_072;
const LEAST_STRIP_ROWS = 4096;
/** Degrees. Estimates know nothing finer than a degree, so cutting much further would not part the rows. */
const LEAST_SPAN_WIDTH = 1 / 64;

/**
 * Cuts spans, in order, into strips of bounded weight. When only the first `wanted` rows are likely to be used,
 * the strips begin small and double.
 */
export function* strips<S extends Span>(
  spans: readonly S[],
  weigh: (span: Span) => number,
  wanted = Infinity,
  most = STRIP_ROWS,
): Generator<S[]> {
  let room = Math.min(most, Math.max(LEAST_STRIP_ROWS, 4 * wanted));
  let [strip, weight]: [S[], number] = [[], 0];
  const waiting = spans.toReversed();
  for (let span = waiting.pop(); span; span = waiting.pop()) {
    const own = weigh(span);
    if (own > room && span.raMax - span.raMin > LEAST_SPAN_WIDTH) {
      const middle = (span.raMin + span.raMax) / 2;
      waiting.push({ ...span, raMin: middle }, { ...span, raMax: middle });
      continue;
    }
    if (weight > 0 && weight + own > room) {
      yield strip;
      [strip, weight, room] = [[], 0, Math.min(most, 2 * room)];
    }
    strip.push(span);
    weight += own;
  }
  if (strip.length > 0) yield strip;
}
