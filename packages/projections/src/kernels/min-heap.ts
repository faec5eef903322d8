/** A binary heap of the items 0 to `capacity` − 1, whose keys can be lowered in place. */
export class MinHeap {
  size = 0;
  private readonly items: Int32Array;
  private readonly keys: Float64Array;
  /** Where each item stands, or −1. */
  private readonly place: Int32Array;

  constructor(capacity: number) {
    this.items = new Int32Array(capacity);
    this.keys = new Float64Array(capacity);
    this.place = new Int32Array(capacity).fill(-1);
  }

  /** The least key; the heap must not be empty. */
  get least(): number {
    return this.keys[0];
  }

  clear(): void {
    while (this.size > 0) this.place[this.items[--this.size]] = -1;
  }

  /** Adds the item or, if it is there, lowers its key. */
  push(item: number, key: number): void {
    const { items, keys, place } = this;
    let at = place[item] >= 0 ? place[item] : this.size++;
    while (at > 0) {
      const up = (at - 1) >> 1;
      if (keys[up] <= key) break;
      keys[at] = keys[up];
      items[at] = items[up];
      place[items[at]] = at;
      at = up;
    }
    keys[at] = key;
    items[at] = item;
    place[item] = at;
  }

  /** Removes and returns an item of the least key. */
  pop(): number {
    const { items, keys, place } = this;
    const top = items[0];
    const size = --this.size;
    const item = items[size];
    const key = keys[size];
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && keys[child + 1] < keys[child]) child++;
      if (key <= keys[child]) break;
      keys[at] = keys[child];
      items[at] = items[child];
      place[items[at]] = at;
      at = child;
    }
    keys[at] = key;
    items[at] = item;
    place[item] = at;
    place[top] = -1;
    return top;
  }
}
