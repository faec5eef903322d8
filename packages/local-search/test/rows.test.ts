import { createGraph, EdgeList, RootedTree } from "@tree-admm/core";
import { rowTerm } from "@tree-admm/local-search";
import { termConformance } from "@tree-admm/local-search/testing";
import { describe, expect, test } from "vitest";

function drawRows({ graph, random }) {
  return Array.from({ length: 1 + random.below(30) }, () => {
    const edges = Array.from({ length: 1 + random.below(6) }, () => random.below(graph.edgeCount));
    const coefficients = random.next() < 0.5 ? undefined : edges.map(() => (random.below(13) - 4) / 3);
    return { edges, coefficients, ...[{ upper: 1 }, { lower: 1 }, { lower: 0, upper: 2 }][random.below(3)] };
  });
}

describe("the term of rows conforms", () => {
  for (const { name, run } of termConformance({ create: (sample) => rowTerm(sample.graph, drawRows(sample)) }))
    test(name, run);
});

const graph = createGraph({ edges: ["ab", "bc", "ac"].map(([from, to]) => ({ from, to })) });
const tree = new RootedTree(graph);
tree.assign(EdgeList.of([0, 1]));

test.each([
  [{ edges: [0, 1], upper: 1 }, false],
  [{ edges: [0, 2], upper: 1 }, true],
  [{ edges: [2], lower: 1 }, false],
  [{ edges: [], lower: 1 }, false],
  [{ edges: [0, 0], upper: 1 }, false],
  [{ edges: [0, 1], coefficients: [0.1, 0.2], lower: 0.3, upper: 0.3 }, true],
  [{ edges: [0, 1], coefficients: [0.1, 0.2], upper: 0.2999999 }, false],
  [{ edges: [0, 1, 2], coefficients: [0.5, 0.25, 1e18], upper: 0.7 }, false],
  [{ edges: [0, 1], coefficients: [1e15, 1], upper: 1e15 }, false],
])("the row %j holds: %s", (row, holds) => {
  const term = rowTerm(graph, [row]);
  expect(term.evaluate(tree).violation === 0).toBe(holds);
  expect(term.explain(tree)).toHaveLength(holds ? 0 : 1);
});
