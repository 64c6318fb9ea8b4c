import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Shares } from '../shares.js';
import type { Database } from '../store/database.js';
import type { QueryContext } from '../query-context.js';

const BUCKET_SECONDS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120];

const QUERY_COUNTS = {
  rowsExamined: ['rows_examined', 'Rows that requests have read from catalogs.'],
  statements: ['statements', 'SQL statements that requests have sent.'],
  cacheHits: ['cache_hits', 'Covers and predicates found in the cache.'],
  cacheMisses: ['cache_misses', 'Covers and predicates that had to be computed.'],
} as const;

type QueryCount = keyof typeof QUERY_COUNTS;

/** No label holds a caller's text or a database's address. */
export class Metrics {
  readonly registry = new Registry();
  private readonly seconds: Histogram;
  private readonly errors: Counter;
  private readonly counters: [QueryCount, Counter][];

  constructor(databases: readonly Database[], heavy: Shares) {
    const registers = [this.registry];
    collectDefaultMetrics({ register: this.registry });
    this.seconds = new Histogram({
      name: 'skygraph_request_duration_seconds',
      help: 'From the first byte of a request to the last of its answer.',
      labelNames: ['route', 'status'],
      buckets: BUCKET_SECONDS,
      registers,
    });
    this.errors = new Counter({
      name: 'skygraph_errors_total',
      help: 'Requests that were answered with an error, by the code of the first.',
      labelNames: ['code'],
      registers,
    });
    this.counters = Object.entries(QUERY_COUNTS).map(([count, [name, help]]) => [
      count as QueryCount,
      new Counter({ name: `skygraph_${name}_total`, help, registers }),
    ]);
    new Gauge({
      name: 'skygraph_heavy_queries',
      help: 'Heavy requests in progress.',
      registers,
      collect() {
        this.set(heavy.taken);
      },
    });
    new Gauge({
      name: 'skygraph_pool_connections',
      help: "Each database's connections that are busy or idle, and the statements waiting for one.",
      labelNames: ['database', 'state'],
      registers,
      collect() {
        for (const [database, own] of databases.entries())
          for (const [state, count] of Object.entries(own.poolUse())) this.set({ database, state }, count);
      },
    });
  }

  record(
    request: { route: string; status: number; ms: number; code?: string },
    contexts: readonly QueryContext[],
  ): void {
    const { route, status, ms, code } = request;
    this.seconds.observe({ route, status }, ms / 1000);
    if (code) this.errors.inc({ code });
    for (const context of contexts)
      for (const [count, counter] of this.counters) if (context[count]) counter.inc(context[count]);
  }
}
