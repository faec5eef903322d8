import { compareEvaluations, EdgeList, Random, runToEnd } from "@tree-admm/core";
import { expect, test } from "vitest";
import { ComponentPool } from "../../src/network/capacity/component-pool.js";
import { ComponentSearch } from "../../src/network/capacity/component-search.js";
import { esauWilliams } from "../../src/network/capacity/esau-williams.js";
import { SetPartitioning } from "../../src/network/capacity/set-partitioning.js";
import { Lookups } from "../../src/network/graph/lookups.js";
import { minimumTree } from "../../src/network/graph/trees.js";
import { compileNetwork } from "../../src/network/problem.js";
import { NetworkEvaluator } from "../../src/network/result/evaluator.js";

const range = (count) => Array.from({ length: count }, (_, i) => i);

/** A complete graph with random costs, dearer at the root 0. */
function tightProblem(count, seed, keys = {}) {
  const random = new Random(seed);
  const edges = range(count).flatMap((to) =>
    range(to).map((from) => ({ from, to, cost: 1 + random.below(50) + (from ? 0 : 40) })),
  );
  const loads = range(count).map((node) => ({ node, load: 1 + random.below(9) }));
  return compileNetwork(
    { model: "network", nodes: range(count), root: 0, edges, loads, capacity: 15, ...keys },
    {},
    "network",
  );
}

/** The cheapest way to divide all of `count` items into sets, each given by its bits. */
function cheapestPartition(count, costOf) {
  const best = [0];
  for (let all = 1; all < 2 ** count; all++) {
    best[all] = Infinity;
    for (let part = all; part > 0; part = (part - 1) & all)
      best[all] = Math.min(best[all], costOf[part] + best[all ^ part]);
  }
  return best.at(-1);
}

function optimumOf({ graph, costs, loads }) {
  const count = graph.nodeCount - 1;
  const between = (a, b) => costs[(Math.max(a, b) * (Math.max(a, b) - 1)) / 2 + Math.min(a, b)];
  const costOf = range(2 ** count).map((bits) => {
    let waiting = range(count).flatMap((i) => ((bits >> i) & 1 ? i + 1 : []));
    if (waiting.reduce((sum, v) => sum + loads[v], 0) > 15) return Infinity;
    let cost = 0;
    for (const joined = [0]; waiting.length > 0; waiting = waiting.filter((v) => !joined.includes(v))) {
      const reach = waiting.map((v) => Math.min(...joined.map((u) => between(u, v))));
      cost += Math.min(...reach);
      joined.push(waiting[reach.indexOf(Math.min(...reach))]);
    }
    return cost;
  });
  return cheapestPartition(count, costOf);
}

function improved(problem, steps) {
  const evaluator = new NetworkEvaluator(problem);
  const tree = runToEnd(
    esauWilliams({ problem, lookups: new Lookups(problem), minimumTree: minimumTree(problem) }, problem.loads),
  );
  const first = { ...evaluator.evaluate(tree) };
  const best = { ...first, tree, feasible: first.violation === 0 };
  const offered = [];
  const offer = (found) => offered[offered.push({ ...evaluator.evaluate(found) }) - 1];
  runToEnd(
    ComponentSearch.for(problem, { offer, best, random: new Random(1) }, new Lookups(problem)).improve(tree, steps),
  );
  return { first, last: offered.toSorted(compareEvaluations)[0], offered: offered.slice(2) };
}

test("from the savings rule's feasible tree, the partition search reaches the optimum of a dynamic program", () => {
  let gains = 0;
  for (let seed = 0; seed < 6; seed++) {
    const problem = tightProblem(12, seed);
    const { first, last } = improved(problem, 1e6);
    expect(first.violation).toBe(0);
    expect(last).toEqual({ objective: optimumOf(problem), violation: 0 });
    if (last.objective < first.objective) gains++;
  }
  expect(gains).toBeGreaterThan(0);
});

test.each([
  ["region by region", 260, {}],
  ["with forced edges", 30, { forced: [3, 10], loads: undefined, capacity: 5 }],
  ["with several roots", 30, { root: undefined, roots: [0, 1] }],
  [
    "with cables and a depth",
    30,
    {
      hops: 3,
      cables: [
        { capacity: 6, factor: 1 },
        { capacity: 15, factor: 2 },
      ],
    },
  ],
])("it offers only trees within the limits, and improves: %s", (_, count, keys) => {
  const { first, last, offered } = improved(tightProblem(count, 1, keys), 2e4 * count);
  expect(offered.filter(({ violation }) => violation > 0)).toEqual([]);
  expect(last.violation).toBe(0);
  expect(first.violation > 0 || last.objective < first.objective).toBe(true);
});

test("set partitioning finds the cheapest partition in a pool", () => {
  for (let seed = 0; seed < 10; seed++) {
    const random = new Random(seed);
    const pool = new ComponentPool();
    const costOf = new Array(2 ** 10).fill(Infinity);
    for (const bits of [
      ...range(10).map((v) => 1 << v),
      ...range(60).map(() => random.below(1024) & random.below(1024)),
    ]) {
      const members = range(10).filter((v) => (bits >> v) & 1);
      if (bits === 0 || costOf[bits] < Infinity) continue;
      costOf[bits] = 10 + 3 * members.length + random.below(10);
      pool.add(bits << 2, costOf[bits], members, 0, members.length);
    }
    const partitioning = new SetPartitioning(pool, 10, 1000);
    runToEnd(partitioning.search(5, 1e7));
    expect(partitioning.cost).toBe(cheapestPartition(10, costOf));
    expect(EdgeList.of(partitioning.best.flatMap((component) => [...pool.nodesOf(component)])).sorted()).toEqual(
      Int32Array.from(range(10)),
    );
  }
});
