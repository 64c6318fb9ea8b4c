import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { RemoteClient } from './client.js';
import { openConeService } from './cone-service.js';
import type { RemoteConfig } from './config.js';
import { describeRemote } from './describe.js';
import { RemoteReader } from './reader.js';
import { RemoteCatalog } from './remote-catalog.js';
import { openTapService } from './tap-service.js';

/** How long a list of catalogs waits for a remote to give its columns. */
const PATIENCE_MS = 2000;

/** An entry of the config file. Its service is first asked for its columns when somebody needs them. */
export class Remote {
  private readonly client: RemoteClient;
  private readonly closing = new AbortController();
  /** The columns that were taken for the id, and proved to number the rows of each reply. */
  private readonly rowNumbers = new Set<string>();
  private known?: RemoteCatalog;
  private learning?: Promise<RemoteCatalog>;
  /** Only the first attempt is waited for, so that a service that is down does not slow every list. */
  private firstAttempt?: Promise<unknown>;

  constructor(readonly config: RemoteConfig) {
    this.client = new RemoteClient(config);
    setMaxListeners(0, this.closing.signal);
  }

  async open(): Promise<RemoteCatalog> {
    if (this.known && !this.known.reader.outdated) return this.known;
    return (this.learning ??= this.learn().finally(() => (this.learning = undefined)));
  }

  /** As it was last seen, if it ever was. */
  async listed(): Promise<RemoteCatalog | undefined> {
    const attempt = this.open().catch(() => undefined);
    await (this.firstAttempt ??= Promise.race([attempt, sleep(PATIENCE_MS, undefined, { ref: false })]));
    return this.known;
  }

  close(): void {
    this.closing.abort();
  }

  private async learn(): Promise<RemoteCatalog> {
    const { client, config } = this;
    const { signal } = this.closing;
    const service = await (config.tap ? openTapService : openConeService)(client, signal);
    const leaveOut = ({ table }: RemoteReader): void => void this.rowNumbers.add(table.shape.roles.id!);
    if (this.known?.reader.checks?.foundRowNumbers) leaveOut(this.known.reader);
    for (;;) {
      const reader = new RemoteReader(config, describeRemote(config, service.sample, [...this.rowNumbers]), service);
      // Where there is no choice of id, the replies to queries are checked in time.
      if (!reader.checks?.hasChoiceOfId || !(await reader.checks.expectsRowNumbers(signal)))
        return (this.known = new RemoteCatalog(reader));
      leaveOut(reader);
    }
  }
}
