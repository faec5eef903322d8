import { createGraph, InfeasibleError, InputError } from "@tree-admm/core";
import { multiRootForest, projectionPlugins, spanningTree } from "@tree-admm/projections";
import { expect, it } from "vitest";

/** "ab bc" is the path a, b, c. */
const graphOf = (text, directed = false) =>
  createGraph({ edges: text.split(" ").map(([from, to]) => ({ from, to })), directed });
const prepare = (name, graph, options = {}) =>
  projectionPlugins.find((plugin) => plugin.name === name).prepare(graph, options);

const triangle = graphOf("ab bc ca");
const arcs = graphOf("ab bc ac", true);

it.each([
  ["spanning-tree", { root: "a" }, "root: is not an option of spanning-tree, which takes forced, forbidden"],
  ["spanning-tree", { forced: [4] }, "forced[0]: must be an edge's row, from 1 to 3, not 4"],
  ["spanning-tree", { forced: [1], forbidden: [1] }, 'edge 1 ("a" to "b"): is both forced and forbidden'],
  ["arborescence", { root: "z" }, 'root: unknown node "z"'],
  ["spanning-forest", { trees: 1.5 }, "trees: must be a whole number, at least 1, not 1.5"],
  ["spanning-forest", { trees: 1, maxTrees: 2 }, "maxTrees: give either trees or maxTrees"],
  ["multi-root-forest", {}, "roots: give roots or an openingCost"],
  ["multi-root-forest", { roots: ["a", "a"] }, 'roots[1]: "a" is listed twice'],
  ["multi-root-forest", { openingCost: { a: "1" } }, 'openingCost.a: must be a finite number, not "1"'],
  ["hop-path", { from: "a", to: "b" }, "hops: is missing"],
  ["depth-bounded-tree", { hops: 2 }, "root: is missing"],
  ["degree-bounded-tree", { maxDegree: [2] }, "maxDegree: must be a number, or an object from node ids to numbers"],
  ["steiner-tree", { prizes: { b: -1 } }, 'prizes: must be at least 0, not -1 for node "b"'],
])("%s refuses %j", (name, options, message) => {
  expect(() => prepare(name, triangle, options)).toThrow(InputError);
  expect(() => prepare(name, triangle, options)).toThrow(message);
});

it.each([
  ["spanning-tree", graphOf("ab cd"), {}, 'node "c" cannot be reached from node "a"'],
  ["spanning-tree", triangle, { forced: [1, 2, 3] }, 'edge 3 ("c" to "a") closes a cycle'],
  ["spanning-tree", triangle, { forbidden: [1, 2] }, "given the forced and forbidden edges, the graph is in 2"],
  ["arborescence", arcs, { root: "b" }, 'node "a" cannot be reached from the root "b"'],
  ["arborescence", graphOf("ab cb", true), {}, 'none reaches both node "c" and node "a"'],
  ["arborescence", arcs, { forced: [2, 3] }, 'two forced arcs enter node "c"'],
  ["spanning-forest", triangle, { trees: 4 }, "at most 3 trees, not 4"],
  ["multi-root-forest", triangle, { roots: ["a", "b"], forced: [1] }, 'join the root "b" to another root'],
  ["multi-root-arborescence", arcs, { roots: ["b"] }, 'node "a" cannot be reached from any root'],
  ["hop-path", graphOf("ab bc"), { from: "a", to: "c", hops: 1 }, "the shortest takes 2"],
  ["degree-bounded-tree", triangle, { maxDegree: 1 }, "room for 3 of the 4 edge ends"],
  ["depth-bounded-tree", graphOf("ab bc"), { root: "a", hops: 1 }, 'node "c" is 2 hops from a root'],
  ["diameter-bounded-tree", graphOf("ab bc cd"), { diameter: 2 }, "no spanning tree has a diameter of at most 2"],
  ["steiner-tree", graphOf("ab cd"), { terminals: ["a", "d"] }, 'node "d" cannot be reached from node "a"'],
  ["two-edge-connected", graphOf("ab bc ca cd"), {}, 'edge 4 ("c" to "d") is a bridge'],
])("%s says why its set is empty, case %#", (name, graph, options, message) => {
  expect(() => prepare(name, graph, options)).toThrow(InfeasibleError);
  expect(() => prepare(name, graph, options)).toThrow(message);
});

it.each(["spanning-tree", "spanning-forest", "two-edge-connected"])("%s refuses arcs", (name) => {
  expect(() => prepare(name, arcs)).toThrow("would ignore the arcs' direction");
});

it.each([Number.NaN, Infinity, -Infinity, 1e300])("names the edge whose weight is %d", (weight) => {
  const projection = prepare("spanning-tree", triangle, { forbidden: [2] });
  expect(() => projection.project(Float64Array.of(1, weight, 1), new Uint8Array(3))).toThrow(
    `edge 2 ("b" to "c"): its weight is ${weight}`,
  );
});

it("checks the node and edge numbers of a direct call", () => {
  expect(() => spanningTree(triangle, { forced: [3] })).toThrow("forced: must be a number from 0 to 2, not 3");
  expect(() => multiRootForest(triangle, { roots: [-1] })).toThrow("root: must be a number from 0 to 2, not -1");
  expect(() => multiRootForest(triangle, { openingCost: [1] })).toThrow("there are 1 values for 3 nodes");
});
