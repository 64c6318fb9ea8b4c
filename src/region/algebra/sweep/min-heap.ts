/** Items that fall due at given numbers, least first: a binary heap. */
export class MinHeap<T> {
  private readonly dues: number[] = [];
  private readonly items: T[] = [];

  get nextDue(): number {
    return this.dues.length > 0 ? this.dues[0] : Infinity;
  }

  add(due: number, item: T): void {
    let at = this.dues.length;
    for (let parent = (at - 1) >> 1; at > 0 && this.dues[parent] > due; parent = (at - 1) >> 1) {
      this.put(at, this.dues[parent], this.items[parent]);
      at = parent;
    }
    this.put(at, due, item);
  }

  take(): T {
    const { dues, items } = this;
    const first = items[0];
    const due = dues.pop()!;
    const item = items.pop()!;
    if (dues.length === 0) return first;
    let at = 0;
    for (let child = 1; child < dues.length; child = 2 * at + 1) {
      if (child + 1 < dues.length && dues[child + 1] < dues[child]) child++;
      if (dues[child] >= due) break;
      this.put(at, dues[child], items[child]);
      at = child;
    }
    this.put(at, due, item);
    return first;
  }

  private put(at: number, due: number, item: T): void {
    this.dues[at] = due;
    this.items[at] = item;
  }
}
