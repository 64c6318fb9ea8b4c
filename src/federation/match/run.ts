import type { Method } from '../../catalog/catalog.js';
import { Coverer } from '../../catalog/cover.js';
import { STRIP_ROWS, strips } from '../../catalog/strips.js';
import { spansFrom, type CoverSpan } from '../../indexing/spans.js';
import { zoneOf, ZONES_PER_DEG } from '../../indexing/zones.js';
import type { Placed } from '../../match/member.js';
import { runSteps } from '../../match/pace.js';
import { TupleFinder } from '../../match/tuples.js';
import type { Position } from '../../sphere/position.js';
import type { QueryContext } from '../../query-context.js';
import type { ZoneRange } from '../zone-ranges.js';
import type { PairLimit } from '../pair-limit.js';
import type { Session } from '../session.js';
import { expectedPairs } from './expected-pairs.js';
import { MemberReader } from './member-reader.js';
import { StripPairer } from './one-to-one-strip.js';
import { PairTally, type PassTally } from './pair-tally.js';
import { planMatch, spanWeight, type MatchPlan } from './planner.js';
import type { MatchQuery } from './query.js';
import { StripReader, type Strip } from './strip-reader.js';

/** Some matches, in order. Each is a row number for each of `members`, or `ABSENT`. */
export interface MatchBatch {
  readonly members: readonly Placed[];
  readonly tuples: Int32Array;
}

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
  /** In place of the session's, for a match whose estimate has been checked already. */
  readonly pairLimit?: PairLimit;
  /** These three overrule the planner. */
  readonly firstMember?: number;
  readonly method?: Method;
  readonly stripRows?: number;
}

interface Pass {
  /** False when the matches are only counted. */
  readonly whole: boolean;
  /** Anchors before this place in key order are left out. */
  readonly from?: Position;
  /** About how many matches will be used, if not all. */
  readonly wanted?: number;
  readonly tally: PassTally;
}

/** Under ONE_TO_ONE, a strip comes with its tuples. */
type PairedStrip = Strip & { readonly tuples?: Int32Array };

const BATCH_TUPLES = 4096;
/** Strips being read while one is matched, which keeps every server busy. */
const READ_AHEAD = 2;

/** Runs a match strip by strip, in bounded memory. Matches come in the key order of their anchors. */
export class MatchRun {
  readonly context: QueryContext;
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
    this.pairs = new PairTally(query.find, options.pairLimit ?? session.quota?.pairs, session.quota);
  }

  async *batches({ from, wanted }: Pick<Pass, 'from' | 'wanted'> = {}): AsyncGenerator<MatchBatch> {
    const width = this.query.members.length;
    const size = BATCH_TUPLES * width;
    const tally = this.pairs.beginPass();
    for await (const strip of this.strips({ from, wanted, tally, whole: true })) {
      const members = [strip.anchors, ...strip.partners];
      for await (const tuples of this.tuplesOf(strip, Math.min(size, (wanted ?? Infinity) * width), tally)) {
        for (let start = 0; start < tuples.length; start += size) {
          yield { members, tuples: tuples.subarray(start, start + size) };
          await this.context.pause();
        }
      }
    }
  }

  async count(): Promise<number> {
    const { criterion, find, members } = this.query;
    const tally = this.pairs.beginPass();
    let count = 0;
    for await (const strip of this.strips({ tally, whole: false })) {
      if (criterion.kind !== 'radiusArcsec' || find === 'ONE_TO_ONE') {
        for await (const tuples of this.tuplesOf(strip, BATCH_TUPLES, tally)) count += tuples.length / members.length;
        continue;
      }
      const finder = new TupleFinder(strip.anchors, strip.partners, this.query);
      count += await runSteps(finder.count(find === 'BEST' ? 1 : Infinity), () => this.afterStep(finder, tally));
    }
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

  /** Gives the strip's tuples whenever they have at least `size` numbers, and at its end. */
  private async *tuplesOf(strip: PairedStrip, size: number, tally: PassTally): AsyncGenerator<Int32Array> {
    if (strip.tuples) return yield strip.tuples;
    const finder = new TupleFinder(strip.anchors, strip.partners, this.query);
    const steps = finder.find(this.query.find === 'BEST');
    for (let done = false; !done;) {
      done = steps.next().done!;
      await this.afterStep(finder, tally);
      if (!done && finder.out.length < size) continue;
      yield finder.out.view().slice();
      finder.out.length = 0;
    }
  }

  private afterStep(finder: TupleFinder, tally: PassTally): Promise<void> {
    const { pairs, combinations } = finder.takeCounts();
    tally.compare(pairs);
    tally.exert(combinations);
    return this.context.pause();
  }

  private async *strips({ whole, from, wanted, tally }: Pass): AsyncGenerator<PairedStrip> {
    const { query, context } = this;
    const { zones, firstMember, method, stripRows } = this.options;
    const { ranges: region, contains } = await new Coverer(query.region, this.session.gateway.cache, context).byZones();
    const { quota } = this.session;
    if (!this.plan && quota) this.pairs.expect(expectedPairs(query, region));
    const plan = (this.plan ??= planMatch(query.members, region, firstMember));
    if (wanted === undefined) quota?.exert('rows', plan.estimates[plan.order[0]]);
    const readers = query.members.map((member) => new MemberReader(member, query, whole, context, zones));
    this.passes.push(readers);
    const reader = new StripReader(query, readers, plan, contains, tally, context, method);
    const pairer = query.find === 'ONE_TO_ONE' ? new StripPairer(query, reader, region, tally, context) : undefined;
    const weigh = spanWeight(query.members, plan, reader.usualReach);

    let spans = from ? spansFrom(region, zoneOf(from.dec), from.ra) : region;
    if (zones) spans = spans.filter(({ zone }) => zone >= zones.first && zone <= zones.last);
    // A page usually ends within its first strips, and reading ahead of those would be wasted.
    let cautious = wanted === undefined ? 0 : Math.log2(STRIP_ROWS / wanted);
    const anchors = query.members[0].catalog;
    const total = anchors.estimate(spans) || 1;
    this.progress = 0;
    // A strip is paired only when its turn comes, so a page pays for no pairs that lie beyond it.
    const reading: { spans: CoverSpan[]; strip: Promise<Strip> }[] = [];
    const next = async (): Promise<PairedStrip> => {
      const first = reading.shift()!;
      return pairer ? pairer.pair(first.spans, await first.strip) : first.strip;
    };
    for (const own of strips(spans, weigh, wanted, stripRows)) {
      const strip = (pairer ?? reader).read(own);
      this.progress += anchors.estimate(own) / total;
      // Its failure is thrown when its turn comes, if that ever does.
      strip.catch(() => undefined);
      reading.push({ spans: own, strip });
      if (cautious-- > 0 || reading.length > READ_AHEAD) yield await next();
    }
    while (reading.length > 0) yield await next();

    if (!zones || query.criterion.kind === 'radiusArcsec') return;
    // A row without an error in these zones may be in reach only of anchors just outside them.
    const beyond = 1 + Math.floor(reader.usualReach * ZONES_PER_DEG);
    const outside = region.filter(
      ({ zone }) =>
        (zone < zones.first || zone > zones.last) && zone >= zones.first - beyond && zone <= zones.last + beyond,
    );
    for (const own of strips(outside, weigh, undefined, stripRows)) await reader.read(own);
  }
}
