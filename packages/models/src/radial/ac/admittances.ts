import type { Feeder } from "../feeder/feeder.js";
import { RANGE } from "../schema.js";

/** A smaller impedance than this share of the median, such as a switch's, is raised to it. */
const LEAST_IMPEDANCE = 1e-8;

export const RADIANS_PER_DEGREE = Math.PI / 180;

/** The π models of a feeder's branches, and its shunts. Each array holds complex numbers: real part, imaginary part. */
export class Admittances {
  /** 1 / (r + jx) */
  readonly series: Float64Array;
  /** 1 / (tap·e^(j·shift)), which takes the `from` bus's voltage to the series element. */
  readonly ratio: Float64Array;
  /** Half the branch's shunt. */
  readonly half: Float64Array;
  /** What an open branch puts on `liveEnd`, the bus that it stays joined to, or −1. */
  readonly stub: Float64Array;
  readonly liveEnd: Int32Array;
  /** Each bus's own shunt. */
  readonly shunt: Float64Array;
  /** Each bus's load of constant current, as its power at 1 p.u. */
  readonly current: Float64Array;
  /** Whether any branch has a shunt. */
  readonly charged: boolean;
  /** Smaller impedances are raised to this. */
  readonly leastImpedance: number;

  constructor({ instance, graph, r, x, liveEnd }: Feeder) {
    const size = 2 * graph.edgeCount;
    this.series = new Float64Array(size);
    this.ratio = new Float64Array(size);
    this.half = new Float64Array(size);
    this.stub = new Float64Array(size);
    this.liveEnd = liveEnd;
    this.shunt = new Float64Array(2 * graph.nodeCount);
    this.current = new Float64Array(2 * graph.nodeCount);
    for (const [v, { g = 0, b = 0, pCurrent = 0, qCurrent = 0 }] of instance.buses.entries()) {
      put(this.shunt, v, g, b);
      put(this.current, v, pCurrent, qCurrent);
    }
    const magnitude = r.map((resistance, e) => Math.hypot(resistance, x[e]));
    const sorted = magnitude.filter((value) => value > RANGE.least).sort();
    const least = LEAST_IMPEDANCE * (sorted[sorted.length >> 1] ?? 1);
    this.leastImpedance = least;
    instance.branches.forEach(({ g = 0, b = 0, tap = 1, shift = 0 }, e) => {
      const square = magnitude[e] ** 2;
      if (magnitude[e] < least) put(this.series, e, 0, -1 / least);
      else put(this.series, e, r[e] / square, -x[e] / square);
      const angle = shift * RADIANS_PER_DEGREE;
      put(this.ratio, e, Math.cos(angle) / tap, -Math.sin(angle) / tap);
      put(this.half, e, g / 2, b / 2);
      if (liveEnd[e] < 0) return;
      // With h the half shunt: h + h / (1 + z·h)
      const real = 1 + (r[e] * g - x[e] * b) / 2;
      const imaginary = (r[e] * b + x[e] * g) / 2;
      const divisor = real ** 2 + imaginary ** 2;
      const scale = liveEnd[e] === graph.tail[e] ? 0.5 / tap ** 2 : 0.5;
      const farG = (g * real + b * imaginary) / divisor;
      const farB = (b * real - g * imaginary) / divisor;
      put(this.stub, e, scale * (g + farG), scale * (b + farB));
    });
    this.charged = this.half.some((value) => value !== 0);
  }
}

export function put(numbers: Float64Array, index: number, real: number, imaginary: number): void {
  numbers[2 * index] = real;
  numbers[2 * index + 1] = imaginary;
}

export function squareOf(numbers: Float64Array, index: number): number {
  return numbers[2 * index] * numbers[2 * index] + numbers[2 * index + 1] * numbers[2 * index + 1];
}
