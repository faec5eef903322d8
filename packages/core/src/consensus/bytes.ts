/** A 32-bit hash that tells damaged or foreign bytes from the expected ones. It is no defence against forgery. */
export function checksum(view: DataView, length: number, seed: number): number {
  let hash = seed ^ length;
  let at = 0;
  for (; at + 4 <= length; at += 4) hash = Math.imul(hash ^ view.getInt32(at, true), 0x9e3779b1) ^ (hash >>> 15);
  for (; at < length; at++) hash = Math.imul(hash ^ view.getUint8(at), 0x9e3779b1) ^ (hash >>> 15);
  return hash >>> 0;
}

function viewOf(bytes: ArrayBufferView): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function hashBytes(bytes: ArrayBufferView, seed = 0): number {
  return checksum(viewOf(bytes), bytes.byteLength, seed);
}

export function hashJson(data: unknown, seed = 0): number {
  return hashBytes(new TextEncoder().encode(JSON.stringify(data)), seed);
}

const SLAB_BYTES = 2 ** 16;
/** No vector is longer; a larger length is a fault, and must not be allocated. */
const LONGEST_VECTOR = 2 ** 26;
/** Added to a vector's length, to tell it from one in a stored message of version 1, which lists single entries. */
const IN_RUNS = LONGEST_VECTOR;

const single = new DataView(new ArrayBuffer(4));

/** The nearest number that the first two bytes of a single-precision float can hold, to 0.4% (bfloat16). */
export function roundToShort(value: number): number {
  single.setFloat32(0, value);
  single.setUint32(0, (single.getUint32(0) + 0x8000) & 0xffff0000);
  return single.getFloat32(0);
}

const isShort = (value: number): boolean => roundToShort(value) === value;

/** Appends little-endian values to a reusable buffer. */
export class ByteWriter {
  bytes = new Uint8Array(256);
  view = viewOf(this.bytes);
  length = 0;
  /** What is left of the buffer that copies are cut from, which spares an allocation for each message. */
  private slab = new Uint8Array(0);

  /** Makes room for `count` more bytes; `bytes` and `view` may change. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes);
    this.bytes = larger;
    this.view = viewOf(larger);
  }

  /** A whole number below 2³², seven bits to a byte. */
  count(value: number): void {
    this.reserve(5);
    let rest = value;
    for (; rest > 127; rest >>>= 7) this.bytes[this.length++] = rest | 128;
    this.bytes[this.length++] = rest;
  }

  real(value: number): void {
    this.reserve(8);
    this.view.setFloat64(this.length, value, true);
    this.length += 8;
  }

  /** Rising whole numbers, by their gaps. */
  rising(values: Int32Array): void {
    this.count(values.length);
    for (let i = 0; i < values.length; i++) this.count(values[i] - (i > 0 ? values[i - 1] : 0));
  }

  /** The length and the runs of entries that are not 0, each entry in two bytes if that loses nothing, else in eight. */
  sparse(values: Float64Array): void {
    this.count(IN_RUNS + values.length);
    for (let first = 0, last = 0; first < values.length; ) {
      if (values[first] === 0) {
        first++;
        continue;
      }
      const short = isShort(values[first]);
      let end = first + 1;
      while (end < values.length && values[end] !== 0 && isShort(values[end]) === short) end++;
      this.count(2 * (end - first) + Number(short));
      this.count(first - last);
      this.reserve(8 * (end - first));
      for (; first < end; first++) {
        if (short) this.view.setFloat32(this.length, values[first]);
        else this.view.setFloat64(this.length, values[first], true);
        this.length += short ? 2 : 8;
      }
      last = end;
    }
    this.count(0);
  }

  /** Leaves room for a section's length, and returns what `closeSection` needs. */
  openSection(): number {
    this.reserve(4);
    this.length += 4;
    return this.length;
  }

  closeSection(begin: number): void {
    this.view.setUint32(begin - 4, this.length - begin, true);
  }

  /** A copy of what was written. The writer is empty again. */
  take(): Uint8Array {
    const { length } = this;
    if (this.slab.length < length) this.slab = new Uint8Array(Math.max(length, SLAB_BYTES));
    const copy = this.slab.subarray(0, length);
    copy.set(this.bytes.subarray(0, length));
    this.slab = this.slab.subarray(length);
    this.length = 0;
    return copy;
  }
}

/** Reads what `ByteWriter` wrote. Throws `RangeError` for bytes that end too soon. */
export class ByteReader {
  readonly view: DataView;
  at = 0;

  constructor(bytes: Uint8Array) {
    this.view = viewOf(bytes);
  }

  /** Throws unless the number is below `limit`. */
  count(limit = 2 ** 32): number {
    let value = 0;
    for (let shift = 0, byte = 128; byte > 127; shift += 7) {
      byte = this.view.getUint8(this.at++);
      value |= (byte & 127) << shift;
    }
    if (value >>> 0 >= limit) throw new RangeError("a number is out of range");
    return value >>> 0;
  }

  real(): number {
    this.at += 8;
    return this.view.getFloat64(this.at - 8, true);
  }

  /** Distinct numbers below `limit`. */
  rising(limit: number): Int32Array {
    const values = new Int32Array(this.count(limit + 1));
    for (let i = 0, last = 0; i < values.length; i++) {
      values[i] = last + this.count(limit - last);
      if (i > 0 && values[i] === last) throw new RangeError("a number is repeated");
      last = values[i];
    }
    return values;
  }

  sparse(): Float64Array {
    const length = this.count(IN_RUNS + LONGEST_VECTOR);
    const values = new Float64Array(length % IN_RUNS);
    if (length >= IN_RUNS) return this.runs(values);
    let i = -1;
    for (let gap = this.count(values.length - i); gap > 0; gap = this.count(values.length - i)) {
      i += gap;
      values[i] = this.real();
    }
    return values;
  }

  private runs(values: Float64Array): Float64Array {
    for (let run = this.count(), i = 0; run > 0; run = this.count()) {
      const count = run >>> 1;
      i += this.count(values.length - i - count + 1);
      for (const end = i + count; i < end; i++) values[i] = run & 1 ? this.short() : this.real();
    }
    return values;
  }

  private short(): number {
    single.setUint32(0, this.view.getUint16(this.at) << 16);
    this.at += 2;
    return single.getFloat32(0);
  }

  /** Steps over a section. */
  section(): Section {
    const begin = this.at + 4;
    this.at = begin + this.view.getUint32(this.at, true);
    if (this.at > this.view.byteLength) throw new RangeError("a section is too long");
    return { begin, end: this.at };
  }
}

/** Where some values lie in a message. */
export interface Section {
  readonly begin: number;
  readonly end: number;
}
