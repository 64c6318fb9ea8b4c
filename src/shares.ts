// The one rule for everything that is scarce: see "Fair shares" in docs/operations.md.
import { LRUCache } from 'lru-cache';
import type { Caller } from './caller.js';

/** A caller who is forgotten is next in turn. */
const REMEMBERED_TURNS = 1000;

type Name = Caller['name'];

/** `share`: another caller could have a place. `full`: none could. */
export type Shortage = 'share' | 'full';

interface Waiter {
  readonly caller: Caller;
  readonly admit: () => void;
}

/** Some places, and who holds them. */
export class Shares {
  taken = 0;
  waiting = 0;
  private readonly held = new Map<Name, number>();
  private readonly queues = new Map<Name, Set<Waiter>>();
  private readonly lastTurns = new LRUCache<string, number>({ max: REMEMBERED_TURNS });
  private turns = 0;

  /** One caller alone gets at most `most` places. Several share `shared`. */
  constructor(
    readonly most: number,
    private readonly shared = most,
  ) {}

  heldBy({ name }: Caller): number {
    return this.held.get(name) ?? 0;
  }

  /** Why the caller cannot have another place now, if so. */
  shortage(caller: Caller): Shortage | undefined {
    if (!caller.limited && this.taken < this.most) return undefined;
    const own = this.heldBy(caller);
    if (!caller.anonymous && own < this.most / 4) return undefined;
    // What one caller holds beyond half is never kept from the others.
    const half = Math.ceil(this.shared / 2);
    let free = this.shared;
    for (const count of this.held.values()) free -= Math.min(count, half);
    if (own < free) return undefined;
    return caller.limited && (free > 0 || (own > 0 && own >= half)) ? 'share' : 'full';
  }

  /** Of those who can have a place now, the one who holds the fewest, and then the one who has gone longest without. */
  next<T extends { readonly caller: Caller }>(candidates: Iterable<T>): T | undefined {
    const firsts = new Map<Name, T>();
    for (const candidate of candidates)
      if (!firsts.has(candidate.caller.name)) firsts.set(candidate.caller.name, candidate);
    const lastTurn = ({ name = '' }: Caller): number => this.lastTurns.peek(name) ?? 0;
    const inTurn = [...firsts.values()].sort(
      ({ caller: a }, { caller: b }) => this.heldBy(a) - this.heldBy(b) || lastTurn(a) - lastTurn(b),
    );
    return inTurn.find(({ caller }) => !this.shortage(caller));
  }

  /** Takes places whatever the shortage. */
  take(caller: Caller, count = 1): void {
    this.lastTurns.set(caller.name ?? '', ++this.turns);
    this.change(caller, count);
  }

  /** Takes a place when it is the caller's turn. */
  wait(caller: Caller, signal?: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      if (!this.shortage(caller)) return resolve(this.take(caller));
      const queue = this.queues.get(caller.name) ?? new Set();
      const leave = (): void => {
        signal?.removeEventListener('abort', stop);
        this.waiting--;
        queue.delete(waiter);
        if (queue.size === 0) this.queues.delete(caller.name);
      };
      const stop = (): void => {
        leave();
        reject(signal!.reason);
      };
      const admit = (): void => {
        leave();
        resolve(this.take(caller));
      };
      const waiter = { caller, admit };
      this.waiting++;
      this.queues.set(caller.name, queue.add(waiter));
      signal?.addEventListener('abort', stop);
    });
  }

  release(caller: Caller): void {
    this.change(caller, -1);
    while (this.waiting > 0) {
      const waiter = this.next(Array.from(this.queues.values(), ([first]) => first));
      if (!waiter) return;
      waiter.admit();
    }
  }

  private change(caller: Caller, count: number): void {
    const own = this.heldBy(caller) + count;
    if (own === 0) this.held.delete(caller.name);
    else this.held.set(caller.name, own);
    this.taken += count;
  }
}
