import { EdgeList, type Graph, type Random, type TermContext } from "@tree-admm/core";

export interface Shape {
  readonly directed: boolean;
  readonly rootCount: number;
}

/** A small random graph, with parallel edges and self-loops, and a tree in it. Some trees are deep, and some bushy. */
export function sampleGraph(
  { directed, rootCount }: Shape,
  random: Random,
): { graph: Graph; roots: number[]; tree: EdgeList } {
  const trees = Math.max(1, rootCount);
  const nodeCount = trees + 1 + random.below(12);
  const nodes = Array.from({ length: nodeCount }, (_, v) => v);
  random.shuffle(nodes);
  const reach = 1 + random.below(nodeCount);
  const ends = nodes.slice(trees).map((v, i) => {
    const parent = nodes[i + trees - 1 - random.below(Math.min(reach, i + trees))];
    return directed || random.below(2) === 0 ? [parent, v] : [v, parent];
  });
  const tree = EdgeList.of(ends.map((_, e) => e));
  for (let i = 0; i < 4 * nodeCount; i++) ends.push([random.below(nodeCount), random.below(nodeCount)]);
  const [tail, head] = [0, 1].map((end) => Int32Array.from(ends, (pair) => pair[end]));
  return { graph: { nodeCount, edgeCount: ends.length, tail, head, directed }, roots: nodes.slice(0, rootCount), tree };
}

export function sampleContext({ nodeCount, tail, head }: Graph, roots: readonly number[], random: Random): TermContext {
  const costs = Float64Array.from(tail, () => 1 + random.below(20));
  const loads = Float64Array.from({ length: nodeCount }, (_, v) => (roots.includes(v) ? 0 : random.below(4)));
  return {
    costs,
    edges: Array.from(costs, (cost, e) => ({ from: tail[e], to: head[e], cost })),
    roots,
    loads: roots.length > 0 ? loads : null,
    positions: Array.from(loads, () => ({ x: 100 * random.next(), y: 100 * random.next() })),
  };
}
