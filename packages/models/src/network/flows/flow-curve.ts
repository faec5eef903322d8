import { type Cable, tolerated } from "./loads.js";

/**
 * What a flow F adds to an edge's cost c, made convex: c · (the lower envelope of the cables' factors − 1) + r · F².
 * Both the convex step and the bound need its conjugate: the best F when each unit of flow earns a price.
 */
export class FlowCurve {
  /** After `netCost`: the best flow, and how fast it grows with the price. */
  flow = 0;
  response = 0;
  /** The envelope's pieces: each ends at a flow, and has a slope. The last has no end. */
  private readonly ends: number[] = [];
  private readonly slopes: number[] = [];

  constructor(cables: readonly Cable[], totalLoad: number) {
    const points = cables.map(({ capacity, factor }) => ({ flow: tolerated(Math.min(capacity, totalLoad)), factor }));
    for (let at = { flow: 0, factor: 1 }; points.some(({ flow }) => flow > at.flow); ) {
      const slopeTo = ({ flow, factor }: typeof at): number => (factor - at.factor) / (flow - at.flow);
      const next = points.filter(({ flow }) => flow > at.flow).reduce((a, b) => (slopeTo(b) <= slopeTo(a) ? b : a));
      this.slopes.push(slopeTo(next));
      this.ends.push(next.flow);
      at = next;
    }
    if (this.ends.length === 0) this.slopes.push(0);
    this.ends[this.slopes.length - 1] = Infinity;
  }

  /** The least added cost − price · F over least ≤ F ≤ most. */
  netCost(cost: number, resistance: number, price: number, least: number, most: number): number {
    const { ends, slopes } = this;
    let flow = 0;
    let free = false;
    for (let k = 0; k < ends.length; k++) {
      const gain = price - cost * slopes[k];
      if (gain <= 2 * resistance * flow) break;
      free = gain < 2 * resistance * ends[k];
      flow = free ? gain / (2 * resistance) : ends[k];
      if (free) break;
    }
    this.response = free && flow > least && flow < most ? 1 / (2 * resistance) : 0;
    flow = flow < least ? least : flow > most ? most : flow;
    this.flow = flow;
    let factor = 0;
    for (let k = 0, begin = 0; flow > begin; begin = ends[k++]) factor += slopes[k] * (Math.min(flow, ends[k]) - begin);
    return cost * factor + (resistance * flow - price) * flow;
  }

  /** The curve's slope just above this flow. */
  marginalCost(cost: number, resistance: number, flow: number): number {
    return cost * this.slopes[this.ends.findIndex((end) => end > flow)] + 2 * resistance * flow;
  }

  /** The flows at which the envelope bends. */
  get kinks(): readonly number[] {
    return this.ends.slice(0, -1);
  }
}
