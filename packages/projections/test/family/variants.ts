const anyId = (graph, random) => graph.ids[random.below(graph.nodeCount)];
const someIds = (graph, random, most) => [...new Set(Array.from({ length: most }, () => anyId(graph, random)))];
const byId = (graph, random, draw) => Object.fromEntries(someIds(graph, random, 4).map((id) => [id, draw()]));

const none = () => ({});
const root = (graph, random) => ({ root: anyId(graph, random) });
const firstAsRoot = (graph) => ({ root: graph.ids[0] });
const roots = (graph, random) => ({ roots: [...new Set([graph.ids[0], ...someIds(graph, random, 2)])] });
const oneCost = (_, random) => ({ openingCost: random.next() - 0.2 });
const costs = (graph, random) => ({ openingCost: byId(graph, random, () => random.below(4) / 2 - 0.5) });
const hops = (_, random) => ({ hops: 1 + random.below(3) });
const ends = (graph, random) => ({ from: anyId(graph, random), to: anyId(graph, random), hops: random.below(4) });
const degree = (_, random) => ({ maxDegree: 2 + random.below(2) });
const degrees = (graph, random) => ({ maxDegree: byId(graph, random, () => 1 + random.below(3)) });
const terminals = (graph, random) => ({ terminals: someIds(graph, random, 3) });
const prizes = (graph, random) => ({ prizes: byId(graph, random, () => random.next()) });

function fixed(graph, random) {
  const rows = Array.from({ length: graph.edgeCount }, (_, e) => e + 1);
  random.shuffle(rows);
  return { forced: rows.splice(0, random.below(3)), forbidden: rows.splice(0, random.below(3)) };
}

const UNDIRECTED = [false];
const DIRECTED = [true];
const BOTH = [false, true];

const TABLE = [
  ["binary", UNDIRECTED, none],
  ["hop-path", BOTH, ends],
  ["spanning-tree", UNDIRECTED, none],
  ["arborescence", BOTH, root],
  ["arborescence", DIRECTED, none],
  ["spanning-forest", UNDIRECTED, none],
  ["spanning-forest", UNDIRECTED, (_, random) => ({ trees: 1 + random.below(4) })],
  ["spanning-forest", UNDIRECTED, (_, random) => ({ maxTrees: 1 + random.below(4) })],
  ["multi-root-forest", UNDIRECTED, roots],
  ["multi-root-forest", UNDIRECTED, oneCost],
  ["multi-root-arborescence", DIRECTED, roots],
  ["multi-root-arborescence", DIRECTED, oneCost],
  ["multi-root-arborescence", BOTH, costs],
  ["multi-root-arborescence", BOTH, roots, costs],
  ["degree-bounded-tree", BOTH, degree],
  ["degree-bounded-tree", BOTH, degrees, roots],
  ["depth-bounded-tree", BOTH, firstAsRoot, hops],
  ["depth-bounded-tree", BOTH, roots, hops],
  ["diameter-bounded-tree", UNDIRECTED, (_, random) => ({ diameter: random.below(5) })],
  ["steiner-tree", UNDIRECTED, terminals],
  ["steiner-tree", UNDIRECTED, prizes],
  ["steiner-tree", BOTH, firstAsRoot, terminals, prizes],
  ["two-edge-connected", UNDIRECTED, none],
];

/** Every projection in each of its uses, with a way to draw options for a graph. Half of them fix some edges. */
export const variants = TABLE.flatMap(([name, directions, ...parts], row) =>
  directions.map((directed) => ({
    name,
    directed,
    title: `${name}${directed ? " on arcs" : ""} (variant ${row})`,
    options(graph, random) {
      const fixes = name !== "binary" && name !== "hop-path" && random.below(2) === 0;
      return Object.assign({}, ...[...parts, fixes ? fixed : none].map((part) => part(graph, random)));
    },
  })),
);
