import { tolerated } from "./tolerance.js";

export interface Cable {
  readonly name: string;
  readonly capacity: number;
  readonly factor: number;
  /** Adds resistance × flow² to the factor. */
  readonly resistance?: number | undefined;
}

/** What a flow makes of an edge's cost: the least factor + resistance × flow² of the types that carry it. */
export class CablePrices {
  /** By rising capacity: the most flow, which for the last is +∞. */
  private readonly limits: Float64Array;
  private readonly factors: Float64Array;
  private readonly resistances: Float64Array | null;
  private readonly types: readonly Cable[];

  /** Without resistances, factors must rise with the capacities. */
  constructor(types: readonly Cable[]) {
    this.types = types.toSorted((a, b) => a.capacity - b.capacity);
    this.limits = Float64Array.from(this.types, ({ capacity }) => tolerated(capacity)).fill(Infinity, -1);
    this.factors = Float64Array.from(this.types, ({ factor }) => factor);
    const hasLosses = types.some(({ resistance }) => resistance);
    this.resistances = hasLosses ? Float64Array.from(this.types, ({ resistance = 0 }) => resistance) : null;
  }

  /** A flow beyond all types pays for the largest. */
  factorAt(flow: number): number {
    const type = this.indexAt(flow);
    return this.resistances ? this.factors[type] + this.resistances[type] * flow * flow : this.factors[type];
  }

  typeAt(flow: number): Cable {
    return this.types[this.indexAt(flow)];
  }

  private indexAt(flow: number): number {
    const { limits, factors, resistances } = this;
    let best = 0;
    while (flow > limits[best]) best++;
    if (!resistances) return best;
    for (let type = best + 1; type < limits.length; type++)
      if (factors[type] - factors[best] < (resistances[best] - resistances[type]) * flow * flow) best = type;
    return best;
  }
}
