import { checkDeadline } from '../region/deadline.js';
import { cellCap, EVERYWHERE, NOWHERE, radiansOfChord, type Locator } from '../region/locator/locator.js';
import { compilePredicate, locatorOf } from '../region/predicate.js';
import type { Region } from '../region/region.js';
import { chordSquared, cosDec } from '../sphere/position.js';
import { unitVector } from '../sphere/vector.js';
import { circleSpans } from './circle-spans.js';
import { largestOf, MOST_CELLS, MOST_COST } from './cover-limits.js';
import { outlineSpans } from './outline-spans.js';
import type { CoverSpan } from './spans.js';
import { ZONE_COUNT, zoneFloor, ZONES_PER_DEG } from './zones.js';

const MOST_SPANS = 30_000;

/** A narrower span is not marked inside: one more range to read would cost more than the tests that it spares. */
const LEAST_INSIDE_DEG = 0.5;

/** Sorted, disjoint spans, at most `MOST_SPANS`. They may reach beyond the region, and never miss any of it. */
export function zoneCover(region: Region): CoverSpan[] {
  if (region.kind === 'halfSpace') return circleSpans(region);
  const narrow = region.kind === 'polygon' && outlineSpans(region, LEAST_INSIDE_DEG);
  if (narrow) return narrow;
  const spans = spansOf(refinedBands(locatorOf(compilePredicate(region))));
  return spans.length <= MOST_SPANS ? spans : coarsened(spans);
}

/** A stretch of RA in a band, wholly in the region or on its boundary. */
interface Cell {
  readonly raMin: number;
  readonly raMax: number;
  readonly locator: Locator;
  /** It is in the region from the bottom to the top of each zone that it touches. */
  readonly inside: boolean;
}

/** Whole zones, or a slice of one, with its cells in order of RA. */
interface Band {
  readonly bottom: number;
  readonly top: number;
  readonly cells: readonly Cell[];
}

/** The cosine of the band's widest parallel. */
function widthScale({ bottom, top }: Band): number {
  return cosDec(Math.max(0, zoneFloor(bottom), -zoneFloor(top)));
}

/** Narrows a band's boundary cells to its own height, first halving those that are much wider than high. */
function narrowed(band: Band): Band {
  const south = zoneFloor(band.bottom);
  const north = zoneFloor(band.top);
  const middle = (south + north) / 2;
  const widest = (Math.SQRT2 * (north - south)) / widthScale(band);
  const cells: Cell[] = [];
  const keep = (cell: Cell): void => {
    const last = cells.at(-1);
    const joins = last?.raMax === cell.raMin && last.inside === cell.inside && last.locator === EVERYWHERE;
    if (joins && cell.locator === EVERYWHERE) cells[cells.length - 1] = { ...last, raMax: cell.raMax };
    else cells.push(cell);
  };
  const visit = (raMin: number, raMax: number, parent: Locator): void => {
    const half = (raMax - raMin) / 2;
    if (2 * half > widest) {
      visit(raMin, raMin + half, parent);
      visit(raMin + half, raMax, parent);
      return;
    }
    const chord = Math.sqrt(Math.max(chordSquared(0, middle, half, south), chordSquared(0, middle, half, north)));
    checkDeadline();
    const locator = parent.narrow(cellCap(unitVector(raMin + half, middle), radiansOfChord(chord)));
    if (locator !== NOWHERE)
      keep({ raMin, raMax, locator, inside: locator === EVERYWHERE && band.top - band.bottom >= 1 });
  };
  for (const cell of band.cells) {
    if (cell.locator === EVERYWHERE) keep(cell);
    else visit(cell.raMin, cell.raMax, cell.locator);
  }
  return { ...band, cells };
}

function halves(band: Band): Band[] {
  const { bottom, top, cells } = band;
  if (cells.every(({ locator }) => locator === EVERYWHERE)) return [band];
  const middle = top - bottom > 1 ? Math.floor((bottom + top) / 2) : (bottom + top) / 2;
  return [narrowed({ bottom, top: middle, cells }), narrowed({ bottom: middle, top, cells })];
}

const FIRST_BANDS = 3;
/** The least height of a band, in zones: about an arcsecond. */
const THINNEST_BAND = 1 / 256;
/** Up to this many cells are split down to single zones whatever their area, as a catalog may lie wholly among them. */
const FEW_CELLS = 1000;
/** Slicing zones ends once a step takes less than this share off the spans. Each step costs more than all before it. */
const LEAST_GAIN = 0.1;

/** Halves the bands until the area on the boundary is small beside that inside, or a limit on covers is reached. */
function refinedBands(whole: Locator): Band[] {
  const quadrants = [0, 90, 180, 270].map((raMin) => ({ raMin, raMax: raMin + 90, locator: whole, inside: true }));
  let height = ZONE_COUNT / FIRST_BANDS;
  let bands = Array.from({ length: FIRST_BANDS }, (_, k) =>
    narrowed({ bottom: k * height, top: (k + 1) * height, cells: quadrants }),
  );
  for (let cost = 0, lastArea = Infinity; height > THINNEST_BAND; height /= 2) {
    let count = 0;
    let boundaryArea = 0;
    let insideArea = 0;
    for (const band of bands) {
      const areaPerDeg = (widthScale(band) * (band.top - band.bottom)) / ZONES_PER_DEG;
      for (const { raMin, raMax, locator } of band.cells) {
        if (locator === EVERYWHERE) insideArea += areaPerDeg * (raMax - raMin);
        else {
          boundaryArea += areaPerDeg * (raMax - raMin);
          cost += 4 * locator.cost;
          count++;
        }
      }
    }
    // Slices of a zone gain less, because a span takes the zone's whole height anyway.
    const closeEnough = height > 1 ? count > FEW_CELLS && boundaryArea < insideArea / 10 : boundaryArea < insideArea;
    if (count === 0 || closeEnough || count > MOST_CELLS || cost > MOST_COST) break;
    if (height <= 1 && count > FEW_CELLS) {
      const area = spansOf(bands).reduce((sum, { raMin, raMax }) => sum + raMax - raMin, 0);
      if (area > (1 - LEAST_GAIN) * lastArea) break;
      lastArea = area;
    }
    bands = bands.flatMap(halves).filter(({ cells }) => cells.length > 0);
  }
  return bands;
}

type Stretch = Omit<CoverSpan, 'zone'>;

/** Joins sorted stretches that touch and agree. Only those not inside can overlap. */
function joined(stretches: readonly Stretch[]): Stretch[] {
  const result: { raMin: number; raMax: number; inside: boolean }[] = [];
  for (const { raMin, raMax, inside } of stretches) {
    const last = result.at(-1);
    if (last && last.raMax >= raMin && last.inside === inside) last.raMax = Math.max(last.raMax, raMax);
    else result.push({ raMin, raMax, inside });
  }
  return result;
}

function spansOf(bands: readonly Band[]): CoverSpan[] {
  const spans: CoverSpan[] = [];
  for (let k = 0; k < bands.length;) {
    const first = Math.floor(bands[k].bottom);
    const end = Math.ceil(bands[k].top);
    const slices: Band[] = [];
    while (k < bands.length && bands[k].bottom < end) slices.push(bands[k++]);
    const cells = slices.flatMap((slice) => slice.cells).sort((a, b) => a.raMin - b.raMin);
    const stretches = joined(
      joined(cells).map((each) => ({ ...each, inside: each.inside && each.raMax - each.raMin >= LEAST_INSIDE_DEG })),
    );
    for (let zone = first; zone < end; zone++) {
      for (const { raMin, raMax, inside } of stretches) spans.push({ zone, raMin, raMax, inside });
    }
  }
  return spans;
}

/** Gives up the inside marks of spans that touch, then closes the narrowest gaps. */
function coarsened(spans: readonly CoverSpan[]): CoverSpan[] {
  const gaps = spans.map(({ zone, raMin }, k) =>
    zone === spans[k - 1]?.zone ? (raMin - spans[k - 1].raMax) * cosDec(zoneFloor(zone + 0.5)) : Number.MAX_VALUE,
  );
  const starts = largestOf(gaps, MOST_SPANS);
  const result: CoverSpan[] = [];
  spans.forEach((span, k) => {
    if (starts[k] && gaps[k] > 0) result.push(span);
    else result[result.length - 1] = { ...result[result.length - 1], raMax: span.raMax, inside: false };
  });
  return result;
}
