import { IntList } from '../int-list.js';

/** A binary heap of row numbers, with the least on top. */
export class RowHeap {
  private readonly rows = new IntList();

  constructor(private readonly compare: (a: number, b: number) => number) {}

  get size(): number {
    return this.rows.length;
  }

  push(row: number): void {
    this.rows.push(row);
    const { items } = this.rows;
    let slot = this.size - 1;
    while (slot > 0) {
      const parent = (slot - 1) >> 1;
      if (this.compare(row, items[parent]) >= 0) break;
      items[slot] = items[parent];
      slot = parent;
    }
    items[slot] = row;
  }

  pop(): number {
    const { items } = this.rows;
    const top = items[0];
    const size = --this.rows.length;
    const row = items[size];
    let slot = 0;
    for (let child = 1; child < size; child = 2 * slot + 1) {
      if (child + 1 < size && this.compare(items[child + 1], items[child]) < 0) child++;
      if (this.compare(row, items[child]) <= 0) break;
      items[slot] = items[child];
      slot = child;
    }
    items[slot] = row;
    return top;
  }
}
