import { type ProximalStep, subgraph } from "@tree-admm/core";
import type { AgentSettings, LocalProblem } from "@tree-admm/core/consensus";
import { arborescence, hopPath } from "@tree-admm/projections";
import { writeStart } from "../trees.js";
import { nominate } from "./candidates.js";
import { costUnitPart } from "./census.js";
import type { Holding } from "./holding.js";
import { routeRepair } from "./repair.js";

const PATH = {
  restarts: 1,
  iterations: 2000,
  /** The first and last ρ, in cost units divided among the agents. */
  firstRho: 0.02,
  lastRho: 1,
  /** The penalty of all an agent's links together, and of a commodity's block for each agent, as multiples of ρ. */
  links: 10,
  block: 0.4,
  resolution: 1e-3,
};

/**
 * Minimises costsᵀw + ρ/2 Σ weights·(x − target)² over 0 ≤ uᶠ ≤ w ≤ 1, edge by edge. There w solves
 * W (w − a) = β Σ max(bᶠ − w, 0), which Newton's method reaches from below in as many steps as there are blocks.
 */
function pathStep(costs: Float64Array, weights: Float64Array): ProximalStep {
  const m = costs.length;
  const treeWeight = weights[0];
  const ratio = weights.length > m ? weights[m] / treeWeight : 0;
  return {
    solve(target, rho, relaxed) {
      const price = 1 / (rho * treeWeight);
      for (let e = 0; e < m; e++) {
        const alone = target[e] - price * costs[e];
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
        w = Math.min(1, Math.max(0, w));
        relaxed[e] = w;
        for (let i = e + m; i < target.length; i += m) relaxed[i] = Math.min(w, Math.max(0, target[i]));
      }
      return true;
    },
  };
}

/** The agents agree on w over a working set of edges. A commodity's block lives at its holder alone. */
export function pathFormulation(holding: Holding, settings: AgentSettings): Omit<LocalProblem, "examine"> {
  const { graph, commodities, root, agents } = holding;
  return {
    everyLink: false,
    restarts: PATH.restarts,
    census(restart) {
      const census = new Float64Array(graph.edgeCount + 1);
      nominate(holding, restart, census);
      census[graph.edgeCount] = costUnitPart(holding);
      return census;
    },
    split(census, restart, meanLinks) {
      const edges = Int32Array.from(graph.tail.keys()).filter((e) => census[e] > 0);
      const working = subgraph(graph, edges);
      const unit = (census[graph.edgeCount] || 1) / agents;
      const tree = arborescence(working, { root });
      const start = new Float64Array(edges.length * (1 + commodities.length));
      writeStart(tree, settings, restart, start);
      const paths = commodities.map((commodity) => ({
        projection: hopPath(working, commodity),
        weight: agents * PATH.block,
      }));
      return {
        start,
        shared: edges.length,
        edges,
        blocks: [{ projection: tree, weight: 1 }, ...paths],
        convex: (weights) =>
          pathStep(
            Float64Array.from(edges, (e) => holding.costs[e]),
            weights,
          ),
        coupling: PATH.links / Math.max(1, meanLinks),
        resolution: PATH.resolution,
        rho: [PATH.firstRho * unit, PATH.lastRho * unit],
        iterations: PATH.iterations,
        repair: routeRepair(holding, working, edges, tree),
      };
    },
  };
}
