// Problems that a user states by `evaluate` alone, on random graphs.
import { Random } from "@tree-admm/core";

/** A planted random tree, and further edges between distinct pairs. */
function randomGraph(nodeCount, edgeCount, cost, random) {
  const pairs = new Map();
  const add = (from, to, planted) => {
    const key = Math.min(from, to) * nodeCount + Math.max(from, to);
    if (from !== to && !pairs.has(key)) pairs.set(key, { from, to, planted });
  };
  for (let v = 1; v < nodeCount; v++) add(v, random.below(v), true);
  while (pairs.size < edgeCount) add(random.below(nodeCount), random.below(nodeCount), false);
  const edges = [...pairs.values()];
  random.shuffle(edges);
  return { edges: edges.map(({ from, to }) => ({ from, to, cost: cost() })), planted: edges.map((e) => e.planted) };
}

function busyNodes(nodeCount, edgeCount, most) {
  const evaluate = ({ degree }) => {
    let objective = 0;
    for (let v = 0; v < degree.length; v++) if (degree[v] > most) objective++;
    return { objective };
  };
  return (random) => ({ ...randomGraph(nodeCount, edgeCount, () => 0, random), term: { leastObjective: 0, evaluate } });
}

function pairCosts(random) {
  const size = 435;
  const price = new Float64Array(size * size);
  for (let e = 0; e < size; e++)
    for (let f = 0; f < e; f++) price[e * size + f] = price[f * size + e] = 1 + random.below(100);
  const evaluate = ({ edges }) => {
    let objective = 0;
    for (let i = 0; i < edges.length; i++) for (let j = 0; j < i; j++) objective += price[edges[i] * size + edges[j]];
    return { objective };
  };
  return { ...randomGraph(30, size, () => 1 + random.below(10), random), term: { leastObjective: 0, evaluate } };
}

/** The planted tree has no conflict. */
function conflicts(random) {
  const { edges, planted } = randomGraph(80, 360, () => 1 + random.below(200), random);
  const rivals = edges.map(() => []);
  for (let count = 0; count < 1800; ) {
    const [e, f] = [random.below(edges.length), random.below(edges.length)];
    if (e === f || (planted[e] && planted[f])) continue;
    rivals[e].push(f);
    rivals[f].push(e);
    count++;
  }
  const held = new Uint8Array(edges.length);
  const evaluate = (tree) => {
    let violation = 0;
    held.fill(0);
    for (const e of tree.edges) {
      for (const rival of rivals[e]) violation += held[rival];
      held[e] = 1;
    }
    return { violation };
  };
  return { edges, term: { onlyLimits: true, evaluate } };
}

function labels(random) {
  const { edges } = randomGraph(100, 1000, () => 0, random);
  const label = Uint8Array.from(edges, () => random.below(100));
  const used = new Uint8Array(100);
  const evaluate = (tree) => {
    let objective = 0;
    used.fill(0);
    for (const e of tree.edges) if (used[label[e]]++ === 0) objective++;
    return { objective };
  };
  return { edges, term: { leastObjective: 0, evaluate } };
}

const KINDS = {
  "A cost for each pair of edges, 30 nodes": pairCosts,
  "1,800 conflicts, 80 nodes": conflicts,
  "Fewest branch nodes, 400 nodes": busyNodes(400, 560, 2),
  "Most leaves, 200 nodes": busyNodes(200, 1200, 1),
  "Fewest of 100 labels, 100 nodes": labels,
};

/** For each kind, its label and a function from a seed to the edges and the term. */
export const ownTermKinds = Object.entries(KINDS).map(([label, build]) => [label, (seed) => build(new Random(seed))]);
