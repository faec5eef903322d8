import { type LagrangianDual, SubgradientAscent } from "@tree-admm/projections";
import { PARAMETERS } from "../parameters.js";
import type { PathRelaxation } from "./relaxation.js";

const { deflection, negligibleSlope } = PARAMETERS.subgradient;

/** A relaxation under the shared ascent. The subgradient of λᶠₑ is yᶠₑ − zₑ, which is mostly 0, and that of π is a·z − b. */
export class Subgradient implements LagrangianDual {
  readonly multipliers: Float64Array;
  readonly sign = 1;
  /** The largest magnitude so far: the weights are updated in place, so its rounding error stays in them. */
  magnitude = 0;
  private readonly relaxation: PathRelaxation;
  private readonly ascent: SubgradientAscent;
  /** The entries of each edge, chained. */
  private readonly firstEntry: Int32Array;
  private readonly nextEntry: Int32Array;

  constructor(relaxation: PathRelaxation) {
    const { multipliers, positionOf, weights } = relaxation;
    this.relaxation = relaxation;
    this.multipliers = multipliers;
    this.ascent = new SubgradientAscent(this, { deflection, negligibleSlope });
    this.firstEntry = new Int32Array(weights.length).fill(-1);
    this.nextEntry = new Int32Array(positionOf.length);
    for (let entry = 0; entry < positionOf.length; entry++) {
      this.nextEntry[entry] = this.firstEntry[positionOf[entry]];
      this.firstEntry[positionOf[entry]] = entry;
    }
  }

  /** The best bound so far. */
  get value(): number {
    return this.ascent.value;
  }

  /** Forgets the best bound and the direction, for a relaxation whose costs have changed. */
  reset(): void {
    this.magnitude = 0;
    this.ascent.reset();
  }

  /** One step, of `share` times the length that would reach `target` if the bound were linear. */
  step(target: number, share: number): void {
    this.ascent.evaluate();
    this.magnitude = Math.max(this.magnitude, this.ascent.move(share * (target - this.value)));
    if (this.relaxation.rows.count > 0) this.relaxation.refresh();
  }

  /** Leaves the relaxation at the best multipliers, evaluated afresh so that no drift enters the bound. */
  settle(): number {
    this.multipliers.set(this.ascent.best);
    this.relaxation.refresh();
    return this.relaxation.evaluate();
  }

  evaluate(): number {
    const value = this.relaxation.evaluate();
    this.magnitude = Math.max(this.magnitude, this.relaxation.magnitude);
    return value;
  }

  addSubgradient(ascent: SubgradientAscent): void {
    const { routes, offsets, tree, positionOf, surplus } = this.relaxation;
    const { firstEntry, nextEntry, multipliers } = this;
    const { slope } = ascent;
    for (let f = 0; f < routes.length; f++) {
      for (let i = 0; i < routes[f].length; i++) ascent.add(offsets[f] + routes[f].edges[i], 1);
    }
    for (let i = 0; i < tree.length; i++) {
      for (let entry = firstEntry[tree.edges[i]]; entry >= 0; entry = nextEntry[entry]) {
        if (multipliers[entry] > 0 || slope[entry] > 0) ascent.add(entry, -1);
      }
    }
    for (let r = 0, entry = positionOf.length; r < surplus.length; r++, entry++) {
      if (surplus[r] > 0 || multipliers[entry] > 0 || slope[entry] > 0) ascent.add(entry, surplus[r]);
    }
  }

  moved(entry: number, change: number): void {
    const { weights, positionOf } = this.relaxation;
    if (entry < positionOf.length) weights[positionOf[entry]] -= change;
  }
}
