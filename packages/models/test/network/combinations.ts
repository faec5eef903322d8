// Small network instances with any mix of keys.
import { Random } from "@tree-admm/core";

export const range = (count) => Array.from({ length: count }, (_, i) => i);
export const NODES = 6;

function withLoads(instance, random) {
  if (!instance.roots) instance.root = 0;
  if (random.next() < 0.7) instance.loads = range(NODES).map((node) => ({ node, load: random.below(5) / 2 }));
}

function addCommodities(instance, random, count, extra) {
  const from = () => (instance.directed && random.next() < 0.7 ? 0 : random.below(NODES));
  const added = range(count).map(() => ({ from: from(), to: random.below(NODES), ...extra() }));
  instance.commodities = [...(instance.commodities ?? []), ...added];
}

/** On a small grid, where many points lie in one line. */
function withPositions(instance, random) {
  const cells = range(12);
  random.shuffle(cells);
  instance.positions ??= range(NODES).map((node) => ({ node, x: cells[node] % 4, y: cells[node] >> 2 }));
}

function makeOptional(instance, random) {
  if (!instance.roots && (instance.directed || random.next() < 0.5)) instance.root = 0;
  for (const entry of instance.loads ?? []) if (random.next() < 0.4) entry.load = 0;
}

function addTerm(instance, name) {
  instance.terms = [...(instance.terms ?? []), { name }];
}

/** Each adds one key, or one kind of graph. They are applied in this order. */
export const FEATURES = {
  arcs(instance) {
    instance.directed = true;
    instance.edges.push(...instance.edges.slice(2, 6).map(({ from, to, cost }) => ({ from: to, to: from, cost })));
  },
  roots: (instance) => Object.assign(instance, { roots: [0, 1] }),
  hops: (instance, random) => addCommodities(instance, random, 2, () => ({ hops: 2 })),
  depth: (instance) => Object.assign(instance, { depth: 2 }, !instance.roots && { root: 0 }),
  degree: (instance, random) => Object.assign(instance, { maxDegree: 2 + random.below(2) }),
  diameter: (instance) => Object.assign(instance, { diameter: 3 }),
  capacity(instance, random) {
    withLoads(instance, random);
    instance.capacity = 2 + random.below(3);
    for (const edge of instance.edges) if (random.next() < 0.2) edge.capacity = random.below(6);
  },
  cables(instance, random) {
    withLoads(instance, random);
    const factor = random.next() < 0.5 ? 1 : 0.25;
    instance.cables = [
      { name: "thick", capacity: 4.5, factor: 3 * factor },
      { name: "thin", capacity: 1, factor },
      { name: "idle", capacity: 2, factor: 2 * factor },
      { name: "medium", capacity: 2.5, factor: 1.5 * factor },
    ];
  },
  resistance(instance, random) {
    withLoads(instance, random);
    for (const edge of instance.edges) if (random.next() < 0.9) edge.resistance = random.below(30) / 7;
  },
  demand(instance, random) {
    addCommodities(instance, random, 3, () => ({ demand: random.below(9) / 4 }));
    for (const edge of instance.edges) if (random.next() < 0.6) edge.length = random.below(12);
  },
  forced: (instance, random) => Object.assign(instance, { forced: [1 + random.below(4), 5 + random.below(3)] }),
  forbidden: (instance, random) => Object.assign(instance, { forbidden: [8 + random.below(2), 10] }),
  within(instance) {
    instance.within = [
      { name: "hop-path", from: 0, to: 4, hops: 2 },
      { name: "degree-bounded-tree", maxDegree: 3 },
    ];
    if (instance.roots) instance.within[1].roots = instance.roots;
  },
  terms: (instance, random) => addTerm(instance, random.next() < 0.5 ? "leaves" : "rebate"),
  rows: (instance) => addTerm(instance, "balance"),
  separated: (instance) => addTerm(instance, "relay"),
  conflicts(instance, random) {
    instance.conflicts = range(4).map(() => [1 + random.below(5), 6 + random.below(6)]);
  },
  degrees(instance, random) {
    instance.degrees = [
      { node: 0, max: 1 + random.below(4) },
      { node: 2, max: 1 },
    ];
  },
  strings(instance, random) {
    if (!instance.roots) instance.root = 0;
    Object.assign(instance, { strings: true, maxFeeders: 1 + random.below(4) });
  },
  crossings(instance, random) {
    withPositions(instance, random);
    instance.noCrossings = true;
  },
  clearance(instance, random) {
    withPositions(instance, random);
    instance.clearance = 0.4;
  },
  losses(instance, random) {
    if (!instance.cables) FEATURES.cables(instance, random);
    for (const cable of instance.cables) cable.resistance = random.below(8) / 16;
  },
  distance(instance, random) {
    if (!instance.roots) instance.root = 0;
    instance.maxDistance = 10 + random.below(8);
    for (const edge of instance.edges) if (random.next() < 0.8) edge.length = random.below(12);
  },
  fixedCost(instance, random) {
    for (const edge of instance.edges) if (random.next() < 0.6) edge.fixedCost = random.below(15);
  },
  supplies(instance, random) {
    delete instance.root;
    instance.roots = [0, 1];
    instance.supplies = [
      { node: 1, capacity: 1 + random.below(3), cost: random.below(20) },
      random.next() < 0.5 ? { node: 0, cost: random.below(20) } : { node: 0, capacity: 1 + random.below(4) },
    ];
  },
  terminals(instance, random) {
    makeOptional(instance, random);
    instance.terminals = [2 + random.below(4), 2 + random.below(4)];
  },
  prizes(instance, random) {
    makeOptional(instance, random);
    instance.prizes = range(NODES).flatMap((node) => (random.next() < 0.6 ? { node, prize: random.below(30) } : []));
    if (instance.prizes.length === 0) instance.prizes.push({ node: 3, prize: 0 });
  },
  budget: (instance, random) => Object.assign(instance, { budget: 10 + random.below(70) }),
};

const leafCount = ({ degree }) => degree.filter((count) => count === 1).length;

/** Limits and costs that no part of the solver has heard of, in each form that a term can take. */
export const TERM_PLUGINS = [
  {
    name: "balance",
    description: "Rows with both signs and both sides",
    prepare: () => ({
      rows: [
        { edges: [0, 5, 7], coefficients: [2.5, 1, -1.5], upper: 2 },
        { edges: [2, 3, 8, 10], lower: 1, upper: 2 },
      ],
    }),
  },
  {
    name: "relay",
    description: "No node has both an edge of the first three rows and one of the last four",
    prepare: ({ tail, head }) => ({
      separate({ edges }) {
        const meet = (a, b) => [tail[a], head[a]].some((v) => v === tail[b] || v === head[b]);
        const pairs = [...edges].flatMap((a) => [...edges].map((b) => [a, b]));
        return pairs.filter(([a, b]) => a < 3 && b > 6 && meet(a, b)).map((pair) => ({ edges: pair, upper: 1 }));
      },
    }),
  },
  {
    name: "leaves",
    description: "Each leaf costs 4, and node 5 must be one",
    prepare: () => ({
      leastObjective: 4,
      evaluate: (tree) => ({ objective: 4 * Math.max(1, leafCount(tree)), violation: Math.abs(tree.degree[5] - 1) }),
    }),
  },
  {
    name: "rebate",
    description: "Each leaf earns 9",
    prepare: () => ({ evaluate: (tree) => ({ objective: -9 * leafCount(tree) }) }),
  },
];

export function drawInstance(features, seed) {
  const random = new Random(seed);
  const spanning = range(NODES - 1).map((v) => ({ from: random.below(v + 1), to: v + 1 }));
  const further = range(6).map((i) => ({ from: i < 2 ? 0 : random.below(NODES), to: 1 + random.below(NODES - 1) }));
  const edges = [...spanning, ...further].map((ends) => ({ ...ends, cost: random.below(20) }));
  const instance = { model: "network", nodes: range(NODES), edges };
  for (const [name, add] of Object.entries(FEATURES)) if (features.includes(name)) add(instance, random);
  return instance;
}
