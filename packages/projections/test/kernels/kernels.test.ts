import { adjacency, createGraph, Random, runToEnd } from "@tree-admm/core";
import { Dijkstra, HopRouteFinder, MinHeap, MinimumForest, SteinerBuilder, UnionFind } from "@tree-admm/projections";
import { describe, expect, it } from "vitest";
import { KeySorter } from "../../src/kernels/key-sorter.js";

const range = (count) => Array.from({ length: count }, (_, i) => i);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const ascending = (values) => Array.from(values).sort((a, b) => a - b);

/** With parallel edges and self-loops; `connected` adds a random spanning tree. */
function randomGraph(random, nodeCount, edgeCount, { directed = false, connected = false } = {}) {
  const edges = range(edgeCount).map(() => ({ from: random.below(nodeCount), to: random.below(nodeCount) }));
  if (connected) for (let v = 1; v < nodeCount; v++) edges.push({ from: random.below(v), to: v });
  return createGraph({ nodes: range(nodeCount), edges, directed });
}

/** Disjoint sets as one label for each member. */
function labelledSets(size) {
  let labels = range(size);
  const same = (a, b) => labels[a] === labels[b];
  const union = (a, b) => {
    const apart = !same(a, b);
    labels = labels.map((label) => (label === labels[a] ? labels[b] : label));
    return apart;
  };
  return { same, union };
}

function kruskal(graph, weights, edges = range(graph.edgeCount)) {
  const sets = labelledSets(graph.nodeCount);
  return edges
    .filter((e) => weights[e] < Infinity)
    .sort((a, b) => weights[a] - weights[b] || a - b)
    .filter((e) => sets.union(graph.tail[e], graph.head[e]));
}

it("MinHeap pops a least key under pushes, lowered keys and clearing", () => {
  const random = new Random(1);
  const heap = new MinHeap(40);
  const keys = new Map();
  for (let step = 1; step <= 4000; step++) {
    if (step % 500 === 0) {
      heap.clear();
      keys.clear();
    } else if (keys.size > 0 && random.next() < 0.35) {
      const least = Math.min(...keys.values());
      expect(heap.least).toBe(least);
      const item = heap.pop();
      expect(keys.get(item)).toBe(least);
      keys.delete(item);
    } else {
      const item = random.below(40);
      keys.set(item, Math.min(keys.get(item) ?? Infinity, random.below(60) - 30));
      heap.push(item, keys.get(item));
    }
    expect(heap.size).toBe(keys.size);
  }
});

it("UnionFind agrees with relabelling, also after a reset", () => {
  const random = new Random(2);
  const sets = new UnionFind(30);
  for (let round = 0; round < 10; round++) {
    const twin = labelledSets(30);
    for (let step = 0; step < 40; step++) {
      const [a, b] = [random.below(30), random.below(30)];
      expect(sets.union(a, b)).toBe(twin.union(a, b));
      expect(range(30).map((v) => sets.find(v) === sets.find(a))).toEqual(range(30).map((v) => twin.same(v, a)));
    }
    sets.reset();
  }
});

it("MinimumForest picks Kruskal's edges on sparse, dense and disconnected graphs", () => {
  const random = new Random(3);
  for (let round = 0; round < 120; round++) {
    const nodeCount = 1 + random.below(25);
    const graph = randomGraph(random, nodeCount, random.below(nodeCount * (round % 2 ? 2 : 12)));
    const forest = new MinimumForest(graph);
    for (const distinct of [3, 1000]) {
      const weights = Float64Array.from(graph.tail, () =>
        random.next() < 0.1 ? Infinity : random.below(distinct) - 1,
      );
      forest.compute(weights);
      expect(ascending(forest.edges.subarray(0, forest.length))).toEqual(ascending(kruskal(graph, weights)));
    }
  }
});

describe.each([false, true])("HopRouteFinder, directed: %s", (directed) => {
  const farEnd = ({ tail, head }, e, v) => (tail[e] === v ? head[e] : !directed && head[e] === v ? tail[e] : -1);
  /** Every simple path, as its edges. */
  const paths = (graph, from, to, seen = [from]) =>
    from === to
      ? [[]]
      : range(graph.edgeCount).flatMap((e) => {
          const next = farEnd(graph, e, from);
          return next < 0 || seen.includes(next) ? [] : paths(graph, next, to, [...seen, next]).map((p) => [e, ...p]);
        });

  it("finds the lightest path within the limit, and among those the shortest", () => {
    const random = new Random(4);
    let routed = 0;
    for (let round = 0; round < 150; round++) {
      const graph = randomGraph(random, 7, 8 + random.below(10), { directed });
      const hops = 1 + random.below(5);
      const all = paths(graph, 0, 1);
      const finder = new HopRouteFinder(graph, 0, 1, hops);
      expect(finder.fewestHops).toBe(all.length > 0 ? Math.min(...all.map(({ length }) => length)) : -1);
      // Later calls prune by the route before.
      for (let call = 0; call < 4; call++) {
        const weights = Float64Array.from(graph.tail, () => (random.next() < 0.1 ? Infinity : random.below(9) - 2));
        const weightOf = (path) => sum(path.map((e) => Math.max(weights[e], 0)));
        const allowed = all.filter(({ length }) => length <= hops);
        const least = Math.min(...allowed.map(weightOf));
        expect(finder.find(weights)).toBe(least);
        if (least === Infinity) continue;
        const lightest = allowed.filter((path) => weightOf(path) === least);
        expect(lightest).toContainEqual(Array.from(finder.edges.subarray(0, finder.length)));
        expect(finder.length).toBe(Math.min(...lightest.map(({ length }) => length)));
        routed++;
      }
    }
    expect(routed).toBeGreaterThan(200);
  });
});

describe("SteinerBuilder", () => {
  const NODES = 7;
  const subsets = range(2 ** NODES - 1).map((bits) => range(NODES).filter((v) => ((bits + 1) >> v) & 1));

  function draw(random, terminalCount, largestPrize) {
    const graph = randomGraph(random, NODES, 6, { connected: true });
    const required = Uint8Array.from(range(NODES), (v) => Number(v < terminalCount));
    const prizes = Float64Array.from(range(NODES), () => random.below(largestPrize + 1));
    const weights = Float64Array.from(graph.tail, () => 1 + random.below(20));
    /** The minimum tree of these nodes, with the prizes left out; +∞ unless it spans them and has the terminals. */
    const costOf = (nodes, edges = range(graph.edgeCount)) => {
      const inside = edges.filter((e) => nodes.includes(graph.tail[e]) && nodes.includes(graph.head[e]));
      const tree = kruskal(graph, weights, inside);
      if (tree.length < nodes.length - 1 || range(terminalCount).some((v) => !nodes.includes(v))) return Infinity;
      return sum(tree.map((e) => weights[e])) + sum(prizes.filter((_, v) => !nodes.includes(v)));
    };
    const builder = new SteinerBuilder(graph, required, prizes);
    const built = () =>
      costOf(
        range(NODES).filter((v) => builder.member[v]),
        ascending(builder.tree.sorted()),
      );
    return { graph, required, weights, builder, costOf, built };
  }

  it.each([2, 4])("grows a tree for %i terminals within 2 − 2/k of the optimum", (terminalCount) => {
    const random = new Random(5);
    for (let round = 0; round < 40; round++) {
      const { required, weights, builder, costOf, built } = draw(random, terminalCount, 0);
      builder.grow(weights, 0, required);
      const cost = builder.prune(weights);
      expect(cost).toBe(built());
      expect(cost).toBeLessThanOrEqual((2 - 2 / terminalCount) * Math.min(...subsets.map((nodes) => costOf(nodes))));
    }
  });

  it.each([0, 2])("spans by a minimum tree and prunes to its best subtree, with %i terminals", (terminalCount) => {
    const random = new Random(6);
    for (let round = 0; round < 40; round++) {
      const { graph, weights, builder, costOf, built } = draw(random, terminalCount, 15);
      // Distinct weights make the minimum tree unique.
      weights.set(weights.map((weight, e) => weight + e / 64));
      builder.member.fill(1);
      builder.span(weights, 0);
      const spanning = kruskal(graph, weights);
      const cost = builder.prune(weights);
      expect(cost).toBe(Math.min(...subsets.map((nodes) => costOf(nodes, spanning))));
      expect(cost).toBe(built());
    }
  });

  it("reports a terminal out of reach as +∞", () => {
    const graph = createGraph({ nodes: [0, 1, 2], edges: [{ from: 0, to: 1 }] });
    const required = Uint8Array.of(1, 0, 1);
    const builder = new SteinerBuilder(graph, required, new Float64Array(3));
    builder.grow(Float64Array.of(1), 0, required);
    expect(builder.prune(Float64Array.of(1))).toBe(Infinity);
  });
});

it("Dijkstra finds Bellman and Ford's distances, again and again on the same buffers", () => {
  const random = new Random(5);
  const paths = new Dijkstra(25);
  for (let trial = 0; trial < 30; trial++) {
    const graph = randomGraph(random, 25, 50, { directed: true });
    const weights = Float64Array.from(graph.tail, () => random.below(6));
    const sources = [random.below(25), random.below(25)];
    const truth = range(25).map((v) => (sources.includes(v) ? 0 : Infinity));
    for (let round = 0; round < 25; round++) {
      for (const [e, v] of graph.head.entries()) truth[v] = Math.min(truth[v], truth[graph.tail[e]] + weights[e]);
    }
    runToEnd(paths.search(adjacency(graph), weights, sources));
    expect([...paths.distance]).toEqual(truth);
    for (const v of range(25).filter((node) => truth[node] < Infinity)) {
      let [at, length] = [v, 0];
      for (; paths.before[at] >= 0; at = paths.before[at]) length += weights[paths.via[at]];
      expect([at, length]).toEqual([paths.source[v], truth[v]]);
    }
  }
});

it.each([
  ["uniform", (random) => random.next()],
  ["tied", (random) => random.below(5) - 2],
  ["far apart", (random) => (random.below(2) === 0 ? 1e12 : 0) + random.next()],
  ["huge", (random) => 1e150 * (random.next() - 0.5)],
])("%s keys are sorted as by comparison", (_, draw) => {
  const random = new Random(1);
  const sorter = new KeySorter(700);
  for (const count of [0, 1, 48, 49, 700]) {
    const keys = Array.from({ length: count }, () => draw(random));
    sorter.keys.set(keys);
    expect([...sorter.sort(count).subarray(0, count)]).toEqual([...keys.keys()].sort((a, b) => keys[a] - keys[b]));
  }
});
