import { generateRandomGraph } from "@tree-admm/models/hop";

/** Edges cost more the more terminals they touch, which keeps the bound from closing at once. */
export function hardSteinerGraph(seed) {
  const { nodes, edges } = generateRandomGraph({ nodes: 300, density: 0.03, seed });
  const terminals = nodes.slice(0, 70);
  const cost = ({ from, to, cost }) => Math.round(100 * (1 + (from <= 70) + (to <= 70)) + 20 * cost);
  return { model: "steiner", nodes, terminals, edges: edges.map((edge) => ({ ...edge, cost: cost(edge) })) };
}

/** A sparse graph with whole costs from 1 to 10, and a terminal at every fourth node. */
export function plainSteinerGraph(seed) {
  const { nodes, edges } = generateRandomGraph({ nodes: 500, density: 0.01, seed });
  const whole = edges.map((edge) => ({ ...edge, cost: Math.ceil(10 * edge.cost) }));
  return { model: "steiner", nodes, terminals: nodes.slice(0, 125), edges: whole };
}
