// Keeps a stored catalog from answering while its tables are known, or can cheaply be found, to have lost rows.
import type { Queryable } from '../store/database.js';
import { LISTING_LEASE_MS } from '../store/directory.js';
import { Damage, type RecordedCounts } from '../store/recorded-counts.js';
import { abortable, QueryContext } from '../query-context.js';
import { callerOf, type Caller } from '../caller.js';
import { CatalogChanged } from './catalog.js';

/** A damaged catalog is counted again no more often than this. */
const RECOUNT_MS = 1000;

export class DamageWatch {
  /** The ends of the tables when they were last found whole. */
  private ends?: string;
  /** Whether the tables must be counted before a read. */
  private inDoubt = true;
  private endsAskedAt = -Infinity;
  private counting?: Promise<void>;
  /** The look at the ends that each caller has under way. */
  private readonly asking = new Map<Caller['name'], Promise<unknown>>();
  private found?: { damage: Damage; until: number };

  /** `watchesEnds` is false where asking for them would trouble a server that the read did not need. */
  constructor(
    private readonly counts: RecordedCounts,
    private readonly watchesEnds: boolean,
  ) {}

  /** The database, counting the tables before the first read, and looking at their ends after any that is due. */
  guard(database: Queryable): Queryable {
    return {
      dialect: database.dialect,
      query: async (statement, context) => {
        if (this.inDoubt || this.counts.suspicion) await abortable(this.count(), context?.signal);
        const rows = await database.query(statement, context).catch((error: unknown) => {
          // A table that is missing may be about to be restored.
          if (error instanceof CatalogChanged) this.inDoubt = true;
          throw error;
        });
        if (this.watchesEnds && this.isDue) await this.checkEnds(context);
        return rows;
      },
    };
  }

  private get isDue(): boolean {
    return performance.now() - this.endsAskedAt > LISTING_LEASE_MS;
  }

  /** All readers share one count, which none of them can stop: a caller with little time would never see it end. */
  private count(): Promise<void> {
    const { counts, found } = this;
    if (found && performance.now() < found.until) return Promise.reject(found.damage);
    const countOnce = async (): Promise<void> => {
      this.inDoubt = true;
      const askedAt = performance.now();
      const ends = this.watchesEnds ? await counts.ends() : '';
      await counts.suspicion?.();
      await counts.checkBriefly();
      counts.suspicion = undefined;
      this.inDoubt = false;
      this.ends = ends;
      this.endsAskedAt = askedAt;
    };
    const remember = (error: unknown): never => {
      if (error instanceof Damage) this.found = { damage: error, until: performance.now() + RECOUNT_MS };
      throw error;
    };
    return (this.counting ??= countOnce()
      .catch(remember)
      .finally(() => (this.counting = undefined)));
  }

  /**
   * A caller's readers wait for one that is asking already, and ask for themselves if that one fails or is stopped. They
   * do not wait for another caller's, which may be queued behind all of that caller's statements.
   */
  private async checkEnds(context?: QueryContext): Promise<void> {
    const before = this.ends;
    const { name } = callerOf(context?.signal);
    const earlier = this.asking.get(name);
    if (earlier) await abortable(earlier, context?.signal);
    if (!this.isDue && !this.inDoubt) return;
    const askedAt = performance.now();
    const ask = async (): Promise<boolean> => {
      const same = (await this.counts.ends(new QueryContext(context?.signal))) === before;
      if (same) this.endsAskedAt = Math.max(this.endsAskedAt, askedAt);
      else this.inDoubt = true;
      return same;
    };
    const asking = ask();
    this.asking.set(
      name,
      Promise.allSettled([asking]).finally(() => this.asking.delete(name)),
    );
    if (!(await asking)) throw this.counts.damage('its tables have been emptied or cut short');
  }
}
