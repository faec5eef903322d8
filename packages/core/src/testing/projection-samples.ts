import { createGraph, type Graph } from "../graph/graph.js";
import type { Random } from "../random.js";

/** Few enough for all 2ᵐ points to be listed. */
const MOST_EDGES = 10;
const MOST_NODES = 6;

/** A small graph, often connected, with parallel edges and self-loops. Its ids are "v1", "v2" and so on. */
export function sampleGraph(random: Random, directed: boolean, nodeCount = 2 + random.below(MOST_NODES - 1)): Graph {
  const nodes = Array.from({ length: nodeCount }, (_, v) => `v${v + 1}`);
  const edges = nodes.slice(1).map((to, v) => ({ from: nodes[random.below(v + 1)], to }));
  if (random.below(8) === 0) edges.pop();
  for (let extra = random.below(MOST_EDGES - edges.length + 1); extra > 0; extra--) {
    edges.push({ from: nodes[random.below(nodeCount)], to: nodes[random.below(nodeCount)] });
  }
  random.shuffle(edges);
  return createGraph({ nodes, edges, directed });
}

const KINDS_OF_WEIGHT: readonly ((random: Random) => number)[] = [
  (random) => random.next(),
  (random) => random.next() - 0.5,
  (random) => -random.next(),
  (random) => random.below(3) - 1,
  () => 0,
  (random) => (random.next() - 0.3) * 1e-12,
  (random) => (random.next() - 0.3) * 1e12,
  (random) => (random.below(4) === 0 ? 1e15 : random.below(100) / 100),
  (random) => 10 ** (15 * random.next() - 5),
];

/** One vector of each kind: positive, mixed, negative, tied, zero, tiny, huge, cents beside 1e15, and of all sizes. */
export function sampleWeights(random: Random, size: number): Float64Array[] {
  return KINDS_OF_WEIGHT.map((draw) => Float64Array.from({ length: size }, () => draw(random)));
}

export function allPoints(size: number): Uint8Array[] {
  return Array.from({ length: 2 ** size }, (_, bits) => new Uint8Array(size).map((_, i) => (bits >> i) & 1));
}
