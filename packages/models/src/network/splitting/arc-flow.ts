import {
  growingPenalty,
  type Iterate,
  type Projection,
  type ProximalStep,
  type QpBackend,
  type QuadraticProgram,
  qpStep,
  type Run,
  runToEnd,
  type Splitting,
} from "@tree-admm/core";
import { binary } from "@tree-admm/projections";
import { gather, lightestTree } from "../graph/trees.js";
import { PARAMETERS } from "../parameters.js";
import type { Commodity, NetworkProblem } from "../problem.js";
import { arcsPerEdge, flowProgram } from "./arc-flow-program.js";

const { iterations, firstRho, lastRho, resolution } = PARAMETERS.arcFlow;

/**
 * The published method: a tree z and 0/1 arc flows y, tied to a convex step over fractional w and u that holds the
 * flow constraints. Its iterates are trees, but need not keep the hop limits. With `run`, it can offer repaired ones.
 */
export function flowSplitting(
  { graph, costs }: NetworkProblem,
  commodities: readonly Commodity[],
  tree: Projection,
  run?: Run,
): Splitting {
  const backend = run?.settings.backend;
  const program = flowProgram(graph, costs, commodities);
  const unit = costUnit(costs, tree);
  return {
    blocks: [tree, binary(commodities.length * arcsPerEdge(graph) * graph.edgeCount)].map(withSteadyTies),
    convex: backend ? deferredStep(program, backend) : runToEnd(program),
    penalty: growingPenalty(firstRho * unit, lastRho * unit, iterations),
    iterations,
    start: "ones",
    ...(run && { repair: flowRepair(costs, arcsPerEdge(graph), tree, run) }),
  };
}

/** A large program takes seconds to assemble, so that is left to the first step, which can yield. */
function deferredStep(program: Generator<void, QuadraticProgram, void>, backend: QpBackend): ProximalStep {
  let step: ProximalStep | undefined;
  function* steps(...call: Parameters<ProximalStep["solve"]>): Generator<void, boolean, void> {
    if (!step) {
      const assembled = yield* program;
      yield;
      step = qpStep(assembled, backend);
      yield;
    }
    return step.steps ? yield* step.steps(...call) : step.solve(...call);
  }
  return { steps, solve: (...call) => runToEnd(steps(...call)), dispose: () => step?.dispose?.() };
}

/**
 * Ties are common here: a flow splits in halves, and many edges have w = 0 or 1. Rounding the weights leaves ties to
 * the projection's own rule and not to a backend's last digits, so that accurate backends follow the same iterates.
 */
function withSteadyTies(projection: Projection): Projection {
  const rounded = new Float64Array(projection.size);
  return {
    size: projection.size,
    exact: false,
    project(weights, out) {
      for (let i = 0; i < rounded.length; i++) rounded[i] = Math.round(weights[i] / resolution);
      return projection.project(rounded, out);
    },
    contains: (point) => projection.contains(point),
  };
}

/** The mean size of a cost in the minimum tree, or failing that in the graph. */
function costUnit(costs: Float64Array, tree: Projection): number {
  const meanSize = (values: Float64Array): number =>
    values.reduce((sum, value) => sum + Math.abs(value), 0) / values.length;
  return meanSize(gather(costs, lightestTree(tree)(costs).sorted())) || meanSize(costs) || 1;
}

/** Offers the cheapest tree among those that hold the most of the rounded flows. */
function flowRepair(costs: Float64Array, arcs: number, tree: Projection, run: Run): (iterate: Iterate) => void {
  const edgeCount = costs.length;
  // More than any two costs differ by.
  const bonus = 3 * costs.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0) || 1;
  const weights = new Float64Array(edgeCount);
  const lightest = lightestTree(tree);
  return ({ discrete }) => {
    weights.set(costs);
    for (let u = 0; u < discrete.length - edgeCount; u++) {
      if (discrete[edgeCount + u]) weights[Math.floor(u / arcs) % edgeCount] -= bonus;
    }
    run.offer(lightest(weights));
  };
}
