import type { Projection } from "@tree-admm/core";
import { arborescence, type LagrangianDual, type SubgradientAscent } from "@tree-admm/projections";
import { Laplacian } from "../ac/laplacian.js";
import type { Chains } from "./chains.js";
import type { EquivalentBranches } from "./equivalent-branches.js";
import { PowerTransfer, priceLateral, pricePassing } from "./prices.js";
import type { RangePropagation } from "./range-propagation.js";

/** A scenario's weight in the objective's unit, and what is known of its flows. */
export interface WeightedRanges {
  readonly weight: number;
  readonly ranges: RangePropagation;
}

/** With λ ≥ −1/2 and μ ≥ −r / 2x, no branch gains from a higher current. */
const LOWEST_PRICE = 0.5;
/** In the preconditioner, the least resistance of a chain as a share of the mean. */
const LEAST_RESISTANCE = 0.02;

/**
 * The directed perspective relaxation of DistFlow, by its Lagrangian dual. The power balance at each junction is priced,
 * by λ for P and μ for Q. Each state of a chain then has a value of its own, and the best states in which every junction
 * is fed by one arc are a minimum arborescence.
 */
export class Relaxation implements LagrangianDual {
  /** λ and μ for each scenario and junction, above their lowest values. A source's are not used: its prices are 0. */
  readonly multipliers: Float64Array;
  readonly sign = 1;
  /** After `evaluate`: each state's value, and each chain's chosen state and its cheapest open one. */
  readonly values: Float64Array;
  readonly chosen: Int32Array;
  readonly cheapestOpen: Int32Array;
  /** Each arc's value above that of its chain's cheapest open state. */
  readonly weights: Float64Array;
  /** How often the steps have chosen each state, with the later ones counting more. */
  readonly visits: Float64Array;
  private readonly chains: Chains;
  private steps = 0;
  private readonly scenarios: readonly WeightedRanges[];
  private readonly allowed: Uint8Array;
  /** Stands in for the value of a state that is not allowed. Any number keeps the bound valid. */
  private readonly barred: number;
  private readonly lowest: Float64Array;
  /** For each scenario, as `own` and `laterals` of the chains. */
  private readonly atJunctions: PowerTransfer[][];
  private readonly exchanges: PowerTransfer[][];
  private readonly trees: Projection;
  private readonly used: Uint8Array;
  private readonly laplacian: Laplacian;

  constructor(
    chains: Chains,
    { r, x }: EquivalentBranches,
    scenarios: readonly WeightedRanges[],
    allowed: Uint8Array,
    barred: number,
  ) {
    const { junctions, tail, head, sourceCount, own, laterals, leaving, stateOfArc } = chains;
    this.chains = chains;
    this.scenarios = scenarios;
    this.allowed = allowed;
    this.barred = barred;
    this.lowest = new Float64Array(2 * junctions.length);
    for (let j = sourceCount; j < junctions.length; j++) {
      const priced = [own[j], ...leaving[j].map((arc) => laterals[2 * stateOfArc[arc] + (arc & 1)])];
      const branches = priced.flatMap((lateral) => [...(lateral?.branch.subarray(1) ?? [])]);
      this.lowest[2 * j] = -LOWEST_PRICE;
      this.lowest[2 * j + 1] =
        -LOWEST_PRICE * branches.reduce((least, e) => (r[e] < least * x[e] ? r[e] / x[e] : least), 1);
    }
    this.multipliers = Float64Array.from(scenarios.flatMap(() => [...this.lowest.map((price) => -price)]));
    this.atJunctions = scenarios.map(() => own.map(() => new PowerTransfer()));
    this.exchanges = scenarios.map(() => laterals.map(() => new PowerTransfer()));
    this.values = new Float64Array(allowed.length);
    this.visits = new Float64Array(allowed.length);
    this.chosen = new Int32Array(chains.chains.length);
    this.cheapestOpen = new Int32Array(chains.chains.length);
    this.weights = new Float64Array(tail.length);
    this.used = new Uint8Array(tail.length);
    const merged = (ends: Int32Array) => ends.map((j) => Math.max(0, j - sourceCount + 1));
    const nodeCount = junctions.length - sourceCount + 1;
    this.trees = arborescence(
      { nodeCount, edgeCount: tail.length, tail: merged(tail), head: merged(head), directed: true },
      { root: 0 },
    );
    this.laplacian = chainLaplacian(chains, r);
  }

  /** λ, or with `part` 1 μ. */
  price(scenario: number, junction: number, part: 0 | 1): number {
    const at = 2 * junction + part;
    return junction < this.chains.sourceCount
      ? 0
      : this.multipliers[scenario * this.lowest.length + at] + this.lowest[at];
  }

  /** What a chain takes at its end `end` in a state, in a scenario; below 0 if it feeds that end. */
  taken(scenario: number, state: number, end: number, part: 0 | 1): number {
    const exchanges = this.exchanges[scenario];
    const feeds = state === this.chains.stateOfArc[end ^ 1];
    return feeds ? -exchanges[2 * state + 1 - (end & 1)].brought[part] : exchanges[2 * state + (end & 1)].taken[part];
  }

  forgetVisits(): void {
    this.visits.fill(0);
    this.steps = 0;
  }

  evaluate(): number {
    const { values, weights, chosen, cheapestOpen, used, allowed, barred } = this;
    const { chains } = this.chains;
    let total = 0;
    for (let state = 0; state < values.length; state++) values[state] = allowed[state] ? 0 : barred;
    for (let s = 0; s < this.scenarios.length; s++) total += this.priceScenario(s);
    for (let c = 0; c < chains.length; c++) {
      const { first, last } = chains[c];
      let cheapest = -1;
      for (let state = first + 1; state < last; state++)
        if (allowed[state] && (cheapest < 0 || values[state] < values[cheapest])) cheapest = state;
      const open = cheapest < 0 ? barred : values[cheapest];
      cheapestOpen[c] = cheapest;
      weights[2 * c] = values[last] - open;
      weights[2 * c + 1] = values[first] - open;
    }
    this.trees.project(weights, used);
    for (let c = 0; c < chains.length; c++) {
      chosen[c] = used[2 * c] ? chains[c].last : used[2 * c + 1] ? chains[c].first : cheapestOpen[c];
      total += chosen[c] < 0 ? barred : values[chosen[c]];
    }
    return total;
  }

  /** Adds one scenario to the states' values, and returns the junctions' own. */
  private priceScenario(s: number): number {
    const { values, allowed } = this;
    const { chains, leaving, head, stateOfArc } = this.chains;
    const { weight, ranges } = this.scenarios[s];
    const exchanges = this.exchanges[s];
    let total = 0;
    for (let j = 0; j < leaving.length; j++) {
      const lambda = this.price(s, j, 0);
      const mu = this.price(s, j, 1);
      total += weight * priceLateral(ranges.own[j], lambda, mu, this.atJunctions[s][j]);
      for (const end of leaving[j]) {
        const { first, last } = chains[end >> 1];
        for (let state = first + 1 - (end & 1); state <= last - (end & 1); state++) {
          if (!allowed[state]) continue;
          const bounds = ranges.laterals[2 * state + (end & 1)];
          const exchange = exchanges[2 * state + (end & 1)];
          let value = priceLateral(bounds, lambda, mu, exchange);
          if (state === stateOfArc[end]) {
            value += pricePassing(
              bounds,
              ranges.boxes[end],
              0,
              lambda,
              mu,
              this.price(s, head[end], 0) - lambda,
              exchange,
            );
            value += pricePassing(bounds, ranges.boxes[end], 1, lambda, mu, this.price(s, head[end], 1) - mu, exchange);
          }
          values[state] += weight * value;
        }
      }
    }
    return total;
  }

  /** What each junction lacks. */
  addSubgradient(ascent: SubgradientAscent): void {
    const { leaving, sourceCount } = this.chains;
    this.steps++;
    for (const state of this.chosen) if (state >= 0) this.visits[state] += this.steps;
    for (let s = 0; s < this.scenarios.length; s++) {
      for (let j = sourceCount; j < leaving.length; j++) {
        for (let part: 0 | 1 = 0; part < 2; part = (part + 1) as 1) {
          let lacking = this.atJunctions[s][j].taken[part];
          for (const end of leaving[j]) {
            const state = this.chosen[end >> 1];
            if (this.allowed[state]) lacking += this.taken(s, state, end, part);
          }
          ascent.add(s * this.lowest.length + 2 * j + part, this.scenarios[s].weight * lacking);
        }
      }
    }
  }

  /** The dual's curvature is about the Laplacian of the chains' conductances. */
  precondition(slope: Float64Array, direction: Float64Array): void {
    const { laplacian, lowest } = this;
    const { sourceCount, junctions } = this.chains;
    for (let s = 0; s < this.scenarios.length; s++) {
      for (let first = s * lowest.length; first < s * lowest.length + 2; first++) {
        laplacian.solve(slope, first, 2);
        for (let j = sourceCount; j < junctions.length; j++)
          direction[first + 2 * j] = laplacian.potential[j] / this.scenarios[s].weight;
      }
    }
  }
}

function chainLaplacian({ chains, junctions, sourceCount }: Chains, r: Float64Array): Laplacian {
  const [tail, head] = [0, 1].map((end) => Int32Array.from(chains, ({ ends }) => ends[end]));
  const graph = { nodeCount: junctions.length, edgeCount: chains.length, tail, head, directed: false };
  const nodes = Int32Array.from(junctions.keys()).slice(sourceCount);
  const edges = Int32Array.from(chains.keys()).filter(
    (c) => tail[c] !== head[c] && Math.max(tail[c], head[c]) >= sourceCount,
  );
  const resistance = Float64Array.from(chains, ({ branches }) => branches.reduce((sum, e) => sum + r[e], 0));
  const least = (LEAST_RESISTANCE * resistance.reduce((a, b) => a + b, 0)) / chains.length || 1;
  const laplacian = new Laplacian(graph, nodes, edges);
  laplacian.factor(resistance.map((value) => 1 / Math.max(value, least)));
  return laplacian;
}
