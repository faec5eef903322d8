import { FlowEvaluator } from "../ac/flow-evaluator.js";
import type { Feeder } from "../feeder/feeder.js";

/** Keeps the model of use when the loss has no weight: less loss means a flatter voltage too. */
const LEAST_LOSS_WEIGHT = 1e-6;

/**
 * The quadratic model that guides the search: every bus draws a fixed current, and a configuration costs
 * Σ resistance·|current|² over its branches. Nothing that is reported comes from it.
 */
export class CurrentModel {
  /** Two for each scenario: the active and the reactive part, scaled by the root of its weight. */
  readonly dimensions: number;
  /** Bus v's are at `dimensions`·v and after. */
  readonly drawn: Float64Array;
  /** In the objective's unit. Load balance is a sum of squared currents too, and is included. */
  readonly resistance: Float64Array;
  private readonly feeder: Feeder;
  private ac: FlowEvaluator | undefined;

  /** Begins with the currents at 1 p.u. */
  constructor(feeder: Feeder) {
    const { scenarios, weights, kilowatts, iMax, sMax } = feeder;
    this.feeder = feeder;
    this.dimensions = 2 * scenarios.length;
    this.drawn = new Float64Array(this.dimensions * feeder.graph.nodeCount);
    scenarios.forEach(({ weight, p, q }, s) => {
      for (let v = 0; v < p.length; v++) {
        this.drawn[this.dimensions * v + 2 * s] = Math.sqrt(weight) * p[v];
        this.drawn[this.dimensions * v + 2 * s + 1] = Math.sqrt(weight) * q[v];
      }
    });
    const perLoss = kilowatts * (weights.loss || LEAST_LOSS_WEIGHT);
    const { resistance, size } = feeder.banks;
    this.resistance = resistance.map(
      (r, e) => perLoss * r + weights.loadBalance / size[e] / Math.min(iMax[e], sMax[e]) ** 2,
    );
  }

  /** Takes the currents from a configuration's power flow, where it has one. */
  calibrate(closed: Uint8Array): void {
    this.ac ??= new FlowEvaluator(this.feeder);
    const { ac, drawn } = this;
    const { supply } = ac;
    supply.traceAll(closed);
    ac.measure(closed, ({ weight }, s) => {
      for (let i = 0; i < supply.busCount; i++) {
        const v = supply.buses[i];
        ac.drawnCurrent(v, drawn, (this.dimensions / 2) * v + s, Math.sqrt(weight));
      }
    });
  }
}
