import type { Cache } from '../cache/cache.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Registry } from '../catalog/registry.js';
import { badInput, quoted } from '../errors.js';
import type { Notice } from '../table/notice.js';
import type { Table } from '../table/table.js';
import type { Database } from '../store/database.js';
import { QueryContext } from '../query-context.js';
import { listingHint, phrase } from '../vocabulary.js';
import type { Limits } from './limits.js';
import type { RequestQuota } from './request-quota.js';

/** What all the requests of a process share. */
export interface Gateway {
  /** The first also holds the stored regions and the jobs. */
  readonly databases: readonly Database[];
  readonly registry: Registry;
  readonly cache: Cache;
  readonly limits: Limits;
}

/** One request or command. It sees one version of each catalog throughout. */
export class Session<Shared extends Gateway = Gateway> {
  /** Everything that was started for it, for its metrics. */
  readonly contexts: QueryContext[] = [];
  private readonly messages = new Map<Notice['code'], Set<string>>();
  private readonly catalogs = new Map<string, Promise<Catalog | undefined>>();

  constructor(
    readonly gateway: Shared,
    readonly signal?: AbortSignal,
    readonly quota?: RequestQuota,
  ) {}

  /** For one search or match, which stops with the session. */
  newContext(): QueryContext {
    this.quota?.exert('searches', 1);
    const context = new QueryContext(this.signal, (rows) => this.quota?.exert('rows', rows));
    this.contexts.push(context);
    return context;
  }

  /** What its answer must say beside its rows. */
  get notices(): Notice[] {
    return Array.from(this.messages, ([code, messages]) => ({ code, message: [...messages].join(' ') }));
  }

  notify({ code, message }: Notice): void {
    this.messages.set(code, (this.messages.get(code) ?? new Set<string>()).add(message));
  }

  /** A table that is this session's answer, with the session's notices among its own. */
  withNotices<T extends Table>(table: T): T {
    return { ...table, notices: () => [...this.notices, ...(table.notices?.() ?? [])] };
  }

  listCatalogs(): Promise<Catalog[]> {
    return this.gateway.registry.list(this);
  }

  findCatalog(name: string): Promise<Catalog | undefined> {
    if (!this.catalogs.has(name)) this.catalogs.set(name, this.gateway.registry.find(name, this));
    return this.catalogs.get(name)!;
  }

  async catalog(name: string): Promise<Catalog> {
    const catalog = await this.findCatalog(name);
    if (!catalog) throw badInput(phrase`There is no catalog named ${quoted(name)}.${listingHint('catalogs')}`);
    return catalog;
  }
}
