import type { Catalog } from '../catalog/catalog.js';
import { quoted, SkygraphError } from '../errors.js';
import type { JobPlan } from '../store/jobs/job-table.js';
import { Session, type Gateway } from '../federation/session.js';

export class VersionGone extends SkygraphError {
  constructor(name: string) {
    super(
      'CATALOG_UNAVAILABLE',
      `The catalog ${quoted(name)} was replaced or dropped after the job began, or a worker lacks its database. Start the job again.`,
    );
  }
}

/** Notes the version of each catalog that it finds, and refuses any other than the one that the job began on. */
export class JobSession extends Session {
  readonly versions: Map<string, string>;

  constructor(gateway: Gateway, signal: AbortSignal | undefined, versions: JobPlan['versions'] = []) {
    super(gateway, signal);
    this.versions = new Map(versions);
  }

  override async findCatalog(name: string): Promise<Catalog | undefined> {
    const catalog = await super.findCatalog(name);
    if (this.versions.has(name) && this.versions.get(name) !== catalog?.version) throw new VersionGone(name);
    if (catalog) this.versions.set(name, catalog.version);
    return catalog;
  }
}
