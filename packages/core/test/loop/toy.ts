// A model small enough to follow by hand: choose one of the parallel edges between two nodes.
import { createGraph, fixedPenalty } from "@tree-admm/core";

export const chooseOne = (size) => ({
  size,
  exact: true,
  project(weights, out) {
    out.fill(0);
    out[weights.indexOf(Math.min(...weights))] = 1;
    return true;
  },
  contains: (point) => point.reduce((a, b) => a + b) === 1,
});

/** Minimises cᵀw + ρ/2 ‖w − target‖² over the unit box. */
export const boxStep = (costs) => ({
  solve(target, rho, relaxed) {
    for (const [i, cost] of costs.entries()) relaxed[i] = Math.min(1, Math.max(0, target[i] - cost / rho));
    return true;
  },
});

export function toyModel(costs, { barred = [], plan = () => ({}), splitting = {} } = {}) {
  return {
    name: "toy",
    graph: createGraph({ edges: costs.map(() => ({ from: "a", to: 7 })) }),
    evaluate: ({ edges, length }) => ({
      objective: costs[edges[0]],
      violation: length === 1 ? Number(barred.includes(edges[0])) : Infinity,
    }),
    explain: ({ edges }) => ({ details: {}, violations: barred.includes(edges[0]) ? ["barred"] : [] }),
    plan: (run) => ({
      restarts: 3,
      split: () => ({
        blocks: [chooseOne(costs.length)],
        convex: boxStep(costs),
        penalty: fixedPenalty(10),
        iterations: 40,
        start: "random",
        ...splitting,
      }),
      ...plan(run),
    }),
  };
}
