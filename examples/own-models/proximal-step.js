// Cable routes cost money and take weeks to dig; the penalty for a late finish grows exponentially.
import { createGraph, solveModel } from "@tree-admm/core";
import { defineModel } from "@tree-admm/models/quadratic";
import { spanningTree } from "@tree-admm/projections";

const routes = [
  { from: "a", to: "b", cost: 4, weeks: 6 },
  { from: "a", to: "c", cost: 9, weeks: 2 },
  { from: "b", to: "c", cost: 3, weeks: 7 },
  { from: "b", to: "d", cost: 8, weeks: 3 },
  { from: "c", to: "d", cost: 5, weeks: 4 },
  { from: "c", to: "e", cost: 12, weeks: 1 },
  { from: "d", to: "e", cost: 2, weeks: 8 },
];
const total = (key, w) => routes.reduce((sum, route, e) => sum + route[key] * w[e], 0);
const penalty = (weeks) => Math.exp(weeks / 6);
const penaltySlope = (weeks) => penalty(weeks) / 6;

/** Minimises cost + penalty + ρ/2 ‖w − target‖² over [0, 1]. Given the penalty's slope, w is known, so bisect on it. */
function solve(target, rho, w) {
  let [low, high] = [0, penaltySlope(total("weeks", w.fill(1)))];
  for (let halving = 0; halving < 50; halving++) {
    const slope = (low + high) / 2;
    routes.forEach(({ cost, weeks }, e) => {
      w[e] = Math.min(1, Math.max(0, target[e] - (cost + slope * weeks) / rho));
    });
    if (penaltySlope(total("weeks", w)) > slope) low = slope;
    else high = slope;
  }
  return true;
}

const graph = createGraph({ edges: routes });
const model = defineModel({
  graph,
  projection: spanningTree(graph),
  step: () => ({ solve }),
  evaluate: (chosen) => total("cost", chosen) + penalty(total("weeks", chosen)),
});
const { status, objective, edges } = await solveModel(model);
console.log(status, objective.toFixed(2), edges.map(({ from, to }) => `${from}-${to}`).join(" "));
