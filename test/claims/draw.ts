// Small random graphs, and the kinds of costs on which rounding has made claims false.

const cents = (random) => (1 + random.below(99)) / 100;
const huge = (random) => 10 ** (6 + random.below(15));

/** Each takes a generator and returns a function that draws one cost. */
export const COST_KINDS = {
  zero: () => () => 0,
  tied: (random) => () => random.below(3),
  negative: (random) => () => cents(random) - 0.6,
  real: (random) => () => random.next(),
  "cents beside a huge cost": (random) => {
    const [large, odds] = [huge(random), 2 + random.below(8)];
    return () => (random.below(odds) === 0 ? large : cents(random));
  },
  "reals beside huge costs": (random) => () => (random.below(5) === 0 ? huge(random) : random.next()),
  "cents beside a huge gain": (random) => {
    const large = huge(random);
    return () => (random.below(6) === 0 ? -large : cents(random));
  },
  "cents on a huge offset": (random) => {
    const offset = 10 ** (6 + random.below(7));
    return () => offset + cents(random);
  },
  "fifteen orders": (random) => () => 10 ** (15 * random.next() - 5),
};

export const pick = (random, items) => items[random.below(items.length)];
export const sometimes = (random, odds, draw) => (random.below(odds) === 0 ? draw() : {});

/** Connected from node 0, with parallel edges and self-loops now and then. */
export function drawGraph(random, nodeCount, extraEdges) {
  const nodes = [...Array(nodeCount).keys()];
  const edges = nodes.slice(1).map((to) => ({ from: to - 1 - random.below(Math.min(to, 3)), to }));
  for (let i = 0; i < extraEdges; i++) edges.push({ from: pick(random, nodes), to: pick(random, nodes) });
  random.shuffle(edges);
  return { nodes, edges };
}

/** Two pieces, one connected from the first node and one from the last. */
export function drawPieces(random, nodeCount, extraEdges) {
  const split = 1 + random.below(nodeCount - 1);
  const [first, second] = [split, nodeCount - split].map(
    (count) => drawGraph(random, count, (extraEdges + 1) >> 1).edges,
  );
  const mirrored = second.map(({ from, to }) => ({ from: nodeCount - 1 - from, to: nodeCount - 1 - to }));
  const edges = [...first, ...mirrored];
  random.shuffle(edges);
  return { nodes: [...Array(nodeCount).keys()], edges };
}

/** Every list of edges that has no cycle, with direction ignored; with `size`, only those of that length. */
export function forests({ nodes, edges }, size) {
  const found = [];
  const extend = (list, component, first) => {
    if (size === undefined || list.length === size) found.push(list);
    if (list.length === size) return;
    for (let e = first; e <= edges.length - Math.max(1, (size ?? 0) - list.length); e++) {
      const [a, b] = [component[edges[e].from], component[edges[e].to]];
      if (a !== b)
        extend(
          [...list, e],
          component.map((own) => (own === a ? b : own)),
          e + 1,
        );
    }
  };
  extend([], nodes, 0);
  return found;
}

/** For each node that the forest joins to one of the roots, the edges on the way there. */
export function routesFrom({ edges, directed }, list, roots) {
  const routes = new Map(roots.map((root) => [root, []]));
  for (const [v, route] of routes) {
    for (const e of list) {
      const { from, to } = edges[e];
      const next = from === v ? to : to === v && !directed ? from : v;
      if (!routes.has(next)) routes.set(next, [...route, e]);
    }
  }
  return routes;
}

export const degreeOf = ({ edges }, list, v) => list.filter((e) => edges[e].from === v || edges[e].to === v).length;
