import { setTimeout as sleep } from 'node:timers/promises';
import { DatabaseError, type Database, type Queryable } from '../store/database.js';
import { listVersions, LISTING_LEASE_MS, readVersion } from '../store/directory.js';
import { QueryContext } from '../query-context.js';
import { CatalogChanged, type Catalog } from './catalog.js';
import { StoredCatalog } from './stored-catalog.js';

/** A database that takes longer than this to list its catalogs, or to describe one, is taken to be down. */
const LISTING_TIMEOUT_MS = 10_000;
/** A caller who can do without a database stops waiting once its server has been silent this long. */
const SILENT_MS = 500;
const STEP_MS = 50;
/** How long a query of a later database waits to learn whether this one has gained its catalog's name. */
const CATCH_UP_MS = 250;

type Listing = ReadonlyMap<string, string>;

/** The catalogs of one database, as far as a gateway knows them. */
export class DatabaseCatalogs {
  /** The last listing that came. */
  known: Listing = new Map();
  /** Whether any listing has come. */
  heard = false;
  private knownAskedAt = -Infinity;
  private asking?: Promise<Listing>;
  private askingSince = 0;
  /** By version. */
  private readonly opened = new Map<string, { opening: Promise<Catalog>; catalog?: Catalog }>();
  private readonly timed: Queryable & Pick<Database, 'label'>;

  constructor(readonly database: Database) {
    const { label, dialect } = database;
    const lookUp = (database.lookUp ?? database.query).bind(database);
    this.timed = {
      label,
      dialect,
      query: (statement) =>
        lookUp(statement, new QueryContext(AbortSignal.timeout(LISTING_TIMEOUT_MS))).catch((error: unknown) => {
          throw error instanceof DOMException ? this.late() : error;
        }),
    };
  }

  /** A listing whose lease has not run out. */
  async current(): Promise<Listing> {
    return this.isCurrent() ? this.known : this.ask();
  }

  /** Tries to make the listing current, the harder if there has never been one. It does not fail. */
  async catchUp(): Promise<void> {
    if (this.isCurrent()) return;
    const listing = this.ask();
    // A listing that is already late is not waited for again by each query.
    const leftMs = this.isSilent ? 0 : CATCH_UP_MS - (performance.now() - this.askingSince);
    await this.unlessSilent(listing, this.heard ? leftMs : Infinity).catch(() => undefined);
  }

  async refresh(): Promise<Listing> {
    const askedAt = performance.now();
    const listing = await listVersions(this.timed);
    if (askedAt > this.knownAskedAt) {
      this.known = listing;
      this.knownAskedAt = askedAt;
      this.heard = true;
      const versions = new Set(listing.values());
      for (const version of this.opened.keys()) if (!versions.has(version)) this.opened.delete(version);
    }
    return listing;
  }

  /** Waits for an answer, but not for a server that has fallen silent, nor for longer than `mostMs`. */
  async unlessSilent<T>(answer: Promise<T>, mostMs = Infinity): Promise<T> {
    const settled = Promise.allSettled([answer]);
    for (let waited = 0; waited < mostMs; waited += STEP_MS) {
      if (await Promise.race([settled, sleep(STEP_MS, false, { ref: false })])) return answer;
      if (this.isSilent) break;
    }
    throw this.late();
  }

  /** Ends the lease. */
  expire(): void {
    this.knownAskedAt = -Infinity;
    this.asking = undefined;
  }

  /** For a name of the last listing. */
  open(name: string): Promise<Catalog> {
    const version = this.known.get(name)!;
    const earlier = this.opened.get(version);
    if (earlier) return earlier.opening;
    const entry: { opening: Promise<Catalog>; catalog?: Catalog } = { opening: this.read(name) };
    this.opened.set(version, entry);
    entry.opening.then(
      (catalog) => (entry.catalog = catalog),
      () => this.opened.delete(version),
    );
    return entry.opening;
  }

  /**
   * Opens them one at a time, so that none runs out of time behind the others, and a query can pass them all. Once the
   * database has failed, it gives only those that are open already.
   */
  async openEach(names: readonly string[], failed: boolean): Promise<{ catalogs: Catalog[]; missing: string[] }> {
    const catalogs: Catalog[] = [];
    const missing: string[] = [];
    for (const name of names) {
      const version = this.known.get(name);
      if (version === undefined) continue;
      try {
        const catalog = this.opened.get(version)?.catalog ?? (!failed && (await this.unlessSilent(this.open(name))));
        if (catalog) catalogs.push(catalog);
        else missing.push(name);
      } catch (error) {
        // One that has been dropped since the listing is not missed.
        if (!(error instanceof CatalogChanged)) missing.push(name);
        failed = error instanceof DatabaseError;
      }
    }
    return { catalogs, missing };
  }

  /** A lease that is half gone is renewed meanwhile, so that on a busy gateway no query waits for a listing. */
  private isCurrent(): boolean {
    const age = performance.now() - this.knownAskedAt;
    if (age > LISTING_LEASE_MS / 2) this.ask().catch(() => undefined);
    return age < LISTING_LEASE_MS;
  }

  private ask(): Promise<Listing> {
    if (!this.asking) this.askingSince = performance.now();
    return (this.asking ??= this.refresh().finally(() => (this.asking = undefined)));
  }

  private get isSilent(): boolean {
    return (this.database.silentMs ?? 0) >= SILENT_MS;
  }

  private late(): DatabaseError {
    return new DatabaseError(this.database.label, 'it did not list its catalogs in time', 'other');
  }

  private async read(name: string): Promise<Catalog> {
    const version = await readVersion(this.timed, name);
    if (!version) throw new CatalogChanged(name);
    return new StoredCatalog(name, this.database, version);
  }
}
