// The Steiner model, restated from its definition.
import { drawGraph, forests, pick, routesFrom, sometimes } from "./draw.js";
import { exact, total } from "./exact.js";

export function drawSteiner(random, cost, graphOf = drawGraph) {
  const amount = () => Math.abs(cost());
  const isSmall = random.below(2) === 0 || graphOf !== drawGraph;
  const { nodes, edges, wanted } = isSmall ? drawSmall(random, graphOf) : drawSetCover(random);
  const kind = random.below(3);
  const terminals = wanted.filter((_, i) => kind === 0 || (kind === 1 && i % 2 === 0));
  const prizes = wanted.filter((v) => !terminals.includes(v)).map((node) => ({ node, prize: 2 * amount() }));
  const instance = {
    model: "steiner",
    nodes,
    edges: edges.map((edge) => ({ ...edge, cost: amount() })),
    terminals,
    prizes,
    ...sometimes(random, 4, () => ({ forced: [1, edges.length - 1].slice(random.below(2)) })),
    ...sometimes(random, 5, () => ({ forbidden: [edges.length] })),
  };
  const { forced = [], forbidden = [] } = instance;
  const richest = prizes.toSorted((a, b) => b.prize - a.prize)[0]?.node;
  const costs = instance.edges.map((edge) => exact(edge.cost));
  const evaluate = (list) => {
    if (forced.some((row) => !list.includes(row - 1)) || forbidden.some((row) => list.includes(row - 1))) return null;
    const reached = routesFrom(instance, list, [list.length > 0 ? edges[list[0]].from : (terminals[0] ?? richest)]);
    if (reached.size !== list.length + 1 || !terminals.every((v) => reached.has(v))) return null;
    const forgone = prizes.filter(({ node }) => !reached.has(node)).map(({ prize }) => exact(prize));
    return total([...list.map((e) => costs[e]), ...forgone]);
  };
  return { instance, sets: isSmall ? forests(instance) : minimumTrees(instance), evaluate, proofOdds: 30 };
}

function drawSmall(random, graphOf) {
  const { nodes, edges } = graphOf(random, 4 + random.below(5), 1 + random.below(5));
  return { nodes, edges, wanted: nodes.filter((v) => v === 1 || random.below(2) === 0) };
}

/** Wanted nodes that are joined only through others, which leaves the reductions little to remove. */
function drawSetCover(random) {
  const nodes = [...Array(10).keys()];
  const [others, wanted] = [nodes.slice(0, 5), nodes.slice(5)];
  const edges = nodes.flatMap((to) => [0, 1, 2].map(() => ({ from: pick(random, others), to })));
  return { nodes, edges: edges.filter(({ from, to }) => from !== to), wanted };
}

/** Kruskal's tree on each set of nodes. An optimal tree is a minimum one on its own nodes. */
function minimumTrees({ nodes, edges, terminals, forced = [], forbidden = [] }) {
  const rank = (e) => (forced.includes(e + 1) ? -1 : edges[e].cost);
  const order = [...edges.keys()].filter((e) => !forbidden.includes(e + 1)).sort((a, b) => rank(a) - rank(b));
  const trees = [];
  for (let bits = 1; bits < 2 ** nodes.length; bits++) {
    const has = (v) => (bits >> v) & 1;
    if (!terminals.every(has)) continue;
    const above = [...nodes];
    const top = (v) => (above[v] === v ? v : top(above[v]));
    const tree = order.filter((e) => {
      const { from, to } = edges[e];
      if (!has(from) || !has(to) || top(from) === top(to)) return false;
      above[top(from)] = top(to);
      return true;
    });
    if (tree.length === nodes.filter(has).length - 1) trees.push(tree);
  }
  return trees;
}
