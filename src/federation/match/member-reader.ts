import type { Method, PositionRequest } from '../../catalog/catalog.js';
import { zoneOf } from '../../indexing/zones.js';
import type { MemberRows } from '../../match/member.js';
import type { SigmaRange } from '../../match/statistics.js';
import { tierOf } from '../../match/tiers.js';
import type { QueryContext } from '../../query-context.js';
import { moved } from '../../sphere/proper-motion.js';
import { astrometryFields } from '../../store/layout.js';
import type { Id } from '../../table/ids.js';
import { filterPositions, type AstrometryField, type Coordinates, type Positions } from '../../table/positions.js';
import type { ZoneRange } from '../zone-ranges.js';
import { layersOf, type Layer } from './layers.js';
import type { CheckedMember } from './query.js';
import type { MatchRules } from './rules.js';

export type Area = Pick<PositionRequest, 'spans' | 'circles' | 'method'>;

/** Strips overlap only with their neighbours, so this many ids are enough to keep a row from being counted twice. */
const REMEMBERED_IDS = 1_000_000;

/** This many rows are moved or set aside between pauses. */
const PAUSE_ROWS = 4096;

interface MemberReading {
  readonly rules: MatchRules;
  readonly epoch?: number;
  /** True when the matches will only be counted. */
  readonly countOnly: boolean;
  /** Only the rows of these zones count as `withoutErrors`. */
  readonly zones?: ZoneRange;
  readonly context: QueryContext;
}

/** Reads a member's rows as one match needs them: with its errors, and moved to its epoch. */
export class MemberReader {
  readonly layers: readonly Layer[];
  readonly sigmaArcsec: SigmaRange;
  readonly moves: boolean;
  /** What it has done so far, for the plan. */
  readonly done = { methods: new Set<Method>(), rows: 0, withoutErrors: 0 };
  private readonly needsIds: boolean;
  private readonly fields: AstrometryField[];
  private counted = [new Set<Id>(), new Set<Id>()];

  constructor(
    readonly member: CheckedMember,
    private readonly reading: MemberReading,
  ) {
    const { rules, epoch, countOnly } = reading;
    const { layers, sigmaArcsec, moves, tiered } = layersOf(member, rules.criterion, epoch);
    this.layers = layers;
    this.sigmaArcsec = sigmaArcsec;
    this.moves = moves;
    // Rows without errors are counted by their ids.
    this.needsIds = !countOnly || rules.criterion.needsErrors || rules.selection.needsIds;
    // A row's tier follows from all of its fields. A match's outputs use errors even if its criterion does not.
    const forOutputs = !countOnly && member.sigmaArcsec === undefined ? rules.errors.fields : [];
    this.fields = astrometryFields(member.catalog.shape).filter((field) => tiered || forOutputs.includes(field));
  }

  /** The rows of a layer, or of all layers, in an area and perhaps beyond it. */
  async read(area: Area, layer?: Layer): Promise<Positions> {
    const { catalog, filter } = this.member;
    const tier = layer?.tier;
    // Blocks hold all tiers together, so a rare one is read from its own index.
    const method = tier ? 'PROBE' : area.method;
    const request = { ...area, method, filter, tier, ids: this.needsIds, fields: this.fields };
    const rows = await catalog.positions(request, this.reading.context);
    if (area.spans.length > 0) this.done.methods.add(method);
    this.done.rows += rows.ra.length;
    return tier === undefined
      ? rows
      : filterPositions(rows, (row) => tierOf(rows, row, catalog.shape.tierLimits) === tier);
  }

  /** Gives rows their errors, sets aside those that cannot be weighed, and moves the rest. */
  async prepare(rows: Positions): Promise<MemberRows> {
    const { rules, epoch, context } = this.reading;
    const { criterion, errors } = rules;
    const { sigmaArcsec } = this.member;
    let points = rows;
    if (sigmaArcsec !== undefined) points = errors.withSigma(rows, sigmaArcsec);
    else if (criterion.needsErrors) {
      points = filterPositions(rows, (row) => errors.isUsable(rows, row));
      if (points !== rows) await this.countWithoutErrors(rows);
    }
    return { points, at: this.moves ? await movedTo(points, epoch!, context) : points };
  }

  private async countWithoutErrors(rows: Positions): Promise<void> {
    const { rules, zones, context } = this.reading;
    const { dec, ids } = rows;
    for (let row = 0; row < dec.length; row++) {
      if (row % PAUSE_ROWS === 0) await context.pause();
      if (rules.errors.isUsable(rows, row)) continue;
      if (zones && (zoneOf(dec[row]) < zones.first || zoneOf(dec[row]) > zones.last)) continue;
      const id = ids![row];
      if (!this.counted.some((known) => known.has(id))) this.done.withoutErrors++;
      if (this.counted[0].add(id).size > REMEMBERED_IDS) this.counted = [new Set(), this.counted[0]];
    }
  }
}

async function movedTo(
  { ra, dec, pmra, pmdec, epoch }: Positions,
  year: number,
  context: QueryContext,
): Promise<Coordinates> {
  const at = { ra: new Float64Array(ra.length), dec: new Float64Array(ra.length) };
  for (let row = 0; row < ra.length; row++) {
    if (row % PAUSE_ROWS === 0) await context.pause();
    const position = moved(ra[row], dec[row], pmra![row], pmdec![row], year - epoch![row]);
    at.ra[row] = position.ra;
    at.dec[row] = position.dec;
  }
  return at;
}
