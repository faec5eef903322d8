import type { ByteWriter, Section } from "./bytes.js";

/*
 * How the changes of a vector go on the wire. Each writer adds to `sent` exactly what a reader will add to its copy, so
 * whatever is rounded off is sent later. The section's length tells the forms apart: that of the exact one is even.
 */

/** An exact entry: two bytes for the gap from the last one, and four for the change. */
const ENTRY_BYTES = 6;
const LONGEST_GAP = 0xffff;

/** Every entry that has changed by more than the resolution, in single precision. */
function writeExactChanges(x: Float64Array, sent: Float64Array, resolution: number, out: ByteWriter): void {
  out.reserve(ENTRY_BYTES * sent.length);
  const { view } = out;
  let at = out.length;
  for (let i = 0, last = 0; i < sent.length; i++) {
    const change = Math.fround(x[i] - sent[i]);
    if (Math.abs(change) <= resolution && i - last < LONGEST_GAP) continue;
    sent[i] += change;
    view.setUint16(at, i - last, true);
    view.setFloat32(at + 2, change, true);
    at += ENTRY_BYTES;
    last = i;
  }
  out.length = at;
}

/** While changes are large, the step is this share of their mean. */
const COARSENESS = 0.5;
/** Gaps and multiples stay below this, so that each part of a code fits in one read of 32 bits. */
const LONGEST_CODED = 2 ** 24;
/** A finer resolution asks for an accurate iteration, whose large changes must not be rounded either. */
const FINEST_ROUNDED = 1e-6;

/** Rounding to twice the resolution holds back no change that is larger than the resolution. */
function stepFor(x: Float64Array, sent: Float64Array, resolution: number): number {
  let total = 0;
  for (let i = 0; i < sent.length; i++) total += Math.abs(x[i] - sent[i]);
  return Math.max(2 * resolution, (COARSENESS * total) / sent.length);
}

/**
 * The changes as whole multiples of one step: that step and the number of entries, then for each entry its gap, its
 * multiple and a sign bit. The two numbers are in Elias' gamma code, so most entries take three to five bits.
 */
function writeRoundedChanges(x: Float64Array, sent: Float64Array, resolution: number, out: ByteWriter): void {
  const step = Math.fround(stepFor(x, sent, resolution));
  const begin = out.length;
  out.reserve(10 + 12 * sent.length);
  const { bytes, view } = out;
  let at = begin + 8;
  let pending = 0;
  let bits = 0;
  const put = (value: number, length: number): void => {
    pending = (pending << length) | value;
    for (bits += length; bits >= 8; bits -= 8) bytes[at++] = pending >>> (bits - 8);
  };
  const gamma = (value: number): void => {
    const zeros = 31 - Math.clz32(value);
    put(0, zeros);
    put(value, zeros + 1);
  };
  let count = 0;
  for (let i = 0, last = -1; i < sent.length; i++) {
    const change = x[i] - sent[i];
    const multiple = Math.min(Math.round(Math.abs(change) / step), LONGEST_CODED - 1);
    if (!(multiple > 0)) continue;
    gamma(i - last);
    gamma(multiple);
    put(change < 0 ? 1 : 0, 1);
    sent[i] += (change < 0 ? -multiple : multiple) * step;
    last = i;
    count++;
  }
  if (count === 0) return;
  put(0, 7);
  if ((at - begin) % 2 === 0) bytes[at++] = 0;
  view.setFloat32(begin, step, true);
  view.setUint32(begin + 4, count, true);
  out.length = at;
}

export function writeChanges(x: Float64Array, sent: Float64Array, resolution: number, out: ByteWriter): void {
  const rounds = resolution >= FINEST_ROUNDED && sent.length < LONGEST_CODED;
  (rounds ? writeRoundedChanges : writeExactChanges)(x, sent, resolution, out);
}

/** sum += factor · changes. A message has at least four more bytes after the section. */
export function addChanges(view: DataView, { begin, end }: Section, factor: number, sum: Float64Array): void {
  if ((end - begin) % 2 === 0) {
    for (let at = begin, i = 0; at + ENTRY_BYTES <= end; at += ENTRY_BYTES) {
      i += view.getUint16(at, true);
      sum[i] += factor * view.getFloat32(at + 2, true);
    }
    return;
  }
  const step = factor * view.getFloat32(begin, true);
  const first = begin + 8;
  const length = 8 * (end - first);
  for (let left = view.getUint32(begin + 4, true), bit = 0, i = -1; left > 0; left--) {
    let multiple = 0;
    for (let part = 0; part < 2; part++) {
      if (bit >= length) return;
      const zeros = Math.clz32(view.getUint32(first + (bit >>> 3)) << (bit & 7));
      bit += zeros;
      if (bit >= length) return;
      const word = view.getUint32(first + (bit >>> 3)) << (bit & 7);
      bit += zeros + 1;
      if (part === 0) i += word >>> (31 - zeros);
      else multiple = (word >>> (31 - zeros)) * (1 - 2 * ((word >>> (30 - zeros)) & 1));
    }
    bit++;
    sum[i] += step * multiple;
  }
}
