import { ReplyError } from 'ioredis';

export type RedisUse = 'cache' | 'queue';

/** A refusal is forgotten once it has not been repeated for this long. Each use tries again sooner than that. */
const REMEMBER_MS = 15_000;
const INSTEAD: Record<RedisUse, string> = { cache: 'only memory caches', queue: 'jobs are taken from the database' };

/** Whether Redis answered, and said no. A key of the wrong type is only damage, which the next write mends. */
export function isRefusal(error: Error): boolean {
  return error instanceof ReplyError && !error.message.startsWith('WRONGTYPE');
}

/** What a Redis that is up will not do for us: by an ACL, as a cluster or a replica, or for lack of memory. */
export class RedisRefusals {
  private readonly latest = new Map<RedisUse, { code: string; at: number }>();

  constructor(private readonly warn: (message: string) => void) {}

  /** It warns only when refusals begin. */
  add(use: RedisUse, { message }: Error): void {
    if (!this.current()[use]) this.warn(`Redis refuses the ${use}, so ${INSTEAD[use]} until it relents: ${message}`);
    this.latest.set(use, { code: /^[A-Z]+\b/.exec(message)?.[0] ?? 'ERR', at: performance.now() });
  }

  /** Redis's code for each, such as NOPERM. The rest of its message may name a user or an address. */
  current(): Partial<Record<RedisUse, string>> {
    const recent = [...this.latest].filter(([, { at }]) => performance.now() - at < REMEMBER_MS);
    return Object.fromEntries(recent.map(([use, { code }]) => [use, code]));
  }
}
