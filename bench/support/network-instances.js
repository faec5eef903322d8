// Instances of the network model on random points, each node joined to the root and to its nearest.
import { Random } from "@tree-admm/core";

const NEAREST = 8;
const CABLES = [
  { name: "thin", capacity: 3, factor: 1 },
  { name: "medium", capacity: 6, factor: 1.4 },
  { name: "thick", capacity: 9, factor: 1.9 },
];

function pointGraph(count, random) {
  const points = Array.from({ length: count }, () => ({ x: random.next(), y: random.next() }));
  const distance = (a, b) => Math.round(1000 * Math.hypot(points[a].x - points[b].x, points[a].y - points[b].y)) + 1;
  const nodes = [...points.keys()];
  const near = nodes.map((a) => nodes.toSorted((b, c) => distance(a, b) - distance(a, c)).slice(0, NEAREST + 1));
  const edges = nodes.flatMap((from) =>
    nodes
      .filter((to) => from < to && (from === 0 || near[from].includes(to) || near[to].includes(from)))
      .map((to) => ({ from, to, cost: distance(from, to) })),
  );
  return { model: "network", nodes, edges };
}

const loadsOf = ({ nodes }, random) => nodes.slice(1).map((node) => ({ node, load: 1 + random.below(9) }));

const KINDS = {
  capacity: (graph, random) => ({ ...graph, root: 0, loads: loadsOf(graph, random), capacity: 30 }),
  cables: (graph) => ({ ...graph, root: 0, cables: CABLES }),
  "flow cost": (graph, random) => ({
    ...graph,
    root: 0,
    loads: loadsOf(graph, random),
    edges: graph.edges.map((edge) => ({ ...edge, resistance: edge.cost / (25 * graph.nodes.length) })),
  }),
  "routing cost": (graph, random) => ({
    ...graph,
    commodities: graph.nodes.flatMap((from) =>
      [0, 1].map(() => ({ from, to: random.below(graph.nodes.length), demand: (1 + random.below(9)) / 20 })),
    ),
  }),
};

/** One instance of each kind of term for each size. */
export function networkInstances(sizes) {
  return Object.entries(KINDS).flatMap(([kind, complete]) =>
    sizes.map((size) => {
      const random = new Random(size);
      return { label: `${kind}, ${size} nodes`, instance: complete(pointGraph(size, random), random) };
    }),
  );
}

/** Turbines in skewed rows, a little out of line, with substations among them. Cables may not cross. */
export function windFarm(turbines, substations, keys, seed = 1) {
  const random = new Random(seed);
  const columns = Math.ceil(Math.sqrt(1.3 * turbines));
  const place = (node, column, row) => ({ node, x: Math.round(800 * column + 150 * row), y: Math.round(1100 * row) });
  const positions = [
    ...Array.from({ length: substations }, (_, i) =>
      place(
        `S${i + 1}`,
        Math.floor((columns * (i + 0.5)) / substations) - 0.5,
        Math.floor((turbines / columns) * (i % 2 ? 0.7 : 0.3)) + 0.5,
      ),
    ),
    ...Array.from({ length: turbines }, (_, i) =>
      place(`T${i + 1}`, (i % columns) + 0.2 * random.next(), Math.floor(i / columns) + 0.1 * random.next()),
    ),
  ];
  const edges = positions.flatMap((b, i) =>
    positions.slice(0, i).map((a) => ({ from: a.node, to: b.node, cost: Math.hypot(a.x - b.x, a.y - b.y) })),
  );
  const roots = positions.slice(0, substations).map(({ node }) => node);
  return { model: "network", edges, positions, roots, noCrossings: true, ...keys };
}
