import { type Projection, type ProximalStep, subgraph } from "@tree-admm/core";
import type { AgentSettings, LocalProblem } from "@tree-admm/core/consensus";
import { hopPath } from "@tree-admm/projections";
import { screenedSearch, writeStart } from "../../shared/agent-trees.js";
import { gather, treeProjection } from "../graph/trees.js";
import { costUnitPart } from "./cost-unit.js";
import { lengthOf, loadCensus, loadFlow, trafficCensus, trafficFlows, trafficPerNode } from "./flow-kinds.js";
import type { LocalData } from "./local-data.js";
import { RelaxedFlows } from "./relaxed-flows.js";
import { routeRepair } from "./repair.js";
import { localShapes } from "./shapes.js";
import { markWorkingSet } from "./working-set.js";

const PATH = {
  /** A restart's iterations: so many, and so many more for each agent. */
  iterations: 700,
  iterationsPerAgent: 2,
  /** The first and last ρ, in cost units divided among the agents. */
  firstRho: 0.1,
  lastRho: 2,
  /** The penalty of all an agent's links together, as a multiple of ρ·√agents. */
  links: 2,
  /** The penalty of a commodity's block, as a multiple of ρ·agents. The restarts take these in turn. */
  blocks: [0.4, 0.1, 0.8],
  /** Each restart's work grows as agents × nodes. They are made until they add up to this, at most two per block. */
  work: 10_000,
  /** The unit of ρ counts a short edge's length so many times for a node's own traffic. */
  traffic: 0.5,
  resolution: 4e-3,
  /** The batches of the exchange search, which follows where routes are not the only terms. */
  exchanges: 100,
  exchangesPerNode: 40,
  /** With a commodity to every node there are many more blocks: ρ and their penalties are multiplied by these. */
  rooted: { rho: 3, block: 0.5 },
};

/**
 * Minimises costsᵀw + ρ/2 Σ weights·(x − target)² over uᶠ ≤ w, edge by edge. There w solves
 * W (w − a) = β Σ max(bᶠ − w, 0), which Newton's method reaches from below in as many steps as there are blocks.
 * The projections keep w in [0, 1] in the end. Clipping it here would trap a cost at the two agents that know it: they
 * would sit at 0, and pass it on at a trickle.
 */
function pathStep(costs: Float64Array, weights: Float64Array): ProximalStep {
  const m = costs.length;
  const treeWeight = weights[0];
  const ratio = weights.length > m ? weights[m] / treeWeight : 0;
  return {
    solve(target, rho, relaxed) {
      const scale = 1 / (rho * treeWeight);
      for (let e = 0; e < m; e++) {
        const alone = target[e] - scale * costs[e];
        let w = alone;
        for (let before = -Infinity; w > before; ) {
          before = w;
          let sum = alone;
          let weight = 1;
          for (let i = e + m; i < target.length; i += m) {
            if (target[i] <= w) continue;
            sum += ratio * target[i];
            weight += ratio;
          }
          if (weight > 1) w = sum / weight;
        }
        relaxed[e] = w;
        for (let i = e + m; i < target.length; i += m) relaxed[i] = Math.min(w, target[i]);
      }
      return true;
    },
  };
}

/** The agents agree on w over a working set of edges. A commodity's block lives at its owner alone. */
export function pathFormulation(local: LocalData, settings: AgentSettings): Omit<LocalProblem, "examine"> {
  const { graph, commodities, known, data, agents, onlyRoutes } = local;
  const factor = local.routesDepth ? PATH.rooted : { rho: 1, block: 1 };
  // The census holds the working set, the unit of cost, the loads' part, the unit of length and the traffic's part.
  const trafficAt = graph.edgeCount + 1 + (data.hasFlows ? 1 : 0) + (data.hasTraffic ? 1 : 0);
  return {
    everyLink: data.hasFlows === true || data.hasTraffic === true,
    restarts: !onlyRoutes ? 1 : Math.min(2 * PATH.blocks.length, Math.ceil(PATH.work / (agents * graph.nodeCount))),
    census(restart) {
      const traffic = trafficCensus(local, settings.seed + restart);
      const census = new Float64Array(trafficAt + traffic.length);
      markWorkingSet(local, restart, census.subarray(0, graph.edgeCount));
      census.set([costUnitPart(local), ...loadCensus(local)], graph.edgeCount);
      if (data.hasTraffic) census[trafficAt - 1] = costUnitPart(local, lengthOf);
      census.set(traffic, trafficAt);
      return census;
    },
    // That an edge is marked is all that counts. How often would tell which edges the routes use.
    combine(total, part) {
      for (let e = 0; e < graph.edgeCount; e++) total[e] = Math.max(total[e], part[e]);
      for (let i = graph.edgeCount; i < total.length; i++) total[i] += part[i];
    },
    split(census, restart, meanLinks) {
      const edges = Int32Array.from(graph.tail.keys()).filter((e) => census[e] > 0);
      const working = subgraph(graph, edges);
      const traffic = trafficFlows(census.subarray(trafficAt));
      const routing = traffic.length > 0 ? PATH.traffic * trafficPerNode(traffic[0]) * census[trafficAt - 1] : 0;
      const unit = (factor.rho * (census[graph.edgeCount] + routing || 1)) / agents;
      const tree = treeProjection(known, edges);
      // Only the agent that keeps the shape and the coordinator need them.
      let prepared: Projection[] | undefined;
      const shapes = (): Projection[] => {
        prepared ??= localShapes(local, edges);
        return prepared;
      };
      const own = [
        ...commodities.map((commodity) => hopPath(working, commodity)),
        ...(local.keepsShape ? shapes() : []),
      ];
      const start = new Float64Array(edges.length * (1 + own.length));
      writeStart(tree, settings, restart, start);
      const weight = factor.block * agents * PATH.blocks[restart % PATH.blocks.length];
      const kinds = [...(data.hasFlows ? loadFlow(local, census.subarray(graph.edgeCount + 1)) : []), ...traffic];
      const flows = kinds.length > 0 ? new RelaxedFlows(local, edges, kinds) : undefined;
      return {
        start,
        shared: edges.length,
        edges,
        blocks: [{ projection: tree, weight: 1 }, ...own.map((projection) => ({ projection, weight }))],
        convex(weights) {
          const costs = gather(local.costs, edges);
          const step = pathStep(costs, weights);
          return flows?.step(step, costs, weights[0]) ?? step;
        },
        exchange: flows,
        coupling: (PATH.links * Math.sqrt(agents)) / Math.max(1, meanLinks),
        resolution: PATH.resolution,
        rho: [PATH.firstRho * unit, PATH.lastRho * unit],
        iterations: PATH.iterations + PATH.iterationsPerAgent * agents,
        repair: routeRepair(local, working, edges, tree, shapes, flows),
        ...(onlyRoutes
          ? { screened: screenedSearch(graph, known.roots, edges, census[graph.edgeCount], agents) }
          : { exchanges: PATH.exchanges + PATH.exchangesPerNode * graph.nodeCount }),
      };
    },
  };
}
