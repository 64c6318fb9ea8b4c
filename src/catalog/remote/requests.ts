// Chooses the cones that an archive is asked about. The choice changes what a search costs, and never its answer.
import type { Span } from '../../indexing/spans.js';
import type { Circles } from '../../match/windows.js';
import type { RemoteConfig } from './config.js';
import { coneArea, PADDING_DEG, patchOfCircles, patchOfSpans, spansArea, type Patch } from './patches.js';

const SKY_AREA = coneArea(180);
/** The rows of a catalog whose size is not stated. Joining probes is a gamble, so there it is taken to be huge. */
const ASSUMED_ROWS = { usually: 1e6, forProbes: 1e9 };
/** How many unwanted rows it is worth reading to save a request, or one row of an upload. */
const SPARE_ROWS = { request: 500, upload: 5 };

/** Rows in a square degree, as if they were spread evenly. */
export function densityOf({ approximateRows }: RemoteConfig, assumed = ASSUMED_ROWS.usually): number {
  return (approximateRows ?? assumed) / SKY_AREA;
}

/** Lists of patches, one for each request, that hold all that lies both in the spans and in any circles. */
export function* planRequests(
  { spans, circles }: { spans: readonly Span[]; circles?: Circles },
  config: RemoteConfig,
  conesAtOnce: number,
): Generator<Patch[]> {
  const probes = circles && patchOfCircles(circles);
  if (spans.length === 0 || (circles && !probes)) return;
  yield* probes && isWorthProbing(probes, spans, config)
    ? planPatch(probes, spareAreaOfProbes(config, conesAtOnce), config, conesAtOnce)
    : planPatch(patchOfSpans(spans), SPARE_ROWS.request / densityOf(config), config, conesAtOnce);
}

/** `spareArea` is how much unwanted sky it is worth reading to save a cone. */
function* planPatch(whole: Patch, spareArea: number, config: RemoteConfig, conesAtOnce: number): Generator<Patch[]> {
  const mostArea = mostAreaOf(config);
  let [request, requestArea]: [Patch[], number] = [[], 0];
  const waiting = [whole];
  for (let patch; (patch = waiting.pop());) {
    const area = coneArea(patch.cone.radius);
    const wasteful = area > 2 * patch.area + patch.saves * spareArea;
    const parts = (wasteful || area > mostArea || patch.cone.radius > config.maxRadiusDeg) && patch.split();
    if (parts) {
      waiting.push(...parts);
      continue;
    }
    if (request.length === conesAtOnce || (request.length > 0 && requestArea + area > mostArea)) {
      yield request;
      [request, requestArea] = [[], 0];
    }
    request.push(patch);
    requestArea += area;
  }
  yield request;
}

function spareAreaOfProbes(config: RemoteConfig, conesAtOnce: number): number {
  return SPARE_ROWS[conesAtOnce > 1 ? 'upload' : 'request'] / densityOf(config, ASSUMED_ROWS.forProbes);
}

/** The sky that one request may hold, in square degrees. */
function mostAreaOf(config: RemoteConfig): number {
  return config.maxRows / 2 / densityOf(config);
}

/** Whether cones are better drawn round the circles than round the spans, which are whole zones high. */
function isWorthProbing({ cone, area, saves }: Patch, spans: readonly Span[], config: RemoteConfig): boolean {
  const ofSpans = spansArea(spans);
  if (saves > 0) return area <= ofSpans + 2 * spans.length * coneArea(PADDING_DEG);
  // Spans follow the edge of a circle that must be split more closely than its own parts do.
  if (cone.radius > config.maxRadiusDeg || area > mostAreaOf(config)) return area <= ofSpans / 2;
  return area <= ofSpans + spareAreaOfProbes(config, 1);
}

/** Requests of one cone each in place of an upload. Cones that lie close together are joined. */
export function singleRequests(request: readonly Patch[], config: RemoteConfig): Patch[][] {
  const circles = {
    ra: Float64Array.from(request, ({ cone }) => cone.ra),
    dec: Float64Array.from(request, ({ cone }) => cone.dec),
    radius: Float64Array.from(request, ({ cone }) => Math.max(0, cone.radius - PADDING_DEG)),
  };
  return [...planPatch(patchOfCircles(circles)!, spareAreaOfProbes(config, 1), config, 1)];
}

/** What to ask in place of a request that overflowed, if anything smaller can be asked. */
export function splitRequest(request: readonly Patch[], { maxRadiusDeg }: RemoteConfig): Patch[][] | undefined {
  if (request.length > 1) return halves(request);
  // A part can have a wider cone than the whole.
  const narrowed = (patch: Patch): Patch[] =>
    patch.cone.radius > maxRadiusDeg ? patch.split()!.flatMap(narrowed) : [patch];
  return request[0]
    .split()
    ?.flatMap(narrowed)
    .map((patch) => [patch]);
}

export function halves<T>(items: readonly T[]): T[][] {
  return [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
}
