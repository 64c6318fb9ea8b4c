import { firstRowOf, lowerBound, sortOrder, zoneKeys } from '../indexing/sort-keys.js';
import { ZONE_COUNT, zoneFloor, zoneOf } from '../indexing/zones.js';
import { MARGIN_DEG, RAD_PER_DEG } from '../sphere/angle.js';
import { cosDec, separation } from '../sphere/position.js';
import { IntList } from './int-list.js';
import type { Pace } from './pace.js';
import { take, type Coordinates } from '../table/positions.js';
import { LEAST_COS_DEC, windowHalfWidth, type Circles } from './windows.js';

/** The greatest cos(dec) in each zone. No zone straddles the equator. */
const MOST_COS_DEC = Float64Array.from({ length: ZONE_COUNT }, (_, zone) =>
  cosDec(Math.min(Math.abs(zoneFloor(zone)), Math.abs(zoneFloor(zone + 1)))),
);
const FIRST_NORTHERN_ZONE = ZONE_COUNT / 2;

/** Beyond this many rows ahead of the last window, a binary search is quicker than stepping. */
const STEPS = 8;

/** Circles are searched a run at a time: this many, or fewer once they have looked at this many points. */
const RUN = { circles: 2048, points: 32_768 };

/** Where each zone begins among rows in key order, with the end of the last one after them. */
export function zoneStarts(dec: Float64Array): Int32Array {
  const starts = new Int32Array(ZONE_COUNT + 1);
  for (let zone = 1; zone <= ZONE_COUNT; zone++) starts[zone] = firstRowOf(zone, dec, starts[zone - 1]);
  return starts;
}

/**
 * Finds the points within each of some circles. It remembers where it last looked in each zone, so circles in
 * (zone, ra) order make it a merge of two sorted lists; any other order is only slower. Ask about them in turn.
 */
export class ZoneSweep {
  private readonly starts: Int32Array;
  private readonly windowStarts: Int32Array;
  /** The points of the circles from `first` up to `next`, and where in that list those of each circle begin. */
  private readonly hits = new IntList();
  private readonly offsets: Int32Array;
  private first = 0;
  private next = 0;

  private constructor(
    private readonly points: Coordinates,
    private readonly circles: Circles,
    /** The number by which the caller knows each point, unless that is its index. */
    private readonly rows?: Int32Array,
  ) {
    this.starts = zoneStarts(points.dec);
    this.windowStarts = this.starts.slice();
    this.offsets = new Int32Array(Math.min(RUN.circles, circles.ra.length) + 1);
  }

  static ofSorted({ ra, dec }: Coordinates, circles: Circles): ZoneSweep {
    return new ZoneSweep({ ra, dec }, circles);
  }

  /** The points are in any order, and are known by their index plus `firstRow`. */
  static of({ ra, dec }: Coordinates, circles: Circles, firstRow = 0): ZoneSweep {
    const order = sortOrder(zoneKeys(ra, dec), (a, b) => ra[a] - ra[b]);
    return new ZoneSweep(
      { ra: take(ra, order), dec: take(dec, order) },
      circles,
      order.map((row) => row + firstRow),
    );
  }

  /** How many points are at most a circle's radius from its centre. `pace` is told of the effort. */
  count(circle: number, pace?: Pace): number {
    if (circle < this.first || circle >= this.next) this.searchFrom(circle, RUN.circles, pace);
    return this.offsets[circle - this.first + 1] - this.offsets[circle - this.first];
  }

  /** Adds each of those points to `found`, once. */
  find(circle: number, found: IntList, pace?: Pace): void {
    const count = this.count(circle, pace);
    const { rows, hits } = this;
    for (let k = 0, at = this.offsets[circle - this.first]; k < count; k++, at++) {
      found.push(rows ? rows[hits.items[at]] : hits.items[at]);
    }
  }

  /** As `find`, for a circle that is out of turn: the circles after it are not searched with it. */
  findAlone(circle: number, found: IntList, pace: Pace): void {
    this.searchFrom(circle, 1, pace);
    this.find(circle, found);
  }

  /**
   * The inner loop of every match. Two bounds on the distance need no trigonometry, and leave only the points near a
   * circle's rim to `separation`, whose value alone thus decides every pair.
   * - A path that is straight in RA and dec is no shorter than the great circle. Its length is bounded with the
   *   greatest cos(dec) on the way.
   * - The chord is no longer. Its haversines are bounded with the least cos(dec), and sin x >= x (1 - x^2 / 6).
   */
  private searchFrom(first: number, circles: number, pace?: Pace): void {
    const { starts, windowStarts, offsets, hits } = this;
    const { ra: ras, dec: decs } = this.points;
    const { ra: centreRas, dec: centreDecs, radius: radii } = this.circles;
    const last = Math.min(centreRas.length, first + circles);
    let { items } = hits;
    let count = 0;
    let looked = 0;
    let circle = first;
    for (; circle < last && looked < RUN.points; offsets[++circle - first] = count) {
      const radius = typeof radii === 'number' ? radii : radii[circle];
      if (!(radius >= 0)) continue;
      const ra = centreRas[circle];
      const dec = centreDecs[circle];
      const own = zoneOf(dec);
      const reach = radius + MARGIN_DEG;
      const width = windowHalfWidth(dec, reach);
      const allRound = width >= 180;
      const inner = radius > MARGIN_DEG ? radius - MARGIN_DEG : 0;
      // 1 / (1 - w^2 / 24) is less than 1 + w^2 / 16 for any width w short of all round, which is under 2 radians.
      const outer = allRound ? reach : reach * (1 + (width * width * RAD_PER_DEG * RAD_PER_DEG) / 16);
      const firstTurn = !allRound && ra + width >= 360 ? -1 : 0;
      const lastTurn = !allRound && ra - width < 0 ? 1 : 0;

      for (let zone = zoneOf(dec - reach), north = zoneOf(dec + reach); zone <= north; zone++) {
        looked++;
        const start = starts[zone];
        const end = starts[zone + 1];
        if (start === end) continue;
        if (count + end - start >= items.length) items = hits.reserve(count + end - start + 1);
        const oneSide = zone < FIRST_NORTHERN_ZONE === own < FIRST_NORTHERN_ZONE;
        const most = !oneSide ? 1 : MOST_COS_DEC[zone] > MOST_COS_DEC[own] ? MOST_COS_DEC[zone] : MOST_COS_DEC[own];
        const leastSquared = allRound ? 0 : LEAST_COS_DEC[zone] * LEAST_COS_DEC[own];

        for (let turn = firstTurn; turn <= lastTurn; turn++) {
          const centre = ra + 360 * turn;
          const west = allRound ? 0 : centre - width;
          const east = allRound ? 360 : centre + width;
          let i = windowStarts[zone];
          if (i > start && ras[i - 1] >= west) i = lowerBound(ras, west, start, i);
          else if (i + STEPS < end && ras[i + STEPS] < west) i = lowerBound(ras, west, i + STEPS, end);
          else while (i < end && ras[i] < west) i++;
          windowStarts[zone] = i;

          for (; i < end && ras[i] <= east; i++) {
            const along = (decs[i] - dec) * (decs[i] - dec);
            const across = (ras[i] - centre) * (ras[i] - centre);
            // The two tests are kept as numbers, because a branch on either could not be predicted.
            const surely = +(along + across * most * most < inner * inner);
            const perhaps = +(along + across * leastSquared <= outer * outer);
            items[count] = i;
            count += surely;
            if (perhaps > surely && separation(ra, dec, ras[i], decs[i]) <= radius) count++;
          }
          looked += i - windowStarts[zone];
        }
      }
    }
    if (pace) pace.effort += circle - first + looked;
    this.first = first;
    this.next = circle;
  }
}
