/** A slot in the list, at one of its levels. Level 0 links every item; each level above links a quarter as many. */
export class SkipLink<T> {
  next: SkipLink<T> | undefined;
  previous: SkipLink<T> | undefined;
  up: SkipLink<T> | undefined;
  down: SkipLink<T> | undefined;
  readonly base: SkipLink<T>;

  /** Read the item through `base`: it may be exchanged for another there. */
  constructor(
    public item: T,
    down?: SkipLink<T>,
  ) {
    this.down = down;
    this.base = down?.base ?? this;
    if (down) down.up = this;
  }
}

/** A sequence without keys, because the order of a scan's pieces changes as it goes. Its first item stays first. */
export class SkipList<T> {
  readonly first: SkipLink<T>;
  private top: SkipLink<T>;
  private seed = 1;

  constructor(first: T) {
    this.first = this.top = new SkipLink(first);
  }

  /** Puts `item` after those that `precedes` holds for. */
  insert(item: T, precedes: (other: T) => boolean): SkipLink<T> {
    let before = this.top;
    for (;;) {
      while (before.next && precedes(before.next.base.item)) before = before.next;
      if (!before.down) break;
      before = before.down;
    }
    const base = new SkipLink(item);
    for (let link = base; ; link = new SkipLink(item, link)) {
      link.previous = before;
      link.next = before.next;
      if (before.next) before.next.previous = link;
      before.next = link;
      if (!this.oneInFour()) return base;
      while (!before.up && before.previous) before = before.previous;
      before = before.up ?? (this.top = new SkipLink(before.item, before));
    }
  }

  remove(base: SkipLink<T>): void {
    for (let link: SkipLink<T> | undefined = base; link; link = link.up) {
      link.previous!.next = link.next;
      if (link.next) link.next.previous = link.previous;
    }
  }

  /** From a linear congruential generator, so that the same input is always scanned the same way. */
  private oneInFour(): boolean {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) | 0;
    return this.seed >>> 30 === 0;
  }
}
