// The hop and network models, restated from their definition.
import { degreeOf, drawGraph, forests, pick, routesFrom, sometimes } from "./draw.js";
import { exact, times, total } from "./exact.js";

function drawLimits(random, nodes, directed) {
  const commodity = () => ({ from: pick(random, nodes), to: pick(random, nodes), hops: 1 + random.below(3) });
  const main = pick(random, [
    () => ({ root: 0, hops: 2 + random.below(3) }),
    () => ({ roots: [0, nodes.length - 1], hops: 1 + random.below(3) }),
    () => ({ commodities: Array.from({ length: 1 + random.below(3) }, commodity) }),
    () => (directed ? {} : { diameter: 3 + random.below(3) }),
    () => ({ maxDegree: 2 + random.below(2) }),
  ]);
  return { ...main(), ...sometimes(random, 6, () => ({ maxDegree: 3 })) };
}

export function drawHop(random, cost, graphOf = drawGraph) {
  const nodeCount = 4 + random.below(6);
  const directed = random.below(4) === 0;
  const { nodes, edges } = graphOf(random, nodeCount, 2 + random.below(directed ? 8 : 6));
  const priced = edges.map((edge) => ({ ...edge, cost: cost() }));
  return subject({ model: "hop", directed, nodes, edges: priced, ...drawLimits(random, nodes, directed) });
}

/** None names the roots, so each must take the instance's. */
const SETS_OF_FORESTS = [
  { name: "degree-bounded-tree", maxDegree: 2 },
  { name: "depth-bounded-tree", hops: 2 },
  { name: "arborescence", forbidden: [1] },
];

export function drawNetwork(random, cost, graphOf = drawGraph) {
  const { nodes, edges } = graphOf(random, 4 + random.below(5), 2 + random.below(5));
  const directed = random.below(6) === 0;
  const amount = () => Math.abs(cost());
  const load = pick(random, [() => random.below(4), () => random.below(30) / 8]);
  const [resistive, routed, rated] = [4, 4, 6].map((odds) => random.below(odds) === 0);
  const cabled = random.below(4) === 0;
  const rows = edges.map((_, e) => e + 1);
  random.shuffle(rows);
  const demand = () => ({ from: directed ? 0 : pick(random, nodes), to: pick(random, nodes), demand: load() });
  const forest = !routed && (random.below(5) === 0 || graphOf !== drawGraph);
  return subject({
    model: "network",
    directed,
    nodes,
    edges: edges.map((edge) => ({
      ...edge,
      cost: cabled ? amount() : cost(),
      ...(resistive && { resistance: amount() }),
      ...(routed && { length: amount() }),
      ...(rated && sometimes(random, 2, () => ({ capacity: 1 + random.below(6) }))),
    })),
    ...(forest ? { roots: [0, nodes.length - 1] } : { root: 0 }),
    ...(routed && { commodities: [demand(), demand(), { ...demand(), ...sometimes(random, 2, () => ({ hops: 2 })) }] }),
    ...(!routed && sometimes(random, 4, () => ({ hops: 2 + random.below(3) }))),
    ...sometimes(random, 2, () => ({ loads: nodes.slice(1, -1).map((node) => ({ node, load: load() })) })),
    ...sometimes(random, 2, () => ({ capacity: 3 + random.below(5) })),
    ...(cabled && { cables: [2, 4, 9].map((capacity, i) => ({ capacity, factor: 1 + 0.7 * i })) }),
    ...sometimes(random, 5, () => ({ maxDegree: 2 + random.below(2) })),
    ...sometimes(random, 3, () => ({ forced: rows.slice(0, 1 + random.below(2)) })),
    ...sometimes(random, 4, () => ({ forbidden: rows.slice(-1) })),
    ...(!directed &&
      !forest &&
      sometimes(random, 8, () => ({ within: [{ name: "diameter-bounded-tree", diameter: 4 }] }))),
    ...(forest && sometimes(random, 2, () => ({ within: [pick(random, SETS_OF_FORESTS)] }))),
  });
}

const LOAD_KINDS = [
  (random) => () => Math.round(10 ** (7 * random.next())),
  (random) => () => Math.round(2 ** 10 * 10 ** (7 * random.next() - 3)) / 2 ** 10,
  (random) => {
    const large = 10 ** (3 + random.below(5));
    return () => (random.below(3) === 0 ? large : 1) * (1 + random.below(5));
  },
  (random) => {
    const large = 10 ** (3 + random.below(5));
    return () => large + random.below(5);
  },
  (random) => () => 1 + random.below(300),
];

/** Loads over seven orders of magnitude, with capacities at or just below their sums, and flow costs that decide. */
export function drawLoads(random, anyCost) {
  const { nodes, edges } = drawGraph(random, 4 + random.below(4), 2 + random.below(5));
  const load = pick(random, LOAD_KINDS)(random);
  const loads = nodes.slice(1).map((node) => ({ node, load: random.below(8) === 0 ? 0 : load() }));
  const sum = (odds) => loads.reduce((all, { load }) => all + (random.below(odds) === 0 ? 0 : load), 0);
  const capacity = () => Math.max(0, sum(2 + random.below(3)) - random.below(2));
  const equal = 10 ** random.below(9);
  const cost = pick(random, [() => 0, () => equal, () => 1 + random.below(30), () => Math.abs(anyCost())]);
  const [resistive, cabled] = [2, 4].map((odds) => random.below(odds) === 0);
  const ohm = pick(random, [1, 1, 2 ** -20, 2 ** -40]);
  const sizes = [1 + capacity(), 1 + capacity(), 1 + sum(50)].sort((a, b) => a - b);
  const instance = {
    model: "network",
    nodes,
    root: 0,
    edges: edges.map((edge) => ({
      ...edge,
      cost: cost(),
      ...(resistive && { resistance: ohm * (1 + random.below(9)) }),
      ...sometimes(random, resistive ? 8 : 3, () => ({ capacity: capacity() })),
    })),
    loads,
    ...sometimes(random, 4, () => ({ capacity: 1 + capacity() })),
    ...(cabled && { cables: sizes.map((capacity, i) => ({ capacity, factor: 1 + 0.75 * i })) }),
  };
  return { ...subject(instance), formulations: undefined, proofOdds: 1, accuracy: 4 * Number.EPSILON };
}

function subject(instance) {
  const { nodes, root, roots = root === undefined ? [] : [root] } = instance;
  const costs = instance.edges.map(({ cost }) => exact(cost));
  return {
    instance,
    sets: forests(instance, nodes.length - Math.max(1, roots.length)),
    evaluate: (list) => evaluate(instance, costs, roots, list),
    formulations: ["path", "layered", "flow"],
    proofOdds: 30,
  };
}

function evaluate(instance, costs, roots, list) {
  const { nodes, edges, hops, commodities, maxDegree = Infinity, diameter, forced = [], forbidden = [] } = instance;
  const [set] = instance.within ?? [];
  if (set && !evaluate({ model: "hop", nodes, edges, directed: instance.directed, ...set }, costs, roots, list))
    return null;
  const top = nodes.find((v) => !list.some((e) => edges[e].to === v));
  const routes = routesFrom(instance, list, roots.length > 0 ? roots : [instance.directed ? top : 0]);
  const longest = (found) => Math.max(...Array.from(found.values(), (route) => route.length));
  if (routes.size < nodes.length || list.length !== nodes.length - Math.max(1, roots.length)) return null;
  if (!commodities && longest(routes) > hops) return null;
  if (forced.some((row) => !list.includes(row - 1)) || forbidden.some((row) => list.includes(row - 1))) return null;
  if (maxDegree < Infinity && nodes.some((v) => degreeOf(instance, list, v) > maxDegree)) return null;
  if (diameter && nodes.some((v) => longest(routesFrom(instance, list, [v])) > diameter)) return null;
  const terms = [];
  for (const { from, to, hops: most = Infinity, demand } of commodities ?? []) {
    const route = routesFrom(instance, list, [from]).get(to);
    if (!route || route.length > most) return null;
    if (demand) terms.push(...route.map((e) => times(exact(demand), exact(edges[e].length))));
  }
  if (instance.model === "hop") return total(list.map((e) => costs[e]));
  const loads = instance.loads ?? nodes.map((node) => ({ node, load: 1 }));
  for (const e of list) {
    const flow = loads.reduce((sum, { node, load }) => sum + (routes.get(node).includes(e) ? load : 0), 0);
    const cable = instance.cables ? instance.cables.find(({ capacity }) => flow <= capacity) : { factor: 1 };
    if (!cable || flow > (edges[e].capacity ?? instance.capacity ?? Infinity)) return null;
    terms.push(
      times(costs[e], exact(cable.factor)),
      times(exact(edges[e].resistance ?? 0), times(exact(flow), exact(flow))),
    );
  }
  return total(terms);
}
