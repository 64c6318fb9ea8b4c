import type { Method, PositionRequest } from '../../catalog/catalog.js';
import { zoneOf } from '../../indexing/zones.js';
import type { SigmaRange } from '../../match/criterion.js';
import type { Id } from '../../table/ids.js';
import type { Placed } from '../../match/member.js';
import { filterPositions, type AstrometryField, type Coordinates, type Positions } from '../../table/positions.js';
import { isUsableSigma } from '../../match/statistics.js';
import { tierOf } from '../../match/tiers.js';
import { MARGIN_DEG, RAD_PER_DEG } from '../../sphere/angle.js';
import { moved, RAD_PER_MAS } from '../../sphere/proper-motion.js';
import { astrometryFields } from '../../store/layout.js';
import type { QueryContext } from '../../query-context.js';
import type { ZoneRange } from '../zone-ranges.js';
import type { MatchQuery, Member } from './query.js';

/** Rows of a member that are searched for at one width. */
export interface Layer {
  /** Undefined when the layer is all of the catalog. */
  readonly tier?: number;
  readonly sigma: SigmaRange;
  /** The furthest that any of its rows moves by the epoch of the match, in degrees. */
  readonly drift: number;
}

export type Area = Pick<PositionRequest, 'spans' | 'circles' | 'method'>;

/** Strips overlap only with their neighbours, so this many ids are enough to keep a row from being counted twice. */
const REMEMBERED_IDS = 1_000_000;

/** So many rows are moved or set aside between pauses. */
const PAUSE_ROWS = 4096;

/** Reads a member's rows as one match needs them: with its errors, and moved to its epoch. */
export class MemberReader {
  readonly layers: readonly Layer[];
  readonly sigma: SigmaRange;
  readonly moves: boolean;
  /** What it has done so far, for the plan. */
  readonly done = { methods: new Set<Method>(), rows: 0, withoutErrors: 0 };
  private readonly statistical: boolean;
  private readonly fields: AstrometryField[];
  private counted = [new Set<Id>(), new Set<Id>()];

  /** `whole` is false when the matches will only be counted. Only rows of `zones` count as `withoutErrors`. */
  constructor(
    readonly member: Member,
    private readonly query: MatchQuery,
    private readonly whole: boolean,
    private readonly context: QueryContext,
    private readonly zones?: ZoneRange,
  ) {
    const { catalog, sigmaArcsec } = member;
    const { tiers } = catalog.shape;
    const { epoch, criterion } = query;
    this.statistical = criterion.kind !== 'radiusArcsec';
    this.moves = epoch !== undefined && tiers.some(({ motion }) => motion);
    const ownErrors = sigmaArcsec === undefined;
    const ranges = ownErrors ? tiers.flatMap(({ sigma }) => sigma ?? []) : [{ min: sigmaArcsec, max: sigmaArcsec }];
    // A member with no errors is only ever matched by radius, or is empty: any range will do for it.
    if (ranges.length === 0) ranges.push({ min: 1, max: 1 });
    this.sigma = { min: Math.min(...ranges.map(({ min }) => min)), max: Math.max(...ranges.map(({ max }) => max)) };

    const tiered = this.moves || (this.statistical && ownErrors);
    this.layers = (tiered ? tiers : [undefined]).map((tier) => {
      const motion = this.moves ? tier?.motion : undefined;
      const years = motion ? Math.max(Math.abs(epoch! - motion.minEpoch), Math.abs(epoch! - motion.maxEpoch)) : 0;
      return {
        tier: tiers.length > 1 ? tier?.tier : undefined,
        sigma: (ownErrors && tier?.sigma) || this.sigma,
        drift: motion ? (motion.maxSpeed * years * RAD_PER_MAS) / RAD_PER_DEG + MARGIN_DEG : 0,
      };
    });
    this.fields = astrometryFields(catalog.shape).filter(
      (field) => tiered || (field === 'sigma' && ownErrors && whole),
    );
  }

  /** The rows of a layer, or of all layers, in an area and perhaps beyond it. */
  async read(area: Area, layer?: Layer): Promise<Positions> {
    const { catalog, filter } = this.member;
    const tier = layer?.tier;
    const ids = this.whole || this.statistical || this.query.find === 'ONE_TO_ONE';
    // Blocks hold all tiers together, so a rare one is read from its own index.
    const method = tier ? 'PROBE' : area.method;
    const rows = await catalog.positions({ ...area, method, filter, tier, ids, fields: this.fields }, this.context);
    if (area.spans.length > 0) this.done.methods.add(method);
    this.done.rows += rows.ra.length;
    return tier === undefined
      ? rows
      : filterPositions(rows, (row) => tierOf(rows, row, catalog.shape.tierLimits) === tier);
  }

  /** Gives rows their errors, sets aside those that cannot be weighed, and moves the rest. */
  async place(rows: Positions): Promise<Placed> {
    const { sigmaArcsec } = this.member;
    let points = rows;
    if (sigmaArcsec !== undefined) points = { ...rows, sigma: new Float64Array(rows.ra.length).fill(sigmaArcsec) };
    else if (this.statistical) {
      points = filterPositions(rows, (row) => isUsableSigma(rows.sigma![row]));
      if (points !== rows) await this.countWithoutErrors(rows);
    }
    return { points, at: this.moves ? await movedTo(points, this.query.epoch!, this.context) : points };
  }

  private async countWithoutErrors({ dec, sigma, ids }: Positions): Promise<void> {
    const { zones } = this;
    for (let row = 0; row < dec.length; row++) {
      if (row % PAUSE_ROWS === 0) await this.context.pause();
      if (isUsableSigma(sigma![row])) continue;
      if (zones && (zoneOf(dec[row]) < zones.first || zoneOf(dec[row]) > zones.last)) continue;
      const id = ids![row];
      if (!this.counted.some((known) => known.has(id))) this.done.withoutErrors++;
      if (this.counted[0].add(id).size > REMEMBERED_IDS) this.counted = [new Set(), this.counted[0]];
    }
  }
}

async function movedTo({ ra, dec, pmra, pmdec, epoch }: Positions, year: number, context: QueryContext): Promise<Coordinates> {
  const at = { ra: new Float64Array(ra.length), dec: new Float64Array(ra.length) };
  for (let row = 0; row < ra.length; row++) {
    if (row % PAUSE_ROWS === 0) await context.pause();
    const position = moved(ra[row], dec[row], pmra![row], pmdec![row], year - epoch![row]);
    at.ra[row] = position.ra;
    at.dec[row] = position.dec;
  }
  return at;
}
