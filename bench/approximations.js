import { createGraph, InfeasibleError, Random } from "@tree-admm/core";
import { projectionPlugins } from "@tree-admm/projections";
import { mean, printTable } from "./table.js";

const NODES = 9;
const EDGES = 17;
const WEIGHTS_PER_GRAPH = 25;

const prizes = (random) => Object.fromEntries(Array.from({ length: NODES }, (_, v) => [v, 0.5 * random.next()]));

/** Title, projection, options, whether the graph is directed, and whether every member has n − 1 edges. */
const SETS = [
  ["degree ≤ 2", "degree-bounded-tree", () => ({ maxDegree: 2 }), false, true],
  ["degree ≤ 3", "degree-bounded-tree", () => ({ maxDegree: 3 }), false, true],
  ["degree ≤ 3, arcs", "degree-bounded-tree", () => ({ maxDegree: 3, root: 0 }), true, true],
  ["depth ≤ 2", "depth-bounded-tree", () => ({ root: 0, hops: 2 }), false, true],
  ["depth ≤ 3", "depth-bounded-tree", () => ({ root: 0, hops: 3 }), false, true],
  ["depth ≤ 3, two edges forced", "depth-bounded-tree", () => ({ root: 0, hops: 3, forced: [8, 12] }), false, true],
  ["diameter ≤ 4", "diameter-bounded-tree", () => ({ diameter: 4 }), false, true],
  ["diameter ≤ 5", "diameter-bounded-tree", () => ({ diameter: 5 }), false, true],
  ["4 terminals", "steiner-tree", () => ({ terminals: [2, 4, 6, 8] }), false, false],
  ["4 terminals, arcs", "steiner-tree", () => ({ root: 0, terminals: [4, 6, 8] }), true, false],
  ["prizes", "steiner-tree", (random) => ({ prizes: prizes(random) }), false, false],
  ["", "two-edge-connected", () => ({}), false, false],
];

/** A random tree from node 0, and further distinct edges. */
function randomGraph(random, directed) {
  const edges = new Map();
  const add = (from, to) => edges.set([from, to].sort().join(), { from, to });
  for (let v = 1; v < NODES; v++) add(random.below(v), v);
  while (edges.size < EDGES) {
    const [from, to] = [random.below(NODES), random.below(NODES)];
    if (from !== to && !edges.has([from, to].sort().join())) add(from, to);
  }
  return createGraph({ nodes: [...Array(NODES).keys()], edges: [...edges.values()], directed });
}

function membersOf(projection, spanning) {
  const members = [];
  const point = new Uint8Array(EDGES);
  for (let bits = 0; bits < 2 ** EDGES; bits++) {
    let count = 0;
    for (let e = 0; e < EDGES; e++) {
      point[e] = (bits >> e) & 1;
      count += point[e];
    }
    if (spanning && count !== NODES - 1) continue;
    if (projection.contains(point)) members.push({ point: point.slice(), extra: projection.nodeCost?.(point) ?? 0 });
  }
  return members;
}

function objective({ point, extra }, weights) {
  let total = extra;
  for (let e = 0; e < EDGES; e++) total += point[e] * weights[e];
  return total;
}

/** The answer's distance above the optimum for each weight vector, in percent; null where it found no member. */
function gapsOn(projection, members, random) {
  return Array.from({ length: WEIGHTS_PER_GRAPH }, () => {
    const weights = Float64Array.from({ length: EDGES }, () => random.next());
    const point = new Uint8Array(EDGES);
    if (!projection.project(weights, point)) return null;
    const least = members.reduce((best, member) => Math.min(best, objective(member, weights)), Infinity);
    return 100 * (objective({ point, extra: projection.nodeCost?.(point) ?? 0 }, weights) / least - 1);
  });
}

function measure([title, name, options, directed, spanning], graphs) {
  const plugin = projectionPlugins.find((candidate) => candidate.name === name);
  const gaps = [];
  for (let seed = 1; gaps.length < graphs * WEIGHTS_PER_GRAPH; seed++) {
    const random = new Random(seed);
    try {
      const projection = plugin.prepare(randomGraph(random, directed), options(random));
      const members = membersOf(projection, spanning);
      if (members.length > 0) gaps.push(...gapsOn(projection, members, random));
    } catch (error) {
      if (!(error instanceof InfeasibleError)) throw error;
    }
  }
  const found = gaps.filter((gap) => gap !== null);
  const share = (count) => `${((100 * count) / gaps.length).toFixed(1)}%`;
  const optimal = found.filter((gap) => gap < 1e-7).length;
  const [average, worst] = [mean(found).toFixed(2), Math.max(...found).toFixed(1)];
  return [`\`${name}\``, title, share(found.length), share(optimal), `${average}%`, `${worst}%`];
}

/** How far each approximate projection lands from the optimum that enumeration finds. Seeded and untimed. */
export default async function ({ quick }) {
  const graphs = quick ? 1 : 12;
  printTable(
    `Approximate projections: ${graphs * WEIGHTS_PER_GRAPH} cases each, ${NODES} nodes, ${EDGES} edges`,
    ["Projection", "Set", "Member found", "Optimal", "Mean gap", "Worst gap"],
    SETS.map((set) => measure(set, graphs)),
  );
}
