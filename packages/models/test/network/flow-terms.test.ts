import { termConformance } from "@tree-admm/local-search/testing";
import { describe, test } from "vitest";
import { CablePrices } from "../../src/network/flows/cable-prices.js";
import { cableCost } from "../../src/network/limits/cables.js";
import { capacityLimit } from "../../src/network/limits/capacity.js";
import { flowCostTerm } from "../../src/network/limits/flow-cost.js";
import { routingTerm } from "../../src/network/limits/routing-cost.js";
import { supplyTerm } from "../../src/network/limits/supplies.js";

/** In tenths, whose sums round, and often 0. */
const loadsOf = ({ graph, roots, random }) =>
  Float64Array.from({ length: graph.nodeCount }, (_, v) => (roots.includes(v) ? 0 : random.below(5) / 10));
const perEdge = ({ graph, random }, most) => Float64Array.from(graph.tail, () => random.below(10 * most) / 10);
const CABLES = [
  { name: "a", capacity: 0.3, factor: 1 },
  { name: "b", capacity: 0.7, factor: 1.4 },
  { name: "c", capacity: 1.2, factor: 3 },
];
const demandsOf = ({ graph: { nodeCount }, random }) =>
  Array.from({ length: 1 + random.below(70) }, () => ({
    from: random.below(nodeCount),
    to: random.below(nodeCount),
    demand: 1 + random.below(9),
  }));

const suppliesOf = ({ roots, random }) =>
  roots.map((root) => ({ root, capacity: random.below(20) / 10, cost: random.below(9) }));

const rootCounts = [1, 3];
const SUBJECTS = {
  capacity: { create: (sample) => capacityLimit(sample.graph, loadsOf(sample), perEdge(sample, 2)), rootCounts },
  cables: { create: (sample) => cableCost(loadsOf(sample), perEdge(sample, 9), new CablePrices(CABLES)), rootCounts },
  supplies: { create: (sample) => supplyTerm(sample.graph, loadsOf(sample), suppliesOf(sample)), rootCounts },
  "flow cost": { create: (sample) => flowCostTerm(loadsOf(sample), perEdge(sample, 9)), rootCounts },
  "routing cost": { create: (sample) => routingTerm(sample.graph.nodeCount, demandsOf(sample), perEdge(sample, 9)) },
};

describe.each(Object.entries(SUBJECTS))("the %s term conforms", (_, subject) => {
  for (const { name, run } of termConformance(subject)) test(name, run);
});
