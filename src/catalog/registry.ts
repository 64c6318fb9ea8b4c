import { isTimeout, quoted, SkygraphError } from '../errors.js';
import type { Notice } from '../table/notice.js';
import { silenceExplains, type Database } from '../store/database.js';
import { abortable } from '../query-context.js';
import { unavailable, type Catalog } from './catalog.js';
import type { RemoteConfig } from './remote/config.js';
import { Remote } from './remote/remote.js';
import { DatabaseCatalogs } from './database-catalogs.js';

/** How long a check of the databases waits for one whose server answers pings. */
const DUPLICATES_WAIT_MS = 3000;

/** Whoever looks for catalogs. Databases are named to them by their place in the settings, counted from 1. */
interface Seeker {
  readonly signal?: AbortSignal;
  notify(notice: Notice): void;
}

/** Finds catalogs by name. Where two have the same name, a remote is served, or else the first database's. */
export class Registry {
  readonly remotes: ReadonlyMap<string, Remote>;
  private readonly byDatabase: DatabaseCatalogs[];

  constructor(databases: readonly Database[], remotes: readonly RemoteConfig[] = []) {
    this.remotes = new Map(remotes.map((config) => [config.name, new Remote(config)]));
    this.byDatabase = databases.map((database) => new DatabaseCatalogs(database));
  }

  /** Undefined only when every database says that it has none of that name. */
  async find(name: string, seeker?: Seeker): Promise<Catalog | undefined> {
    const remote = this.remotes.get(name);
    if (remote) return abortable(remote.open(), seeker?.signal);
    const started = performance.now();
    const blame = (reason: unknown): unknown => {
      const [home, waited] = [this.home(name), performance.now() - started];
      const silent = (home ? [home] : this.byDatabase).some(({ database }) => silenceExplains(database, waited));
      return silent && isTimeout(reason) ? unavailable(name, reason) : reason;
    };
    const finding = this.findStored(name, seeker).catch((error: unknown) => {
      throw error instanceof SkygraphError ? error : unavailable(name, error);
    });
    return abortable(finding, seeker?.signal, blame);
  }

  /** Those of a database or a remote that is down are listed as they were last seen. The seeker is told of any gap. */
  list(seeker: Seeker): Promise<Catalog[]> {
    const tell = (message: string): void => seeker.notify({ code: 'CATALOGS_MISSING', message });
    const listed = async (): Promise<Catalog[]> => {
      const remotes = [...this.remotes].map(async ([name, remote]) => ({ name, catalog: await remote.listed() }));
      const listings = await Promise.allSettled(
        this.byDatabase.map((catalogs) => catalogs.unlessSilent(catalogs.refresh())),
      );
      const stored = this.byDatabase.map((catalogs, k) => {
        const failed = listings[k].status === 'rejected';
        if (failed)
          tell(`Database ${k + 1} does not answer, so ${catalogs.heard ? 'any new' : 'its'} catalogs are not listed.`);
        const names = [...catalogs.known.keys()].filter(
          (name) => this.home(name) === catalogs && !this.remotes.has(name),
        );
        return catalogs.openEach(names, failed);
      });
      const [own, others] = await Promise.all([Promise.all(stored), Promise.all(remotes)]);
      const missing = [
        ...own.flatMap(({ missing }) => missing),
        ...others.flatMap(({ name, catalog }) => (catalog ? [] : name)),
      ];
      if (missing.length > 0) tell(`These catalogs cannot be described now: ${missing.map(quoted).join(', ')}.`);
      return [...own.flatMap(({ catalogs }) => catalogs), ...others.flatMap(({ catalog }) => catalog ?? [])];
    };
    return abortable(listed(), seeker.signal);
  }

  /** Each database's catalog names, or why it cannot tell. */
  async listDatabases(): Promise<{ label: string; names?: string[]; error?: unknown }[]> {
    return Promise.all(
      this.byDatabase.map(async (catalogs) => {
        const { label } = catalogs.database;
        return catalogs.unlessSilent(catalogs.refresh(), DUPLICATES_WAIT_MS).then(
          (listing) => ({ label, names: [...listing.keys()] }),
          (error: unknown) => ({ label, error }),
        );
      }),
    );
  }

  /** Makes the next look-up of any catalog ask its database. */
  expire(): void {
    for (const catalogs of this.byDatabase) catalogs.expire();
  }

  /** Stops asking remotes for their columns. */
  close(): void {
    for (const remote of this.remotes.values()) remote.close();
  }

  private async findStored(name: string, seeker?: Seeker): Promise<Catalog | undefined> {
    const catalogs = (await this.currentHome(name)) ?? (await this.search(name));
    if (!catalogs) return undefined;
    const unheard = this.before(catalogs).flatMap(({ heard }, k) => (heard ? [] : [k + 1]));
    if (unheard.length > 0) {
      const from = `The catalog ${quoted(name)} comes from database ${this.byDatabase.indexOf(catalogs) + 1}.`;
      const message = `${from} Database ${unheard.join(' or ')} has not been heard from, and would come first if it has one of that name.`;
      seeker?.notify({ code: 'DATABASE_UNHEARD', message });
    }
    return catalogs.open(name);
  }

  /** The first database that was last known to have the name. */
  private home(name: string): DatabaseCatalogs | undefined {
    return this.byDatabase.find(({ known }) => known.has(name));
  }

  private before(catalogs: DatabaseCatalogs): DatabaseCatalogs[] {
    return this.byDatabase.slice(0, this.byDatabase.indexOf(catalogs));
  }

  /** The same, once it and those before it have been asked lately. It fails if that database does. */
  private async currentHome(name: string): Promise<DatabaseCatalogs | undefined> {
    for (let home; (home = this.home(name));) {
      const listing = home.current();
      listing.catch(() => undefined);
      if (home !== this.byDatabase[0]) await Promise.all(this.before(home).map((catalogs) => catalogs.catchUp()));
      if (this.home(name) === home) await listing;
      if (this.home(name) === home) return home;
    }
    return undefined;
  }

  /** Asks every database anew. It fails if one of them does and no other has the name. */
  private async search(name: string): Promise<DatabaseCatalogs | undefined> {
    const answers = this.byDatabase.map((catalogs) => catalogs.refresh());
    const finds = answers.map(async (answer) => (await answer).has(name) || Promise.reject());
    await Promise.any(finds).catch(() => Promise.all(answers));
    return this.currentHome(name);
  }
}
