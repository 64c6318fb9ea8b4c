/** A growing list of row numbers. */
export class IntList {
  items = new Int32Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) this.reserve(this.length + 1);
    this.items[this.length++] = value;
  }

  pushAll(values: Int32Array): void {
    for (let i = 0; i < values.length; i++) this.push(values[i]);
  }

  /** Gives `items`, grown to hold at least this many. */
  reserve(count: number): Int32Array<ArrayBuffer> {
    if (count <= this.items.length) return this.items;
    const grown = new Int32Array(Math.max(count, 2 * this.items.length));
    grown.set(this.items);
    return (this.items = grown);
  }

  /** A view, valid until the list next changes. */
  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}
