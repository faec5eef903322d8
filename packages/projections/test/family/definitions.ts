// Each set, stated as plainly as possible and with no code of the package. Options are in users' terms.

const nodesOf = (graph) => Array.from({ length: graph.nodeCount }, (_, v) => v);
const numberOf = (graph, id) => graph.ids.indexOf(id);
const rootsOf = (graph, { root, roots }) => (roots ?? (root ? [root] : [])).map((id) => numberOf(graph, id));
const valueAt = (graph, values, v, others) =>
  typeof values === "number" ? values : (values?.[graph.ids[v]] ?? others);
const total = (values) => values.reduce((sum, value) => sum + value, 0);

const pairsOf = (graph, point) => Array.from(graph.tail, (tail, e) => [tail, graph.head[e]]).filter((_, e) => point[e]);

/** Hops from the sources along the pairs, +∞ where there is no way. */
function hopsFrom(graph, pairs, sources, directed = graph.directed) {
  const hops = nodesOf(graph).map((v) => (sources.includes(v) ? 0 : Infinity));
  for (const _ of hops) {
    for (const [a, b] of pairs) {
      hops[b] = Math.min(hops[b], hops[a] + 1);
      if (!directed) hops[a] = Math.min(hops[a], hops[b] + 1);
    }
  }
  return hops;
}

function pieces(graph, pairs) {
  const around = (v) => hopsFrom(graph, pairs, [v], false).flatMap((hops, u) => (hops < Infinity ? [u] : []));
  return nodesOf(graph)
    .map(around)
    .filter((piece, v) => piece[0] === v);
}

/** One tree for each root, or a single tree from any root. */
function spans(graph, pairs, roots, hops = graph.nodeCount) {
  if (roots.length === 0) return nodesOf(graph).some((root) => spans(graph, pairs, [root], hops));
  return pairs.length === graph.nodeCount - roots.length && Math.max(...hopsFrom(graph, pairs, roots)) <= hops;
}

/** The cheapest way to open further roots so that the pairs span; +∞ if there is none. */
function openingCost(graph, pairs, options) {
  const given = rootsOf(graph, options);
  const cost = (v) => (given.includes(v) ? 0 : valueAt(graph, options.openingCost, v, Infinity));
  if (pieces(graph, pairs).length !== graph.nodeCount - pairs.length) return Infinity;
  const cheapest = (piece) => {
    const reaches = (v) => hopsFrom(graph, pairs, [v]).filter(Number.isFinite).length === piece.length;
    const inside = piece.filter((v) => given.includes(v));
    return inside.length > 1 ? Infinity : Math.min(...(inside.length ? inside : piece).filter(reaches).map(cost));
  };
  return total(pieces(graph, pairs).map(cheapest));
}

/** The prizes that the best tree with these pairs leaves out; +∞ if they form no Steiner tree. */
function prizesLeft(graph, pairs, options) {
  const roots = rootsOf(graph, options);
  const required = [...roots, ...(options.terminals ?? []).map((id) => numberOf(graph, id))];
  const left = (root) => {
    const hops = hopsFrom(graph, pairs, [root]);
    const out = nodesOf(graph).filter((v) => hops[v] === Infinity);
    const isTree = graph.nodeCount - out.length === pairs.length + 1 && !required.some((v) => out.includes(v));
    return isTree ? total(out.map((v) => valueAt(graph, options.prizes, v, 0))) : Infinity;
  };
  return Math.min(...(roots.length ? roots : nodesOf(graph)).map(left));
}

const only = (holds) => (graph, pairs, options) => (holds(graph, pairs, options) ? 0 : Infinity);

const NODE_COSTS = {
  binary: () => 0,
  "spanning-tree": only((graph, pairs) => spans(graph, pairs, [0])),
  arborescence: only((graph, pairs, options) => spans(graph, pairs, rootsOf(graph, options))),
  "hop-path": only(
    (graph, pairs, { from, to, hops }) => hopsFrom(graph, pairs, [numberOf(graph, from)])[numberOf(graph, to)] <= hops,
  ),
  "spanning-forest": only((graph, pairs, { trees, maxTrees = Infinity }) => {
    const count = pieces(graph, pairs).length;
    return count === graph.nodeCount - pairs.length && count === (trees ?? count) && count <= maxTrees;
  }),
  "multi-root-forest": openingCost,
  "multi-root-arborescence": openingCost,
  "degree-bounded-tree": only((graph, pairs, options) => {
    const fits = (v) =>
      pairs.flat().filter((end) => end === v).length <= valueAt(graph, options.maxDegree, v, Infinity);
    return spans(graph, pairs, rootsOf(graph, options)) && nodesOf(graph).every(fits);
  }),
  "depth-bounded-tree": only((graph, pairs, options) => spans(graph, pairs, rootsOf(graph, options), options.hops)),
  "diameter-bounded-tree": only((graph, pairs, { diameter }) =>
    nodesOf(graph).every((v) => spans(graph, pairs, [v], diameter)),
  ),
  "steiner-tree": prizesLeft,
  "two-edge-connected": only(
    (graph, pairs) =>
      pairs.every(([a, b]) => a !== b) &&
      [pairs, ...pairs.map((_, i) => pairs.toSpliced(i, 1))].every(
        (rest) => Math.max(...hopsFrom(graph, rest, [0])) < Infinity,
      ),
  ),
};

/** The part of the objective that the edges do not carry, or +∞ for a point outside the set. */
export function nodeCost(name, point, graph, options) {
  const { forced = [], forbidden = [] } = options;
  if (forced.some((row) => !point[row - 1]) || forbidden.some((row) => point[row - 1])) return Infinity;
  return NODE_COSTS[name](graph, pairsOf(graph, point), options);
}
