// Link prices are uncertain. Minimise the mean over 200 scenarios of a loss that grows steeply beyond the budget.
import { createGraph, Random, solveModel } from "@tree-admm/core";
import { defineModel, projectedGradientStep } from "@tree-admm/models/quadratic";
import { spanningTree } from "@tree-admm/projections";

const links = [
  { from: "a", to: "b", price: 4, spread: 4 },
  { from: "a", to: "c", price: 5, spread: 0 },
  { from: "b", to: "c", price: 3, spread: 1 },
  { from: "b", to: "d", price: 6, spread: 1 },
  { from: "c", to: "d", price: 5, spread: 5 },
  { from: "c", to: "e", price: 7, spread: 0 },
  { from: "d", to: "e", price: 4, spread: 2 },
];
const BUDGET = 17;
const SCENARIOS = 200;
const dice = new Random(1);
const prices = Array.from({ length: SCENARIOS }, () =>
  links.map(({ price, spread }) => price + spread * (2 * dice.next() - 1)),
);

function term(scenario, w, gradient) {
  const spent = prices[scenario].reduce((sum, price, e) => sum + price * w[e], 0);
  const overrun = Math.max(0, spent - BUDGET);
  prices[scenario].forEach((price, e) => {
    gradient[e] += ((1 + 2 * overrun) * price) / SCENARIOS;
  });
  return (spent + overrun ** 2) / SCENARIOS;
}

const graph = createGraph({ edges: links });
const unused = new Float64Array(links.length);
const model = defineModel({
  graph,
  projection: spanningTree(graph),
  // Without `batch`, every step takes all the scenarios.
  step: (random) => projectedGradientStep({ scenarios: SCENARIOS, term, batch: 16 }, random),
  evaluate: (chosen) => prices.reduce((sum, _, scenario) => sum + term(scenario, chosen, unused), 0),
});
const { status, objective, edges } = await solveModel(model, { seed: 7 });
console.log(status, objective.toFixed(2), edges.map(({ from, to }) => `${from}-${to}`).join(" "));
