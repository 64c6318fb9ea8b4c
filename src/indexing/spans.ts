import { MARGIN_DEG } from '../sphere/angle.js';
import { raHalfWidth, ZONE_COUNT, zoneFloor, zoneOf } from './zones.js';

/** The rows of one zone with `raMin <= ra < raMax`, within 0 to 360. A list of spans is sorted and disjoint. */
export interface Span {
  readonly zone: number;
  readonly raMin: number;
  readonly raMax: number;
}

/** A piece of a region's zone cover. */
export interface CoverSpan extends Span {
  /** Every position of the span is in the region, so its rows need no exact test. */
  readonly inside: boolean;
}

export const ALL_SPANS: readonly CoverSpan[] = Array.from({ length: ZONE_COUNT }, (_, zone) => ({
  zone,
  raMin: 0,
  raMax: 360,
  inside: true,
}));

/** Sorts any spans, and joins those that touch. */
export function mergeSpans(spans: readonly Span[]): Span[] {
  const merged: { zone: number; raMin: number; raMax: number }[] = [];
  for (const { zone, raMin, raMax } of spans.toSorted((a, b) => a.zone - b.zone || a.raMin - b.raMin)) {
    const last = merged.at(-1);
    if (last?.zone === zone && raMin <= last.raMax) last.raMax = Math.max(last.raMax, raMax);
    else merged.push({ zone, raMin, raMax });
  }
  return merged;
}

/** How many of the spans, from `start` on, are whole zones that follow one another. */
export function wholeZonesFrom(spans: readonly Span[], start = 0): number {
  let end = start;
  for (; end < spans.length; end++) {
    const { zone, raMin, raMax } = spans[end];
    if (raMin > 0 || raMax < 360 || zone !== spans[start].zone + end - start) break;
  }
  return end - start;
}

/** The stretches of `spans` that lie in `limits`. */
export function intersectSpans<S extends Span>(spans: readonly S[], limits: readonly Span[]): S[] {
  const shared: S[] = [];
  for (let i = 0, j = 0; i < spans.length && j < limits.length;) {
    const span = spans[i];
    const limit = limits[j];
    if (span.zone === limit.zone) {
      const raMin = Math.max(span.raMin, limit.raMin);
      const raMax = Math.min(span.raMax, limit.raMax);
      if (raMin < raMax) shared.push({ ...span, raMin, raMax });
    }
    if ((span.zone - limit.zone || span.raMax - limit.raMax) < 0) i++;
    else j++;
  }
  return shared;
}

/** The stretches of `spans` from a position in key order onwards. */
export function spansFrom<S extends Span>(spans: readonly S[], zone: number, ra: number): S[] {
  const rest = spans.filter((span) => span.zone > zone || (span.zone === zone && span.raMax > ra));
  if (rest[0]?.zone === zone && rest[0].raMin < ra) rest[0] = { ...rest[0], raMin: ra };
  return rest;
}

/** Adds the spans of a window to each zone from `south` to `north`. Its RA may run past 0 or 360. */
export function addWindow(spans: Span[], south: number, north: number, west: number, east: number): void {
  for (let zone = south; zone <= north; zone++) {
    if (east - west >= 360) {
      spans.push({ zone, raMin: 0, raMax: 360 });
      continue;
    }
    spans.push({ zone, raMin: Math.max(west, 0), raMax: Math.min(east, 360) });
    if (west < 0) spans.push({ zone, raMin: west + 360, raMax: 360 });
    if (east > 360) spans.push({ zone, raMin: 0, raMax: east - 360 });
  }
}

/** Spans that hold every position within `radius` degrees of the given ones. They err large. */
export function dilateSpans(spans: readonly Span[], radius: number): Span[] {
  if (spans.length === 0) return [];
  const reach = radius + 2 * MARGIN_DEG;
  // Spans less than a radius apart are widened as one box, so that a large radius makes no more windows than a small.
  const zonesInBand = zoneOf(reach - 90) + 1;
  const bands = mergeSpans(
    spans.map(({ zone, raMin, raMax }) => ({ zone: zone - (zone % zonesInBand), raMin, raMax })),
  );
  const windows: Span[] = [];
  for (const { zone, raMin, raMax } of bands) {
    const south = zoneFloor(Math.max(zone, spans[0].zone));
    const north = zoneFloor(Math.min(zone + zonesInBand, spans[spans.length - 1].zone + 1));
    const width = raHalfWidth(Math.max(-south, north), reach);
    addWindow(windows, zoneOf(south - reach), zoneOf(north + reach), raMin - width, raMax + width);
  }
  return mergeSpans(windows);
}

/** Adds the spans within `reach` of `ra`, of which those within `core` are inside. */
export function addZone(spans: CoverSpan[], zone: number, ra: number, reach: number, core: number): void {
  if (core === 180 || (core === 0 && reach === 180)) {
    spans.push({ zone, raMin: 0, raMax: 360, inside: core === 180 });
    return;
  }
  const cuts = core > 0 ? [-reach, -core, core, reach] : [-reach, reach];
  for (let turn = -360; turn <= 360; turn += 360) {
    for (let k = 1; k < cuts.length; k++) {
      // The offsets are summed first, so that the two ends of a whole turn round to the same RA.
      const raMin = Math.max(0, ra + (turn + cuts[k - 1]));
      const raMax = Math.min(360, ra + (turn + cuts[k]));
      if (raMin < raMax) spans.push({ zone, raMin, raMax, inside: k === 2 });
    }
  }
}
