import { isTimeout, quoted, SkygraphError } from '../errors.js';
import type { Notice } from '../formats/notice.js';
import { silenceExplains, type Database } from '../store/database.js';
import { abortable } from '../work.js';
import { unavailable, type Catalog } from './catalog.js';
import type { RemoteConfig } from './remote/config.js';
import { Remote } from './remote/remote.js';
import { Shelf } from './shelf.js';

/** How long a check of the databases waits for one whose server answers pings. */
const SURVEY_MS = 3000;

/** Whoever looks for catalogs. Databases are named to them by their place in the settings, counted from 1. */
interface Seeker {
  readonly signal?: AbortSignal;
  notify(notice: Notice): void;
}

/** Finds catalogs by name. Where two have the same name, a remote is served, or else the first database's. */
export class Registry {
  readonly remotes: ReadonlyMap<string, Remote>;
  private readonly shelves: Shelf[];

  constructor(databases: readonly Database[], remotes: readonly RemoteConfig[] = []) {
    this.remotes = new Map(remotes.map((config) => [config.name, new Remote(config)]));
    this.shelves = databases.map((database) => new Shelf(database));
  }

  /** Undefined only when every database says that it has none of that name. */
  async find(name: string, seeker?: Seeker): Promise<Catalog | undefined> {
    const remote = this.remotes.get(name);
    if (remote) return abortable(remote.open(), seeker?.signal);
    const started = performance.now();
    const blame = (reason: unknown): unknown => {
      const [home, waited] = [this.home(name), performance.now() - started];
      const silent = (home ? [home] : this.shelves).some(({ database }) => silenceExplains(database, waited));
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
      const listings = await Promise.allSettled(this.shelves.map((shelf) => shelf.unlessSilent(shelf.refresh())));
      const stored = this.shelves.map((shelf, k) => {
        const failed = listings[k].status === 'rejected';
        if (failed)
          tell(`Database ${k + 1} does not answer, so ${shelf.heard ? 'any new' : 'its'} catalogs are not listed.`);
        const names = [...shelf.known.keys()].filter((name) => this.home(name) === shelf && !this.remotes.has(name));
        return shelf.openEach(names, failed);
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
  async survey(): Promise<{ label: string; names?: string[]; error?: unknown }[]> {
    return Promise.all(
      this.shelves.map(async (shelf) => {
        const { label } = shelf.database;
        return shelf.unlessSilent(shelf.refresh(), SURVEY_MS).then(
          (listing) => ({ label, names: [...listing.keys()] }),
          (error: unknown) => ({ label, error }),
        );
      }),
    );
  }

  /** Makes the next look-up of any catalog ask its database. */
  expire(): void {
    for (const shelf of this.shelves) shelf.expire();
  }

  /** Stops asking remotes for their columns. */
  close(): void {
    for (const remote of this.remotes.values()) remote.close();
  }

  private async findStored(name: string, seeker?: Seeker): Promise<Catalog | undefined> {
    const shelf = (await this.currentHome(name)) ?? (await this.search(name));
    if (!shelf) return undefined;
    const unheard = this.before(shelf).flatMap(({ heard }, k) => (heard ? [] : [k + 1]));
    if (unheard.length > 0) {
      const from = `The catalog ${quoted(name)} comes from database ${this.shelves.indexOf(shelf) + 1}.`;
      const message = `${from} Database ${unheard.join(' or ')} has not been heard from, and would come first if it has one of that name.`;
      seeker?.notify({ code: 'DATABASE_UNHEARD', message });
    }
    return shelf.open(name);
  }

  /** The first database that was last known to have the name. */
  private home(name: string): Shelf | undefined {
    return this.shelves.find(({ known }) => known.has(name));
  }

  private before(shelf: Shelf): Shelf[] {
    return this.shelves.slice(0, this.shelves.indexOf(shelf));
  }

  /** The same, once it and those before it have been asked lately. It fails if that database does. */
  private async currentHome(name: string): Promise<Shelf | undefined> {
    for (let home; (home = this.home(name));) {
      const listing = home.current();
      listing.catch(() => undefined);
      if (home !== this.shelves[0]) await Promise.all(this.before(home).map((shelf) => shelf.catchUp()));
      if (this.home(name) === home) await listing;
      if (this.home(name) === home) return home;
    }
    return undefined;
  }

  /** Asks every database anew. It fails if one of them does and no other has the name. */
  private async search(name: string): Promise<Shelf | undefined> {
    const answers = this.shelves.map((shelf) => shelf.refresh());
    const finds = answers.map(async (answer) => (await answer).has(name) || Promise.reject());
    await Promise.any(finds).catch(() => Promise.all(answers));
    return this.currentHome(name);
  }
}
