import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { jsonPieces } from '../slicing/write-json.js';
import type { QueryContext } from '../query-context.js';

/** Part of every key. Raise it when the form or the meaning of any cached value changes. */
const CACHE_VERSION = 1;

interface CacheSettings {
  readonly ttlSeconds: number;
  /** A larger value is not shared. */
  readonly maxEntryBytes: number;
  readonly memoryBytes: number;
}

/** Text that gateways share. It never fails: what cannot be reached is a miss. */
export interface SharedStore {
  get(key: string): Promise<string | undefined>;
  set(key: string, text: string, ttlSeconds: number): Promise<void>;
}

export function keyOf(name: string): string {
  return `skygraph:${CACHE_VERSION}:${name}`;
}

function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64url');
}

/** A digest of plain data that does not depend on the order of its objects' keys. */
export function fingerprint(parameters: unknown): string {
  return digest(
    JSON.stringify(parameters, (_, value: unknown) => {
      if (typeof value === 'bigint') return `${value}n`;
      if (value === null || typeof value !== 'object' || Array.isArray(value)) return value;
      return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
    }),
  );
}

/**
 * Keeps results that depend on their parameters alone, so no entry is ever stale: in memory, and behind that in
 * Redis when there is one. Values are JSON data, and are never evaluated.
 */
export class Cache {
  private readonly memory: LRUCache<string, object>;

  constructor(
    private readonly settings: CacheSettings,
    private readonly shared?: SharedStore,
  ) {
    this.memory = new LRUCache({ maxSize: settings.memoryBytes, ttl: 1000 * settings.ttlSeconds });
  }

  /** `name` says what the value is, and has the `fingerprint` of everything that `compute` depends on. */
  async remember<T extends object>(name: string, compute: () => T | Promise<T>, context: QueryContext): Promise<T> {
    const known = await this.get<T>(name);
    if (known) {
      context.cacheHits++;
      return known;
    }
    context.cacheMisses++;
    const value = await compute();
    let json = '';
    for (const piece of jsonPieces(value)) {
      json += piece;
      await context.pause();
    }
    this.set(name, value, json);
    return value;
  }

  async get<T extends object>(name: string): Promise<T | undefined> {
    const key = keyOf(name);
    return (this.memory.get(key) ?? (await this.fetch(key))) as T | undefined;
  }

  set(name: string, value: object, json = JSON.stringify(value)): void {
    const key = keyOf(name);
    this.memory.set(key, value, { size: json.length });
    if (json.length <= this.settings.maxEntryBytes) {
      void this.shared?.set(key, `${digest(key + json)} ${json}`, this.settings.ttlSeconds);
    }
  }

  /** A damaged cover would lose rows in silence, so an entry carries a digest of itself and its key. */
  private async fetch(key: string): Promise<object | undefined> {
    const text = (await this.shared?.get(key)) ?? '';
    const space = text.indexOf(' ');
    const json = text.slice(space + 1);
    if (space < 0 || text.slice(0, space) !== digest(key + json)) return undefined;
    const value = JSON.parse(json) as object;
    this.memory.set(key, value, { size: json.length });
    return value;
  }
}
