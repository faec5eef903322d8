import { ProgramBuilder } from "@tree-admm/core";

/**
 * The convex step of the path and layered splittings. Over 0 ≤ w ≤ 1 it minimises cᵀw, plus ρ/2 ‖w − a‖² for the target
 * a of each of `copies` tree blocks, plus ρ/2 max(0, b − w[owner])² for the target b of each further entry.
 */
export class Containment {
  readonly costs: Float64Array;
  /** After `solve`: w is sum / count, clipped to [0, 1], over the targets that pull on it. The sum includes −c/ρ. */
  readonly sum: Float64Array;
  readonly count: Int32Array;
  private readonly copies: number;
  private readonly owner: Int32Array;
  private readonly pulling: Int32Array;

  constructor(costs: Float64Array, copies: number, owner: Int32Array) {
    this.costs = costs;
    this.copies = copies;
    this.owner = owner;
    this.sum = new Float64Array(costs.length);
    this.count = new Int32Array(costs.length);
    this.pulling = new Int32Array(owner.length);
  }

  /** It separates by edge, and has a closed form. */
  solve(target: Float64Array, rho: number, relaxed: Float64Array): boolean {
    const { costs, copies, owner, sum, count, pulling } = this;
    const size = costs.length;
    const first = copies * size;
    for (let e = 0; e < size; e++) {
      let own = -costs[e] / rho;
      for (let i = e; i < first; i += size) own += target[i];
      sum[e] = own;
      count[e] = copies;
      relaxed[e] = Math.max(0, Math.min(1, own / copies));
    }
    let length = 0;
    for (let k = 0; k < owner.length; k++) {
      const e = owner[k];
      if (target[first + k] <= relaxed[e]) continue;
      pulling[length++] = k;
      sum[e] += target[first + k];
      count[e]++;
    }
    // Only targets above w pull on it. Dropping one that is below the mean only raises the mean.
    for (let dropped = true; dropped; ) {
      const before = length;
      length = 0;
      dropped = false;
      for (let i = 0; i < before; i++) {
        const k = pulling[i];
        const e = owner[k];
        if (sum[e] <= 0) continue;
        const b = target[first + k];
        if (b * count[e] >= sum[e] || b > 1) {
          pulling[length++] = k;
          continue;
        }
        sum[e] -= b;
        count[e]--;
        dropped = true;
      }
    }
    for (let e = 0; e < size; e++) relaxed[e] = Math.max(0, Math.min(1, sum[e] / count[e]));
    for (let i = size; i < first; i += size) relaxed.copyWithin(i, 0, size);
    return true;
  }

  /** The same as a QP, whose first columns are w. Each further entry is a variable of at most its owner. */
  program(): ProgramBuilder {
    const { costs, copies, owner } = this;
    const builder = new ProgramBuilder();
    for (const cost of costs) builder.column({ cost, upper: 1, penalized: 1 });
    const tie = (e: number, least: number): void => {
      const row = builder.row(least, 0);
      builder.entry(row, builder.column({ upper: 1, penalized: 1 }), 1);
      builder.entry(row, e, -1);
    };
    for (let i = costs.length; i < copies * costs.length; i++) tie(i % costs.length, 0);
    for (const e of owner) tie(e, -Infinity);
    return builder;
  }
}
