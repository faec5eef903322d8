const DIGIT_BITS = 11;
const DIGITS = 2 ** DIGIT_BITS;
/** Up to this many keys, insertion alone is faster. */
const FEW = 48;
/** Insertion gives way to a comparison sort after this many shifts for each key. */
const MOST_SHIFTS = 24;

/** Sorts many lists of keys, in linear time as a rule: by radix on their leading bits, and then by insertion. */
export class KeySorter {
  /** For the caller to fill. */
  readonly keys: Float64Array;
  private readonly order: Int32Array;
  private readonly halfway: Int32Array;
  /** The bits of a 32-bit float that is not negative rise with its value. */
  private readonly rounded: Float32Array;
  private readonly bits: Int32Array;
  private readonly places = new Int32Array(DIGITS + 1);

  constructor(capacity: number) {
    this.keys = new Float64Array(capacity);
    this.order = new Int32Array(capacity);
    this.halfway = new Int32Array(capacity);
    this.rounded = new Float32Array(capacity);
    this.bits = new Int32Array(this.rounded.buffer);
  }

  /** The positions of the first `count` keys, by key and then by position. Valid until the next call. */
  sort(count: number): Int32Array {
    const { keys, order, halfway, rounded } = this;
    let least = Infinity;
    for (let i = 0; i < count; i++) {
      order[i] = i;
      if (keys[i] < least) least = keys[i];
    }
    if (count > FEW) {
      for (let i = 0; i < count; i++) rounded[i] = Math.abs(keys[i] - least);
      this.distribute(order, halfway, count, 31 - 2 * DIGIT_BITS);
      this.distribute(halfway, order, count, 31 - DIGIT_BITS);
    }
    for (let i = 1, shifts = 0; i < count; i++) {
      const item = order[i];
      let at = i;
      for (; at > 0 && keys[order[at - 1]] > keys[item]; at--) order[at] = order[at - 1];
      order[at] = item;
      shifts += i - at;
      if (shifts > MOST_SHIFTS * count) return order.subarray(0, count).sort((a, b) => keys[a] - keys[b] || a - b);
    }
    return order;
  }

  private distribute(from: Int32Array, to: Int32Array, count: number, shift: number): void {
    const { bits, places } = this;
    places.fill(0);
    for (let i = 0; i < count; i++) places[((bits[i] >> shift) & (DIGITS - 1)) + 1]++;
    for (let digit = 1; digit < DIGITS; digit++) places[digit] += places[digit - 1];
    for (let i = 0; i < count; i++) to[places[(bits[from[i]] >> shift) & (DIGITS - 1)]++] = from[i];
  }
}
