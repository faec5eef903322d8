// Random instances of 12 to 80 nodes, under limits that few trees keep.

/** A random tree, whose `parent` has a smaller number, with further edges. Costs are random, or distances in a square. */
function connectedGraph(random, densityOf, directed = false) {
  const nodes = [...Array(12 + random.below(69)).keys()];
  const density = densityOf(nodes.length);
  const points = random.below(2) ? nodes.map(() => [random.next(), random.next()]) : null;
  const edge = (from, to) => ({
    from,
    to,
    cost: points ? Math.hypot(points[from][0] - points[to][0], points[from][1] - points[to][1]) : random.next(),
  });
  const parent = nodes.map((v) => (v > 0 ? random.below(v) : -1));
  const edges = [];
  for (const to of nodes) {
    for (let from = 0; from < to; from++) {
      if (parent[to] === from || random.next() < density) edges.push(edge(from, to));
      if (directed && random.next() < density) edges.push(edge(to, from));
    }
  }
  return { parent, size: nodes.length, graph: { model: "network", nodes, edges, directed } };
}

const between = (random, least, most) => least + (most - least) * random.next();
const sparseGraph = (random) => connectedGraph(random, (size) => between(random, 2, 10) / size);
const denseGraph = (random, directed) => connectedGraph(random, () => between(random, 0.15, 0.65), directed);
const feedersOf = ({ edges }) => edges.filter(({ from }) => from === 0).length;

function commoditiesOf(random, size, count, hopsOf) {
  return Array.from({ length: count }, () => {
    const from = random.below(size);
    const to = (from + 1 + random.below(size - 1)) % size;
    return { from, to, hops: hopsOf(from, to) };
  });
}

export const TIGHT_KINDS = {
  "Hops of a hidden tree"(random) {
    const { parent, size, graph } = sparseGraph(random);
    const hopsOf = (a, b) => (a === b ? 0 : 1 + hopsOf(parent[Math.max(a, b)], Math.min(a, b)));
    return { ...graph, commodities: commoditiesOf(random, size, 3 + random.below(size), hopsOf) };
  },
  "Two or three hops"(random) {
    const { size, graph } = denseGraph(random);
    const hops = 2 + random.below(2);
    return { ...graph, commodities: commoditiesOf(random, size, 3 + random.below(size), () => hops) };
  },
  "Hops along arcs"(random) {
    const { size, graph } = denseGraph(random, true);
    const hops = 2 + random.below(3);
    return { ...graph, commodities: commoditiesOf(random, size, 2 + random.below(size >> 2), () => hops) };
  },
  "One capacity, 2 to 32% to spare"(random) {
    const { graph } = sparseGraph(random);
    const loads = graph.nodes.slice(1).map((node) => ({ node, load: 1 + random.below(9) }));
    const share = loads.reduce((sum, { load }) => sum + load, 0) / feedersOf(graph);
    return { ...graph, root: 0, loads, capacity: Math.max(9, Math.ceil(between(random, 1.02, 1.32) * share)) };
  },
  "A capacity for each edge"(random) {
    const { size, graph } = sparseGraph(random);
    const edges = graph.edges.map((edge) => ({ ...edge, capacity: 1 + random.below(size >> (edge.from > 0 ? 2 : 1)) }));
    return { ...graph, edges, root: 0 };
  },
  "Degree or diameter"(random) {
    const { graph } = sparseGraph(random);
    return { ...graph, ...(random.below(2) ? { maxDegree: 2 + random.below(2) } : { diameter: 4 + random.below(4) }) };
  },
  "Depth, degree, capacity and hops mixed"(random) {
    const { size, graph } = denseGraph(random);
    const maxDegree = random.below(2) ? 4 + random.below(3) : undefined;
    const feeders = Math.min(feedersOf(graph), maxDegree ?? size);
    return {
      ...graph,
      root: 0,
      maxDegree,
      ...(random.below(2) && { depth: 3 + random.below(3) }),
      ...(random.below(2) && { capacity: Math.ceil((1.4 * size) / feeders) }),
      ...(random.below(2) && { commodities: commoditiesOf(random, size, 4, () => 2 + random.below(3)) }),
    };
  },
};
