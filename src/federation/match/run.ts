import type { Method } from '../../catalog/catalog.js';
import { Coverer } from '../../catalog/cover.js';
import { STRIP_ROWS, strips } from '../../catalog/strips.js';
import { spansFrom, type CoverSpan } from '../../indexing/spans.js';
import { zoneOf, ZONES_PER_DEG } from '../../indexing/zones.js';
import type { Position } from '../../sphere/position.js';
import type { QueryContext } from '../../query-context.js';
import type { ZoneRange } from '../zone-ranges.js';
import type { PairLimit } from '../pair-limit.js';
import type { Session } from '../session.js';
import type { MatchBatch } from './batch.js';
import { expectedPairs } from './expected-pairs.js';
import { MemberReader } from './member-reader.js';
import { PairTally, type PassTally } from './pair-tally.js';
import { planMatch, spanWeight, type MatchPlan } from './planner.js';
import type { MatchQuery } from './query.js';
import { rulesOf, type MatchRules } from './rules.js';
import type { StripMatches } from './selections/selection.js';
import { StripReader, type Strip } from './strip-reader.js';

interface PlanStep {
  readonly member: number;
  readonly catalog: string;
  readonly estimatedRows: number;
  readonly methods: readonly Method[];
  readonly rowsExamined: number;
}

/** None of these changes which matches an anchor has. */
export interface RunOptions {
  /** Only the anchors of these zones, so that a job can be shared out. */
  readonly zones?: ZoneRange;
  /** Replaces the session's limit, for a match whose estimate has been checked already. */
  readonly pairLimit?: PairLimit;
  /** These three overrule the planner. */
  readonly firstMember?: number;
  readonly method?: Method;
  readonly stripRows?: number;
}

interface Pass {
  readonly countOnly: boolean;
  /** Anchors before this position in key order are left out. */
  readonly from?: Position;
  /** About how many matches will be used, if not all. */
  readonly wanted?: number;
  readonly tally: PassTally;
}

const BATCH_TUPLES = 4096;
/** Strips being read while one is matched, which keeps every server busy. */
const READ_AHEAD = 2;

/** Runs a match strip by strip, in bounded memory. Matches come in the key order of their anchors. */
export class MatchRun {
  readonly context: QueryContext;
  readonly rules: MatchRules;
  /** The share of the anchors that have been read, by estimate. */
  progress = 0;
  private plan?: MatchPlan;
  private readonly pairs: PairTally;
  private readonly passes: (readonly MemberReader[])[] = [];

  constructor(
    private readonly session: Session,
    readonly query: MatchQuery,
    private readonly options: RunOptions = {},
  ) {
    this.context = session.newContext();
    this.rules = rulesOf(query);
    this.pairs = new PairTally(query.find, options.pairLimit ?? session.quota?.pairs, session.quota);
  }

  async *batches({ from, wanted }: Pick<Pass, 'from' | 'wanted'> = {}): AsyncGenerator<MatchBatch> {
    const width = this.query.members.length;
    const size = BATCH_TUPLES * width;
    const tally = this.pairs.beginPass();
    for await (const matches of this.strips({ from, wanted, tally, countOnly: false })) {
      const { members } = matches;
      for await (const tuples of matches.tuples(Math.min(size, (wanted ?? Infinity) * width))) {
        for (let start = 0; start < tuples.length; start += size) {
          yield { members, tuples: tuples.subarray(start, start + size) };
          await this.context.pause();
        }
      }
    }
  }

  async count(): Promise<number> {
    const tally = this.pairs.beginPass();
    let count = 0;
    for await (const matches of this.strips({ tally, countOnly: true })) count += await matches.count();
    return count;
  }

  /** What has been done for each member, in the order of the plan. */
  get steps(): PlanStep[] {
    return (this.plan?.order ?? []).map((member) => {
      const done = this.passes.map((readers) => readers[member].done);
      return {
        member,
        catalog: this.query.members[member].catalog.name,
        estimatedRows: Math.round(this.plan!.estimates[member]),
        methods: [...new Set(done.flatMap(({ methods }) => [...methods]))],
        rowsExamined: done.reduce((sum, { rows }) => sum + rows, 0),
      };
    });
  }

  /**
   * The rows read so far that could not be weighed, each once for each member, in the pass that met the most. A run
   * over some zones counts the rows of those zones alone, so the counts of a job's parts add up.
   */
  get rowsWithoutErrors(): number {
    return Math.max(0, ...this.passes.map((readers) => readers.reduce((sum, { done }) => sum + done.withoutErrors, 0)));
  }

  private async *strips({ countOnly, from, wanted, tally }: Pass): AsyncGenerator<StripMatches> {
    const { query, rules, context } = this;
    const { zones, firstMember, method, stripRows } = this.options;
    const { ranges: region, contains } = await new Coverer(query.region, this.session.gateway.cache, context).byZones();
    const { quota } = this.session;
    if (!this.plan && quota) this.pairs.expect(expectedPairs(query, region));
    const plan = (this.plan ??= planMatch(query.members, region, firstMember));
    if (wanted === undefined) quota?.exert('rows', plan.estimates[plan.order[0]]);
    const { epoch } = query;
    const readers = query.members.map(
      (member) => new MemberReader(member, { rules, epoch, countOnly, zones, context }),
    );
    this.passes.push(readers);
    const reader = new StripReader(query, rules, readers, plan, contains, tally, context, method);
    const matcher = rules.selection.matcher({ rules, reader, region, tally, context });
    const weigh = spanWeight(query.members, plan, reader.usualReach);

    let spans = from ? spansFrom(region, zoneOf(from.dec), from.ra) : region;
    if (zones) spans = spans.filter(({ zone }) => zone >= zones.first && zone <= zones.last);
    // A page usually ends within its first strips, and reading ahead of those would be wasted.
    let withoutReadAhead = wanted === undefined ? 0 : Math.log2(STRIP_ROWS / wanted);
    const anchors = query.members[0].catalog;
    const total = anchors.estimate(spans) || 1;
    this.progress = 0;
    const reading: { spans: CoverSpan[]; strip: Promise<Strip> }[] = [];
    const next = async (): Promise<StripMatches> => {
      const first = reading.shift()!;
      return matcher.match(first.spans, await first.strip);
    };
    for (const own of strips(spans, weigh, wanted, stripRows)) {
      const strip = matcher.read(own);
      this.progress += anchors.estimate(own) / total;
      // A failed read is thrown when the strip is matched, and ignored if the pass ends first.
      strip.catch(() => undefined);
      reading.push({ spans: own, strip });
      if (withoutReadAhead-- > 0 || reading.length > READ_AHEAD) yield await next();
    }
    while (reading.length > 0) yield await next();

    if (!zones || !rules.criterion.needsErrors) return;
    // A row without an error in these zones may be in reach only of anchors just outside them.
    const beyond = 1 + Math.floor(reader.usualReach * ZONES_PER_DEG);
    const outside = region.filter(
      ({ zone }) =>
        (zone < zones.first || zone > zones.last) && zone >= zones.first - beyond && zone <= zones.last + beyond,
    );
    for (const own of strips(outside, weigh, undefined, stripRows)) await reader.read(own);
  }
}
