import { adjacency, createGraph, EdgeList, Random, RootedTree, runToEnd } from "@tree-admm/core";
import { anneal, CalibratedAnnealing, CandidateEdges, EdgeFinder, ExchangeSearch } from "@tree-admm/local-search";
import { describe, expect, test } from "vitest";
import { calibrate, sampleExchanges } from "../src/calibration.js";
import { plateauMoves } from "../src/moves/plateau.js";
import { randomExchange } from "../src/moves/single-exchange.js";
import { sampleGraph } from "../src/testing/samples.js";

const SHAPES = [false, true].flatMap((directed) => [0, 1, 2].map((rootCount) => ({ directed, rootCount })));

test.each(SHAPES)(
  "a term sees a whole tree, whatever it reads or spoils (directed: $directed, roots: $rootCount)",
  (shape) => {
    const random = new Random(1);
    let seen = 0;
    for (let trial = 0; trial < 12; trial++) {
      const { graph, roots, tree } = sampleGraph(shape, random);
      const truth = new RootedTree(graph, roots);
      let last = {};
      const evaluate = (given) => {
        const keys = ["parent", "parentEdge", "depth", "degree", "order", "edges"];
        random.shuffle(keys);
        last = Object.fromEntries(keys.map((key) => [key, [...given[key]]]));
        expect(truth.assign(EdgeList.of(last.edges))).toBe(true);
        for (const key of ["parent", "parentEdge", "depth", "degree"]) expect(last[key]).toEqual([...truth[key]]);
        const { order, edges, parent, parentEdge } = last;
        expect(edges).toEqual(order.slice(given.rootCount).map((v) => parentEdge[v]));
        expect(order.every((v, i) => order.indexOf(parent[v]) < i)).toBe(true);
        expect([given instanceof RootedTree, given.height, { ...given }.depth]).toEqual([
          true,
          truth.height,
          truth.depth,
        ]);
        for (const key of keys) given[key].fill(0);
        seen++;
        return { objective: random.next(), violation: 0 };
      };
      const search = new ExchangeSearch(
        { graph, costs: new Float64Array(graph.edgeCount), roots, terms: [{ evaluate }] },
        random,
      );
      search.load(tree);
      for (let step = 0; step < 40; step++) {
        if (search.tryEdge(random.below(graph.edgeCount), 0.5))
          expect(Int32Array.from(last.edges).sort()).toEqual(search.tree.edges.sorted());
      }
    }
    expect(seen).toBeGreaterThan(80);
  },
);

/** A path, which is the first tree, and further edges at random. */
function pathAndChords(nodeCount, chords, random) {
  const path = Array.from({ length: nodeCount - 1 }, (_, v) => ({ from: v, to: v + 1 }));
  const more = Array.from({ length: chords }, () => ({ from: random.below(nodeCount), to: random.below(nodeCount) }));
  return { graph: createGraph({ edges: [...path, ...more] }), start: EdgeList.of([...path.keys()]) };
}

const innerNodes = (scale = 1) => ({
  evaluate: ({ degree }) => ({
    objective: degree.reduce((sum, edges) => sum + (edges > 1 ? scale : 0), 0),
    violation: 0,
  }),
});

describe("calibration", () => {
  const { graph, start } = pathAndChords(30, 120, new Random(2));
  const edges = Int32Array.from(graph.tail.keys());
  const scales = (costs, term) => {
    const sample = runToEnd(
      sampleExchanges({ graph, costs, terms: [term] }, start, { edges, steps: 1e6, random: new Random(3) }),
    );
    return calibrate(sample, [0], graph.nodeCount);
  };
  const free = new Float64Array(graph.edgeCount);

  test("takes the temperature from the term where all costs are 0", () => {
    const hubs = (scale) => ({
      evaluate: ({ degree }) => ({ objective: scale * degree.filter((d) => d > 2).length, violation: 0 }),
    });
    const [small, large] = [1e-6, 1e6].map((scale) => scales(free, hubs(scale)));
    expect(large.melting / small.melting / 1e12).toBeCloseTo(1, 1);
    expect(large.melting).toBeGreaterThan(0.1e6);
    expect(large.melting).toBeLessThan(0.5e6);
    expect(large.isFlat).toBe(true);
  });

  test("prices a violation at what breaking the limit can gain", () => {
    // Every chord saves up to 7, and none is allowed.
    const random = new Random(4);
    const costs = free.map((_, e) => (e < start.length ? 6.9 : 0) + 0.1 * random.next());
    const evaluate = (tree) => ({ objective: 0, violation: 2 * tree.edges.filter((e) => e >= start.length).length });
    const { weights, isFlat } = scales(costs, { evaluate });
    expect(weights[0]).toBeCloseTo(3.5, 1);
    expect(isFlat).toBe(false);
  });
});

test("on a plateau, the moves made for it beat random exchanges", () => {
  const totals = [
    (search) => [[randomExchange(search), 1]],
    (search) => plateauMoves(search, adjacency(search.graph, "both")),
  ].map((movesOf) => {
    let total = 0;
    for (let seed = 0; seed < 3; seed++) {
      const random = new Random(seed);
      const { graph, start } = pathAndChords(80, 500, random);
      const search = new ExchangeSearch(
        { graph, costs: new Float64Array(graph.edgeCount), terms: [innerNodes()] },
        random,
      );
      search.load(start);
      runToEnd(anneal(search, { moves: movesOf(search), steps: 2e6, cooling: () => 0.1 }));
      total += search.best.objective;
    }
    return total;
  });
  expect(totals[1]).toBeLessThan(0.9 * totals[0]);
});

test.each([1e-6, 1e6])("calibrated runs find the two planted hubs of a flat objective at the scale %d", (scale) => {
  const random = new Random(5);
  const { graph: chords, start } = pathAndChords(30, 60, random);
  const spokes = Array.from({ length: 29 }, (_, v) => ({ from: v + 1, to: v < 15 ? 0 : 1 }));
  const graph = createGraph({
    edges: [...Array.from(chords.tail, (from, e) => ({ from, to: chords.head[e] })), ...spokes],
  });
  const costs = new Float64Array(graph.edgeCount);
  const [candidates, finder] = [CandidateEdges, EdgeFinder].map((lookup) => runToEnd(lookup.build(graph, costs)));
  const annealing = new CalibratedAnnealing(candidates, finder, random);
  const term = innerNodes(scale);
  const best = EdgeList.of(start.sorted());
  for (let run = 0; run < 3; run++) {
    runToEnd(
      annealing.run({ graph, costs, terms: [term] }, { start: best, steps: 1e6, offer: (tree) => best.assign(tree) }),
    );
  }
  const rooted = new RootedTree(graph);
  rooted.assign(best);
  expect(term.evaluate(rooted).objective / scale).toBeCloseTo(2);
});
