import type { Graph } from "@tree-admm/core";

/** Conductances span e^±this, so that their products stay finite. */
const LARGEST_EXPONENT = 300;

/**
 * Each edge's chance of being in a spanning tree drawn with probability ∝ exp(−weight / temperature). By Kirchhoff's
 * theorem that is its conductance times the effective resistance between its ends. The nodes are eliminated by sums of
 * positive terms alone, which keeps the precision over hundreds of orders of magnitude. It takes O(n³).
 */
export class TreeMarginals {
  /** After `compute`: the logarithm of each chance. */
  readonly logChance: Float64Array;
  private readonly graph: Graph;
  /** Row k holds node k's conductances to the lower nodes, and once it is eliminated their shares of its total. */
  private readonly conductance: Float64Array;
  private readonly total: Float64Array;
  private readonly resistance: Float64Array;

  /** The graph is undirected and connected. */
  constructor(graph: Graph) {
    this.graph = graph;
    this.logChance = new Float64Array(graph.edgeCount);
    this.conductance = new Float64Array(graph.nodeCount ** 2);
    this.total = new Float64Array(graph.nodeCount);
    this.resistance = new Float64Array(graph.nodeCount ** 2);
  }

  /** Weights count as if they were within 300 temperatures of `typical`, that of a tree's edge. */
  *compute(weights: Float64Array, typical: number, temperature: number): Generator<void, void, void> {
    const { logChance, conductance, resistance } = this;
    const { nodeCount, tail, head } = this.graph;
    conductance.fill(0);
    for (let e = 0; e < weights.length; e++) {
      logChance[e] = Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, (typical - weights[e]) / temperature));
      conductance[Math.max(tail[e], head[e]) * nodeCount + Math.min(tail[e], head[e])] += Math.exp(logChance[e]);
    }
    const stride = Math.ceil(1e6 / nodeCount ** 2);
    for (let k = nodeCount - 1; k > 0; k--) {
      this.eliminate(k);
      if (k % stride === 0) yield;
    }
    for (let k = 1; k < nodeCount; k++) {
      this.restore(k);
      if (k % stride === 0) yield;
    }
    for (let e = 0; e < weights.length; e++)
      logChance[e] += Math.log(Math.max(resistance[tail[e] * nodeCount + head[e]], Number.MIN_VALUE));
  }

  /** The star–mesh transform. */
  private eliminate(k: number): void {
    const { conductance } = this;
    const { nodeCount } = this.graph;
    const row = k * nodeCount;
    let total = 0;
    for (let i = 0; i < k; i++) total += conductance[row + i];
    this.total[k] = total;
    for (let i = k - 1; i >= 0; i--) {
      const share = conductance[row + i] / total;
      conductance[row + i] = share;
      for (let j = 0, other = i * nodeCount; share > 0 && j < i; j++)
        conductance[other + j] += share * conductance[row + j];
    }
  }

  /** R(k, j) = 1 / total + Σ pᵢ R(i, j) − ½ ΣΣ pᵢ pₗ R(i, l), with k's shares p. */
  private restore(k: number): void {
    const { conductance, resistance } = this;
    const { nodeCount } = this.graph;
    const row = k * nodeCount;
    let spread = 0;
    for (let j = 0; j < k; j++) {
      let mean = 0;
      for (let i = 0, other = j * nodeCount; i < k; i++) mean += conductance[row + i] * resistance[other + i];
      resistance[row + j] = mean;
      spread += mean * conductance[row + j];
    }
    for (let j = 0; j < k; j++) {
      resistance[row + j] += 1 / this.total[k] - spread / 2;
      resistance[j * nodeCount + k] = resistance[row + j];
    }
  }
}
