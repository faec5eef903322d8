import { adjacency, EdgeList, hopDistances, Random, RootedTree, subgraph } from "@tree-admm/core";
import { termConformance } from "@tree-admm/local-search/testing";
import { describe, expect, test } from "vitest";
import { EdgeLines } from "../../src/network/graph/edge-lines.js";
import { degreeLimit } from "../../src/network/limits/degree.js";
import { diameterLimit } from "../../src/network/limits/diameter.js";
import { hopLimit } from "../../src/network/limits/hop-limit.js";
import { crossingLimit } from "../../src/network/limits/no-crossings.js";
import { rootDistanceLimit } from "../../src/network/limits/root-distance.js";

const pairs = (count, { nodeCount }, random) =>
  Array.from({ length: count }, () => ({
    from: random.below(nodeCount),
    to: random.below(nodeCount),
    hops: 1 + random.below(5),
  }));

const SUBJECTS = {
  "hop limit": { create: ({ graph, random }) => hopLimit(graph, pairs(1 + random.below(70), graph, random)) },
  depth: { create: ({ graph, random }) => rootDistanceLimit(graph, null, 1 + random.below(4)), rootCounts: [1, 3] },
  diameter: { create: ({ graph, random }) => diameterLimit(graph, 1 + random.below(6)) },
  degree: {
    create: ({ graph, random }) =>
      degreeLimit(
        graph,
        Float64Array.from({ length: graph.nodeCount }, () => 1 + random.below(3)),
      ),
  },
  crossings: {
    create({ graph, random }) {
      const point = () => [random.below(5), random.below(5)];
      const points = Array.from({ length: graph.nodeCount }, point);
      const positions = points.map(([x, y], v) => ({ node: graph.ids?.[v] ?? v, x, y }));
      const edges = Array.from(graph.tail, (from, e) =>
        e % 3 ? {} : { path: [points[from], point(), points[graph.head[e]]] },
      );
      return crossingLimit(EdgeLines.of(graph, { edges, positions }));
    },
  },
  distance: {
    create({ graph, random }) {
      const lengths = Float64Array.from(graph.tail, () => random.below(9) / 4);
      return rootDistanceLimit(graph, lengths, 0.1 + random.below(5), 0.5);
    },
    rootCounts: [1, 3],
  },
};

describe.each(Object.entries(SUBJECTS))("the %s term conforms", (_, subject) => {
  for (const { name, run } of termConformance(subject)) test(name, run);
});

test("each term finds a tree feasible exactly when breadth-first searches do", () => {
  const random = new Random(1);
  const verdicts = new Set();
  for (let trial = 0; trial < 600; trial++) {
    const roots = trial % 3 === 0 ? [0, 1] : [0];
    const nodeCount = 3 + random.below(6);
    const head = Int32Array.from({ length: nodeCount - roots.length }, (_, e) => e + roots.length);
    const tail = head.map((v) => random.below(v));
    const graph = { nodeCount, edgeCount: head.length, tail, head, directed: trial % 2 === 0 };
    const tree = new RootedTree(graph, roots);
    tree.assign(EdgeList.of([...head.keys()]));
    const along = adjacency(subgraph(graph, tree.edges));
    const around = adjacency(graph, "both");
    const nodes = [...tree.order];
    const commodities = pairs(2, graph, random);
    const within = (hops, most) => hops >= 0 && hops <= most;
    [
      [hopLimit(graph, commodities), commodities.every((c) => within(hopDistances(along, [c.from])[c.to], c.hops))],
      [rootDistanceLimit(graph, null, 2), hopDistances(along, roots).every((hops) => hops <= 2)],
      [diameterLimit(graph, 3), nodes.every((v) => Math.max(...hopDistances(around, [v])) <= 3)],
      [
        degreeLimit(graph, new Float64Array(nodeCount).fill(2)),
        nodes.every((v) => around.start[v + 1] - around.start[v] <= 2),
      ],
    ].forEach(([term, feasible], kind) => {
      expect(term.evaluate(tree).violation === 0).toBe(feasible);
      verdicts.add(`${kind} ${feasible}`);
    });
  }
  expect(verdicts.size).toBe(8);
});
