import type { Graph, Work } from "@tree-admm/core";
import { arborescence, type LagrangianDual, SubgradientAscent } from "@tree-admm/projections";
import { mergeRoots } from "../../shared/graph/merge-roots.js";
import { TreeLaplacian } from "../../shared/graph/tree-laplacian.js";
import type { NetworkContext } from "../context.js";
import { FlowCurve } from "../flows/flow-curve.js";
import { tolerated } from "../flows/loads.js";
import { lightestTree } from "../graph/trees.js";
import { PARAMETERS } from "../parameters.js";
import type { LagrangianBound } from "./lagrangian-bound.js";

const { flowBound: tuning } = PARAMETERS;
const ARCS_PER_YIELD = 10_000;

/**
 * The bound with loads. For any node potentials u, 0 at the roots, a tree's flows satisfy Σ load · u = Σ flow · Δu. So
 *   Σ load · u + the lightest arborescence under weight + min over F of (curve(F) − F · Δu)
 * is a bound, where F lies between the head's load and what the arc and its tail can carry. The weights are the
 * Lagrangian's, so that what the other limits add is kept.
 */
export class FlowBound {
  private readonly context: NetworkContext;
  private readonly loads: Float64Array;
  private readonly curve: FlowCurve;
  /** The best potentials so far. */
  private readonly best: Float64Array;
  private warned = false;
  private share = 1;

  constructor(context: NetworkContext, loads: Float64Array) {
    this.context = context;
    this.loads = loads;
    this.curve = new FlowCurve(context.problem.cables, context.problem.totalLoad);
    this.best = new Float64Array(loads.length);
  }

  /** Deflected subgradient steps from the best potentials, spread along the best tree so that a node's subtree moves with it.
   * `reach` is how far they aim while no tree is feasible. */
  *improve(lagrangian: LagrangianBound, reach: number): Work {
    const { loads, curve, best } = this;
    const { problem, run, cutoff } = this.context;
    const { relaxation } = lagrangian;
    if (relaxation.part.edges.length > tuning.mostEdges) {
      if (!this.warned)
        run.settings.warn(
          `on over ${tuning.mostEdges} edges the lower bound leaves the loads out; list fewer edges for a closer one`,
        );
      this.warned = true;
      return;
    }
    const { graph, position, most } = this.arcsOf(relaxation.part);
    const { tail, head, edgeCount } = graph;
    const merged = mergeRoots(graph, problem.roots);
    const lightest = lightestTree(arborescence(merged.graph, { root: merged.root }));
    let rest = lagrangian.value + lagrangian.constant;
    for (let i = 0; i < relaxation.tree.length; i++) rest -= relaxation.weights[relaxation.tree.edges[i]];
    const resistance = Float64Array.from(position, (e) => problem.resistances?.[relaxation.part.edges[e]] ?? 0);
    const [weights, flows] = [0, 1].map(() => new Float64Array(edgeCount));
    const [potential, lack] = [best.slice(), best.slice()];
    const laplacian = new TreeLaplacian(graph, problem.roots);
    const inBest = run.best.tree.toMask(problem.graph.edgeCount);
    laplacian.choose(Float64Array.from(position, (e) => 1 + inBest[relaxation.part.edges[e]]));
    let magnitude = 0;
    const evaluate = (): number => {
      for (let a = 0; a < edgeCount; a++) {
        const e = position[a];
        const net = curve.netCost(
          problem.cableCosts[relaxation.part.edges[e]],
          resistance[a],
          potential[head[a]] - potential[tail[a]],
          loads[head[a]],
          most[a],
        );
        weights[a] = relaxation.weights[e] + net;
        flows[a] = curve.flow;
      }
      const tree = lightest(weights);
      let value = rest;
      magnitude = 2 * relaxation.magnitude + lagrangian.constant;
      lack.set(loads);
      for (let i = 0; i < tree.length; i++) {
        const a = tree.edges[i];
        value += weights[a] + loads[head[a]] * potential[head[a]];
        magnitude +=
          Math.abs(weights[a]) +
          Math.abs(relaxation.costs[position[a]]) +
          3 * flows[a] * (Math.abs(potential[head[a]]) + Math.abs(potential[tail[a]]));
        lack[head[a]] -= flows[a];
        lack[tail[a]] += flows[a];
      }
      for (const root of problem.roots) lack[root] = 0;
      return value;
    };
    const dual: LagrangianDual = {
      multipliers: potential,
      sign: 0,
      evaluate,
      addSubgradient(to) {
        for (let v = 0; v < lack.length; v++) to.add(v, lack[v]);
      },
      precondition(slope, direction) {
        laplacian.solve(slope, direction);
        for (let v = 0; v < slope.length; v++) direction[v] += slope[v];
      },
      improved(value) {
        best.set(potential);
        cutoff.raise(value, magnitude);
      },
    };
    const ascent = new SubgradientAscent(dual, { ...tuning.step, firstShare: this.share });
    const steps = Math.ceil(Math.min(tuning.steps, tuning.arcsPerRound / edgeCount));
    const target = (): number => (run.best.feasible ? run.best.objective : ascent.value + reach);
    yield* ascent.run(steps, target, Math.ceil(ARCS_PER_YIELD / edgeCount));
    this.share = ascent.share;
  }

  /** The edges' directions away from the roots, with each one's edge and the most that it can carry. */
  private arcsOf({ edges, graph }: { edges: Int32Array; graph: Graph }): {
    graph: Graph;
    position: Int32Array;
    most: Float64Array;
  } {
    const { loads } = this;
    const { roots, capacities, totalLoad } = this.context.problem;
    const isRoot = new Set(roots);
    const capacityOf = (e: number): number => tolerated(Math.min(capacities?.[edges[e]] ?? Infinity, totalLoad));
    const [tail, head, position] = [0, 1, 2].map(() => new Int32Array(2 * edges.length));
    const inflow = new Float64Array(loads.length);
    let edgeCount = 0;
    const add = (from: number, to: number, e: number): void => {
      if (from === to || isRoot.has(to)) return;
      tail[edgeCount] = from;
      head[edgeCount] = to;
      position[edgeCount++] = e;
      inflow[to] = Math.max(inflow[to], capacityOf(e));
    };
    for (let e = 0; e < edges.length; e++) {
      add(graph.tail[e], graph.head[e], e);
      if (!graph.directed) add(graph.head[e], graph.tail[e], e);
    }
    for (const root of roots) inflow[root] = Infinity;
    const most = new Float64Array(edgeCount).map((_, a) =>
      Math.max(loads[head[a]], Math.min(capacityOf(position[a]), inflow[tail[a]] - loads[tail[a]])),
    );
    const ends = { tail: tail.subarray(0, edgeCount), head: head.subarray(0, edgeCount) };
    return { graph: { ...graph, ...ends, edgeCount, directed: true }, position: position.subarray(0, edgeCount), most };
  }
}
