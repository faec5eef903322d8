import { Random } from "@tree-admm/core";
import { arborescence, projectionPlugins, spanningTree } from "@tree-admm/projections";
import { expect, it } from "vitest";

const graphOf = (nodeCount, pairs, directed) => ({
  nodeCount,
  edgeCount: pairs.length,
  tail: Int32Array.from(pairs, ([from]) => from),
  head: Int32Array.from(pairs, ([, to]) => to),
  directed,
});

/** A ring and random chords. */
function randomGraph(random, nodeCount, edgeCount, directed) {
  const pairs = Array.from({ length: edgeCount }, (_, e) =>
    e < nodeCount ? [e, (e + 1) % nodeCount] : [random.below(nodeCount), random.below(nodeCount)],
  );
  random.shuffle(pairs);
  return graphOf(nodeCount, pairs, directed);
}

function project(projection, weights) {
  const point = new Uint8Array(weights.length);
  expect(projection.project(weights, point)).toBe(true);
  expect(projection.contains(point)).toBe(true);
  return point;
}

const weigh = (point, weights) => weights.reduce((sum, weight, e) => sum + weight * point[e], 0);
const wholeWeights = (random, size, range) => Float64Array.from({ length: size }, () => random.below(range) - 2);

function kruskal({ nodeCount, tail, head }, weights) {
  const point = new Uint8Array(weights.length);
  let piece = [...Array(nodeCount).keys()];
  for (const e of [...weights.keys()].sort((a, b) => weights[a] - weights[b])) {
    const [a, b] = [piece[tail[e]], piece[head[e]]];
    if (a === b) continue;
    point[e] = 1;
    piece = piece.map((label) => (label === a ? b : label));
  }
  return point;
}

/** The least weight of an arborescence from node 0 by Chu and Liu's recursion, one cycle at a time. */
function chuLiu(all) {
  const arcs = all.filter(([from, to]) => from !== to && to !== 0);
  const cheapest = new Map(arcs.toSorted((a, b) => b[2] - a[2]).map((arc) => [arc[1], arc]));
  const paid = [...cheapest.values()].reduce((sum, arc) => sum + arc[2], 0);
  for (const first of cheapest.keys()) {
    const path = [];
    let at = first;
    for (; at !== 0 && !path.includes(at); at = cheapest.get(at)[0]) path.push(at);
    if (at === 0) continue;
    const cycle = path.slice(path.indexOf(at));
    const merged = (v) => (cycle.includes(v) ? cycle[0] : v);
    return paid + chuLiu(arcs.map(([from, to, weight]) => [merged(from), merged(to), weight - cheapest.get(to)[2]]));
  }
  return paid;
}

it.each([70, 250, 1500])("finds Kruskal's very tree on %d edges, ties included", (edgeCount) => {
  const random = new Random(edgeCount);
  const graph = randomGraph(random, 60, edgeCount, false);
  const projection = spanningTree(graph);
  for (const range of [1e6, 1, 3, 1e6, 20, 2, 1e6]) {
    const weights = wholeWeights(random, edgeCount, range);
    expect(project(projection, weights)).toEqual(kruskal(graph, weights));
  }
});

it.each([70, 250, 1500])("finds the weight of Chu and Liu's arborescence on %d arcs", (edgeCount) => {
  const random = new Random(edgeCount);
  const graph = randomGraph(random, 60, edgeCount, true);
  const projection = arborescence(graph, { root: 0 });
  for (const range of [1e6, 1, 3, 1e6, 20, 2, 1e6]) {
    // Dear arcs from the root put off the end, so that the cycles nest deeply.
    const weights = wholeWeights(random, edgeCount, range).map((weight, e) => weight + (graph.tail[e] ? 0 : range));
    const least = chuLiu(Array.from(weights, (weight, e) => [graph.tail[e], graph.head[e], weight]));
    expect(weigh(project(projection, weights), weights)).toBe(least);
  }
});

it("needs no call stack for 100,000 nested cycles", () => {
  const count = 100_000;
  const forward = Array.from({ length: count }, (_, v) => [v, v + 1]);
  const graph = graphOf(count + 1, [...forward, ...forward.map(([from, to]) => [to, from])], true);
  const weights = Float64Array.from(graph.tail, (_, e) => (e < count ? 0 : 1));
  expect(weigh(project(arborescence(graph, { root: count }), weights), weights)).toBe(count);
});

it.each([
  ["degree-bounded-tree", { maxDegree: 2 }, 2],
  ["degree-bounded-tree", { maxDegree: 3 }, 1.15],
  ["depth-bounded-tree", { root: 0, hops: 4 }, 1.8],
  ["diameter-bounded-tree", { diameter: 8 }, 1.7],
  ["diameter-bounded-tree", { diameter: 7 }, 2],
  ["two-edge-connected", {}, 1.9],
])("%s with %j stays near the minimum tree's weight on 80 nodes", (name, options, mostRatio) => {
  const random = new Random(8);
  const graph = randomGraph(random, 80, 2000, false);
  const projection = projectionPlugins.find((plugin) => plugin.name === name).prepare(graph, options);
  const weights = Float64Array.from(graph.tail, () => random.next());
  const ratio = weigh(project(projection, weights), weights) / weigh(kruskal(graph, weights), weights);
  expect(ratio).toBeGreaterThan(1);
  expect(ratio).toBeLessThan(mostRatio);
});
