import type { Method } from '../../catalog/catalog.js';
import type { PointTest } from '../../catalog/cover.js';
import { circlesRound } from '../../catalog/remote/region-circles.js';
import { keepWithin } from '../../catalog/within-spans.js';
import { dilateSpans, intersectSpans, type CoverSpan, type Span } from '../../indexing/spans.js';
import type { Reach } from '../../match/criterion.js';
import { IntList } from '../../match/int-list.js';
import { sortPositions } from '../../match/key-order.js';
import { countCandidates, takeDetections, type PartnerRows, type MemberRows } from '../../match/member.js';
import { Pace } from '../../match/pace.js';
import type { SigmaRange } from '../../match/statistics.js';
import { concat, concatPositions, type Positions } from '../../table/positions.js';
import type { Circles } from '../../match/windows.js';
import { ZoneSweep } from '../../match/zone-sweep.js';
import type { QueryContext } from '../../query-context.js';
import type { Layer } from './layers.js';
import type { Area, MemberReader } from './member-reader.js';
import type { PassTally } from './pair-tally.js';
import { areaAround, areaOver, type MatchPlan } from './planner.js';
import type { MatchQuery } from './query.js';
import type { MatchRules } from './rules.js';

/** The anchors of a strip, in key order, and all rows of the other members that could be matched with them. */
export interface Strip {
  readonly anchors: MemberRows;
  readonly partners: readonly PartnerRows[];
}

/** A reach is worked out once for all errors within this fraction of an octave. */
const SIGMA_STEPS = 8;

/** Follows a plan to read the members' rows for one strip of anchors after another. */
export class StripReader {
  /** No two points of a match have stored positions further apart than this many degrees. */
  readonly furthest: number;
  /** The reach between ordinary rows, in degrees. */
  readonly usualReach: number;
  private readonly reach: Reach;

  constructor(
    private readonly query: MatchQuery,
    private readonly rules: MatchRules,
    private readonly readers: readonly MemberReader[],
    private readonly plan: MatchPlan,
    private readonly contains: PointTest,
    private readonly tally: PassTally,
    private readonly context: QueryContext,
    private readonly method?: Method,
  ) {
    this.reach = rules.criterion.reach(readers.map(({ member, sigmaArcsec }) => ({ role: member.role, sigmaArcsec })));
    const others = [...readers.keys()].slice(1);
    this.furthest = Math.max(...others.flatMap((k) => readers[k].layers.map((layer) => this.storedReach(k, layer))));
    this.usualReach = Math.max(
      0,
      ...others.map((k) => this.reach(k, readers[0].layers[0].sigmaArcsec, readers[k].layers[0].sigmaArcsec)),
    );
  }

  async read(spans: readonly CoverSpan[]): Promise<Strip> {
    if (this.rules.distinct) return this.readNeighbors(spans);
    const [first] = this.plan.order;
    const partners: PartnerRows[] = [];
    let rows: Positions;
    let leading: MemberRows[] | undefined;
    if (first === 0) rows = await this.readers[0].read(this.areaNear(spans, 0));
    else {
      leading = await this.readLayers(first, (layer) => this.areaNear(spans, first, this.storedReach(first, layer)));
      rows = await this.anchorsAround(first, leading, spans);
    }
    const anchors = await this.readers[0].prepare(await keepWithin(rows, spans, this.contains, this.context));
    await this.context.pause();
    if (leading) partners[first] = this.partner(first, leading, anchors);

    // The other members are asked at the same time, about the anchors that the first has a candidate for.
    const rest = this.plan.order.filter((k) => k !== 0 && k !== first);
    const survivors = leading && rest.length > 0 ? await this.survivors(anchors, partners[first]) : anchors;
    await Promise.all(
      rest.map(async (k) => {
        const layers = await this.readLayers(k, (layer) => {
          const circles = this.circles(
            survivors,
            0,
            (sigmaArcsec) => this.reach(k, sigmaArcsec, layer.sigmaArcsec),
            layer.drift,
          );
          return areaAround(circles, this.readers[k].member, this.method);
        });
        await this.context.pause();
        partners[k] = this.partner(k, layers, anchors);
      }),
    );
    return { anchors, partners: partners.slice(1) };
  }

  /** The anchors are among the rows round them, so one reading serves both. */
  private async readNeighbors(spans: readonly CoverSpan[]): Promise<Strip> {
    const area = this.areaNear(spans, 1, this.furthest);
    const around = await this.readLayers(1, () => area);
    const anchors = await this.readers[0].prepare(
      await keepWithin(around[0].points, spans, this.contains, this.context),
    );
    return { anchors, partners: [this.partner(1, around, anchors)] };
  }

  /** How to read a member in some spans of the region, or up to `reach` degrees from them. */
  private areaNear(spans: readonly Span[], member: number, reach?: number): Area {
    const { members, region } = this.query;
    const area = areaOver(reach === undefined ? spans : dilateSpans(spans, reach), members[member], this.method);
    return { ...area, circles: circlesRound(region, members[member].catalog, reach) };
  }

  private storedReach(member: number, { sigmaArcsec, drift }: Layer): number {
    return (
      drift +
      Math.max(
        ...this.readers[0].layers.map(
          (anchor) => Math.max(0, this.reach(member, anchor.sigmaArcsec, sigmaArcsec)) + anchor.drift,
        ),
      )
    );
  }

  private readLayers(member: number, areaOf: (layer: Layer) => Area): Promise<MemberRows[]> {
    const reader = this.readers[member];
    return Promise.all(reader.layers.map(async (layer) => reader.prepare(await reader.read(areaOf(layer), layer))));
  }

  private async anchorsAround(
    member: number,
    leading: readonly MemberRows[],
    spans: readonly CoverSpan[],
  ): Promise<Positions> {
    const reader = this.readers[0];
    const points = joinLayers(leading);
    const layers = await Promise.all(
      reader.layers.map((layer) => {
        const circles = this.circles(
          points,
          member,
          (sigmaArcsec) => this.reach(member, layer.sigmaArcsec, sigmaArcsec),
          layer.drift,
        );
        const area = areaAround(circles, reader.member, this.method);
        return reader.read({ ...area, spans: intersectSpans(area.spans, spans) }, layer);
      }),
    );
    return layers.length === 1 ? layers[0] : sortPositions(concatPositions(layers));
  }

  /** A circle round each point of a member, as wide as that point's own error calls for, plus `extra` degrees. */
  private circles(
    { points, at }: MemberRows,
    member: number,
    reachFor: (sigmaArcsec: SigmaRange) => number,
    extra: number,
  ): Circles {
    const { criterion, errors } = this.rules;
    const { ra, dec } = at;
    const widened = (sigmaArcsec: SigmaRange): number =>
      reachFor(sigmaArcsec) < 0 ? -1 : reachFor(sigmaArcsec) + extra;
    const all = this.readers[member].sigmaArcsec;
    if (!criterion.needsErrors || all.min === all.max) return { ra, dec, radius: widened(all) };
    const known = new Map<number, number>();
    const radius = errors.reachSigmasArcsec(points).map((sigmaArcsec) => {
      const step = Math.round(SIGMA_STEPS * Math.log2(sigmaArcsec));
      if (!known.has(step))
        known.set(step, widened({ min: 2 ** ((step - 1) / SIGMA_STEPS), max: 2 ** ((step + 1) / SIGMA_STEPS) }));
      return known.get(step)!;
    });
    return { ra, dec, radius };
  }

  private partner(member: number, layers: readonly MemberRows[], anchors: MemberRows): PartnerRows {
    const reader = this.readers[member];
    let firstRow = 0;
    const sweeps = layers.map(({ at }, k) => {
      const circles = this.circles(
        anchors,
        0,
        (sigmaArcsec) => this.reach(member, sigmaArcsec, reader.layers[k].sigmaArcsec),
        0,
      );
      const sweep = reader.moves || k > 0 ? ZoneSweep.of(at, circles, firstRow) : ZoneSweep.ofSorted(at, circles);
      firstRow += at.ra.length;
      return sweep;
    });
    return { ...joinLayers(layers), role: reader.member.role, sweeps };
  }

  private async survivors(anchors: MemberRows, partner: PartnerRows): Promise<MemberRows> {
    const rows = new IntList();
    const pace = new Pace();
    let pairs = 0;
    for (let anchor = 0; anchor < anchors.at.ra.length; anchor++) {
      const count = countCandidates(partner, anchor, pace);
      if (count > 0) rows.push(anchor);
      pairs += count;
      if (!pace.endsStep()) continue;
      this.tally.exert(pairs);
      pairs = 0;
      await this.context.pause();
    }
    return takeDetections(anchors, rows.view(), this.rules.errors);
  }
}

function joinLayers(layers: readonly MemberRows[]): MemberRows {
  const at = { ra: concat(layers.map((layer) => layer.at.ra)), dec: concat(layers.map((layer) => layer.at.dec)) };
  return { points: concatPositions(layers.map(({ points }) => points)), at };
}
