/** A binary heap, which gives the item with the least key first. */
export class MinHeap<T> {
  private readonly keys: number[] = [];
  private readonly items: T[] = [];

  get leastKey(): number {
    return this.keys.length > 0 ? this.keys[0] : Infinity;
  }

  add(key: number, item: T): void {
    let at = this.keys.length;
    for (let parent = (at - 1) >> 1; at > 0 && this.keys[parent] > key; parent = (at - 1) >> 1) {
      this.put(at, this.keys[parent], this.items[parent]);
      at = parent;
    }
    this.put(at, key, item);
  }

  take(): T {
    const { keys, items } = this;
    const first = items[0];
    const key = keys.pop()!;
    const item = items.pop()!;
    if (keys.length === 0) return first;
    let at = 0;
    for (let child = 1; child < keys.length; child = 2 * at + 1) {
      if (child + 1 < keys.length && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      this.put(at, keys[child], items[child]);
      at = child;
    }
    this.put(at, key, item);
    return first;
  }

  private put(at: number, key: number, item: T): void {
    this.keys[at] = key;
    this.items[at] = item;
  }
}
