import { isDeepStrictEqual } from 'node:util';
import { limitExceeded, quoted } from '../../errors.js';
import { intersectSpans, type Span } from '../../indexing/spans.js';
import type { Id } from '../../table/ids.js';
import type { Circles } from '../../match/windows.js';
import { chunksOf } from '../../store/sql.js';
import type { QueryContext } from '../../query-context.js';
import { ConeChecks } from './cone-checks.js';
import type { RemoteConfig } from './config.js';
import { hasOtherId, type Description } from './describe.js';
import { ColumnsChanged, RemoteFailure, RowNumbers } from './failure.js';
import { Fallbacks } from './fallbacks.js';
import { gather } from './gather.js';
import { Lessons } from './lessons.js';
import type { Cone } from './patches.js';
import type { Reply } from './reply.js';
import { halves, planRequests, splitRequest } from './requests.js';
import { mergeReplies, type RemoteRows } from './rows.js';
import type { Manner, RemoteProjection, Service } from './service.js';

/** What lies both in the spans and in any circles. */
interface Area {
  readonly spans: readonly Span[];
  readonly circles?: Circles;
}

interface Reading extends RemoteRows {
  /** It has every row of this. */
  readonly area?: Area;
}

interface Questions<Item> {
  readonly lists: Iterator<readonly Item[]>;
  /** Gives the reply, or lists to ask about instead. */
  ask(items: readonly Item[], signal: AbortSignal): Promise<Reply | (readonly Item[])[]>;
  split(items: readonly Item[]): Item[][] | undefined;
}

/** What one reading may hold in memory, and what a query keeps of its earlier ones. */
const MOST_VALUES = { read: 16_000_000, kept: 2_000_000 };
const MOST_READINGS_KEPT = 16;
/** Not a round number, which would look like a service's cap on the rows of the reply. */
const IDS_A_REQUEST = 499;

/** Gets whole answers from a service, splitting whatever overflows. */
export class RemoteReader {
  /** Its description may no longer hold. */
  outdated = false;
  /** For a Cone Search service. */
  readonly checks?: ConeChecks;
  private readonly lessons: Lessons;
  private readonly fallbacks: Fallbacks;
  /** Newest first, under the signal of the query that read them. No query sees rows that were read for another. */
  private readonly readings = new WeakMap<AbortSignal, Reading[]>();

  constructor(
    readonly config: RemoteConfig,
    readonly table: Description,
    readonly service: Service,
  ) {
    this.lessons = new Lessons(config.maxRadiusDeg);
    this.fallbacks = new Fallbacks(config, service, this.lessons);
    if (service.protocol === 'Cone Search') {
      this.checks = new ConeChecks(table, service, this.lessons, config.id === undefined && hasOtherId(table));
    }
  }

  /** The rows of the area, among others. */
  async inArea(area: Area, columns: readonly number[], context: QueryContext): Promise<RemoteRows> {
    const known = this.recent(columns, context).find((reading) => reading.area && holdsAll(reading.area, area));
    if (known) return known;
    const rows = await this.read(columns, (projection) => this.askCones(area, projection, context));
    this.keep({ ...rows, area }, context);
    return rows;
  }

  /** The service must have `withIds`. One that ignores case gives other rows too. */
  async withIds(ids: readonly Id[], columns: readonly number[], context: QueryContext): Promise<RemoteRows> {
    const rows = await this.read(columns, (projection) =>
      this.collect<Id>(projection, context, {
        lists: [...chunksOf([...new Set(ids)], IDS_A_REQUEST)].values(),
        ask: (some, signal) => counted(this.service.withIds!(some, projection, signal), context),
        split: (some) => (some.length > 1 ? halves(some) : undefined),
      }),
    );
    this.keep(rows, context);
    return rows;
  }

  /** What this query has lately read with these columns. */
  recent(columns: readonly number[], context: QueryContext): Reading[] {
    return (this.readings.get(context.signal) ?? []).filter(({ vectors }) =>
      columns.every((column) => vectors[column]),
    );
  }

  private keep(reading: Reading, context: QueryContext): void {
    if (reading.rowOf.size === 0) return;
    let held = 0;
    const earlier = (this.readings.get(context.signal) ?? [])
      .slice(0, MOST_READINGS_KEPT - 1)
      .filter(({ rowOf, vectors }) => (held += rowOf.size * Object.keys(vectors).length) <= MOST_VALUES.kept);
    this.readings.set(context.signal, [reading, ...earlier]);
  }

  private async read(
    wanted: readonly number[],
    ask: (projection: RemoteProjection) => Promise<Reply[]>,
  ): Promise<RemoteRows> {
    const { shape, essential } = this.table;
    const byName = this.service.protocol === 'TAP';
    const columns = byName ? [...new Set([...essential, ...wanted])] : [...shape.columns.keys()];
    try {
      return mergeReplies(this.table, columns, await ask({ shape, columns }));
    } catch (error) {
      if (!(error instanceof RemoteFailure)) throw error;
      // What seemed to be its limits may have been the start of this failure.
      this.lessons.forget();
      // A service that is asked for columns by name refuses when one of them is gone.
      const mayLackColumn = byName && (error.refused || !error.passing);
      this.outdated ||= mayLackColumn || error instanceof ColumnsChanged || error instanceof RowNumbers;
      throw error;
    }
  }

  private async askCones(area: Area, projection: RemoteProjection, context: QueryContext): Promise<Reply[]> {
    const { service, checks } = this;
    for (;;) {
      const { maxRadiusDeg, refusesUploads } = this.lessons.known;
      const config = { ...this.config, maxRadiusDeg };
      let widest: Cone = { ra: 0, dec: 0, radius: 0 };
      const replies = await this.collect(projection, context, {
        lists: planRequests(area, config, refusesUploads ? 1 : service.conesAtOnce),
        ask: (patches, signal) => {
          const send = async (cones: readonly Cone[], manner: Manner): Promise<Reply> => {
            context.ranges += cones.length;
            const reply = await counted(service.inCones(cones, projection, signal, manner), context);
            checks?.see(cones[0], reply);
            if (!reply.overflow && cones[0].radius > widest.radius) [widest] = cones;
            return reply;
          };
          return this.fallbacks.ask(patches, send, signal);
        },
        split: (patches) => splitRequest(patches, config),
      });
      if (!checks || (await checks.pass(widest, context.signal))) return replies;
    }
  }

  private async collect<Item>(
    { columns }: RemoteProjection,
    context: QueryContext,
    questions: Questions<Item>,
  ): Promise<Reply[]> {
    const { name } = this.table;
    const replies: Reply[] = [];
    let held = 0;
    const run = async (items: readonly Item[], signal: AbortSignal): Promise<(readonly Item[])[] | void> => {
      const reply = await questions.ask(items, signal);
      if (Array.isArray(reply)) return reply;
      if (reply.overflow) {
        const parts = questions.split(items);
        if (parts) return parts;
        throw new RemoteFailure(name, 'its service cuts its reply short even for the smallest request');
      }
      held += reply.length * columns.length;
      if (held > MOST_VALUES.read) {
        throw limitExceeded(
          `The remote catalog ${quoted(name)} has too many rows there to hold at once. Ask about a smaller region, or have the gateway's operator raise its approximateRows.`,
        );
      }
      replies.push(reply);
    };
    await gather(questions.lists, run, { concurrency: this.config.concurrency, signal: context.signal });
    return replies;
  }
}

/** Counts a request and its rows in the query's plan. */
async function counted(asking: Promise<Reply>, context: QueryContext): Promise<Reply> {
  context.statements++;
  const reply = await asking;
  context.rowsExamined += reply.length;
  return reply;
}

function holdsAll(outer: Area, { spans, circles }: Area): boolean {
  if (outer.circles && !isDeepStrictEqual(outer.circles, circles)) return false;
  const shared = intersectSpans(spans, outer.spans);
  return (
    shared.length === spans.length &&
    shared.every(({ zone, raMin, raMax }, k) => {
      return zone === spans[k].zone && raMin === spans[k].raMin && raMax === spans[k].raMax;
    })
  );
}
