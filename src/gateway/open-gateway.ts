import { Cache } from '../cache/cache.js';
import type { RedisStore } from '../cache/redis-store.js';
import { Registry } from '../catalog/registry.js';
import { Jobs, type GatewayWithJobs } from '../jobs/jobs.js';
import type { Session } from '../federation/session.js';
import { openDatabase } from '../store/open-database.js';
import type { Settings } from './settings.js';

export interface OpenGateway extends GatewayWithJobs {
  readonly settings: Settings;
  readonly redis?: RedisStore;
  close(): Promise<void>;
}

export type GatewaySession = Session<OpenGateway>;

/** Nothing that the settings name has to be up yet. */
export async function openGateway(settings: Settings, warn: (message: string) => void): Promise<OpenGateway> {
  const databases = await Promise.all([...new Set(settings.db)].map((url) => openDatabase(url, settings.poolSize)));
  let redis: RedisStore | undefined;
  if (settings.redis !== undefined) {
    const { RedisStore } = await import('../cache/redis-store.js');
    redis = new RedisStore(settings.redis, warn);
    await redis.connect();
  }
  const { cacheSeconds: ttlSeconds, cacheEntryBytes: maxEntryBytes, cacheMemoryBytes: memoryBytes } = settings;
  const jobs = new Jobs(databases[0], settings);
  const registry = new Registry(databases, settings.remotes);
  return {
    databases,
    jobs,
    registry,
    cache: new Cache({ ttlSeconds, maxEntryBytes, memoryBytes }, redis),
    limits: settings,
    settings,
    redis,
    async close() {
      registry.close();
      redis?.close();
      await jobs.store.database.close();
      await Promise.all(databases.map((database) => database.close()));
    },
  };
}
