// The other models. Each subject has an instance, all its candidate edge sets, and their exact objective or null.
import { EdgeList } from "@tree-admm/core";
import { createModel } from "@tree-admm/models";
import { degreeOf, drawGraph, forests, pick, routesFrom, sometimes } from "./draw.js";
import { exact, over, times, total } from "./exact.js";

/** The costs become the sensors' traffic or batteries. */
export function drawSensor(random, cost) {
  const key = pick(random, ["traffic", "battery"]);
  const radio = { electronics: 50e-9, freeSpace: 10e-12, multipath: 0 };
  const nodes = Array.from({ length: 3 + random.below(3) }, (_, id) => ({
    id,
    x: 20 * random.below(8),
    y: 20 * random.below(8),
    traffic: id > 0 ? 4000 : 0,
    battery: 2,
    ...(id > 1 && { [key]: Math.abs(cost()) || (key === "battery" ? 1 : 0) }),
  }));
  const limits = sometimes(random, 2, () => ({ hops: 1 + random.below(3), maxDegree: 2 + random.below(2) }));
  const instance = { model: "sensor", nodes, sinks: [0], radio, ...limits };
  const { tail, head } = createModel(instance).graph;
  const graph = { nodes: [...nodes.keys()], edges: Array.from(tail, (from, e) => ({ from, to: head[e] })) };
  const evaluate = (list) => {
    const routes = routesFrom(graph, list, [0]);
    if (routes.size < nodes.length || graph.nodes.some((v) => degreeOf(graph, list, v) > limits.maxDegree)) return null;
    let worst = 0n;
    for (const { id, traffic, battery } of nodes.slice(1)) {
      if (routes.get(id).length > limits.hops) return null;
      const link = routes.get(id).at(-1);
      const [a, b] = [nodes[tail[link]], nodes[head[link]]];
      const load = total(
        nodes.filter((other) => routes.get(other.id).includes(link)).map((v) => exact(v.traffic)),
      ).value;
      const amplifier = times(exact(radio.freeSpace), exact((a.x - b.x) ** 2 + (a.y - b.y) ** 2));
      const energy = times(load, amplifier) + times(2n * load - exact(traffic), exact(radio.electronics));
      const drain = over(energy, exact(battery));
      if (drain > worst) worst = drain;
    }
    return total([worst]);
  };
  return { instance, sets: forests(graph, nodes.length - 1), evaluate, accuracy: 1e-14 };
}

/**
 * The costs become resistances or loads. A power flow has no exact form, so the truth is the model's own evaluation of
 * every configuration; that is tested against another method elsewhere.
 */
export function drawRadial(random, cost, graphOf = drawGraph) {
  const { nodes, edges } = graphOf(random, 4 + random.below(5), 1 + random.below(4));
  const asLoads = random.below(2) === 0;
  const drawn = (count) => {
    const values = Array.from({ length: count }, cost);
    const largest = Math.max(...values.map(Math.abs)) || 1;
    return values.map((value) => (0.05 * value) / largest);
  };
  const plain = (count) => Array.from({ length: count }, () => 0.05 * random.next());
  const [p, r] = asLoads ? [drawn(nodes.length), plain(edges.length)] : [plain(nodes.length), drawn(edges.length)];
  const instance = {
    model: "radial",
    baseMVA: 10,
    sources: random.below(4) === 0 || graphOf !== drawGraph ? [0, nodes.length - 1] : [0],
    buses: nodes.map((id) => ({ id, p: p[id], q: p[id] / 3 })),
    branches: edges
      .filter(({ from, to }) => from !== to)
      .map((edge, e) => ({
        ...edge,
        r: Math.abs(r[e]),
        x: 0.001 + 0.02 * random.next(),
        closed: random.below(4) > 0,
        ...sometimes(random, 8, () => ({ iMax: 0.1 * random.next() + 0.01 })),
      })),
    ...sometimes(random, 2, () => ({ vMin: 1 - 0.02 * random.next() })),
    ...sometimes(random, 3, () => ({ maxSwitching: 1 + random.below(5) })),
  };
  const model = createModel(instance);
  const evaluate = (list) => {
    const { objective, violation } = model.evaluate(EdgeList.of(list));
    return violation === 0 && objective < Infinity ? total([exact(objective)]) : null;
  };
  const sets = forests({ nodes, edges: instance.branches }, nodes.length - instance.sources.length);
  // Branches that are closed in parallel are switched as one, and the bound shows what parting them could gain.
  const closed = instance.branches.filter((branch) => branch.closed).map(({ from, to }) => String([from, to].sort()));
  const mayKeepGap = new Set(closed).size < closed.length;
  // Rounding a voltage to its last place drives a current whose loss is up to about 1e-25 kW here.
  return { instance, sets, evaluate, accuracy: 1e-9, absoluteAccuracy: 1e-24, onBackends: true, mayKeepGap };
}

/** Edge costs, a square of edges, a limit on edges, and overtime: a continuous variable with a closed form. */
export function drawQuadratic(random, cost, graphOf = drawGraph) {
  const { nodes, edges } = graphOf(random, 3 + random.below(3), 1 + random.below(3));
  const sum = () => edges.map((_, e) => [random.below(7) - 2, { edge: e + 1 }]).filter(([factor]) => factor !== 0);
  const [squared, limited, days] = [sum(), sum(), sum()];
  const [most, free, weight] = [random.below(10), random.below(6), random.below(3) / 2];
  const unit = pick(random, [1, 1, 1e-9, 1e7]);
  const constant = pick(random, [0, 0, -3, 1e9]);
  const maxDegree = pick(random, [Infinity, Infinity, 2]);
  const isForest = maxDegree === Infinity && random.below(3) === 0;
  const instance = {
    model: "quadratic",
    nodes,
    edges: edges.map((edge) => ({ ...edge, cost: cost() })),
    ...(maxDegree < Infinity && { projection: { name: "degree-bounded-tree", maxDegree } }),
    ...(isForest && { projection: { name: "spanning-forest", trees: 2 } }),
    variables: [{ name: "overtime", lower: 0 }],
    objective: {
      constant,
      squares: [
        { weight, terms: squared, constant: 1 },
        { weight: 0.5, terms: [[unit, "overtime"]] },
      ],
    },
    constraints: [
      { terms: limited, upper: most },
      { terms: [...days, [-unit, "overtime"]], upper: free },
    ],
  };
  const sets = forests(instance, nodes.length - (isForest ? 2 : 1));
  const evaluate = (list) => {
    const at = (terms) => terms.reduce((value, [factor, { edge }]) => value + factor * list.includes(edge - 1), 0);
    if (!sets.some((set) => set.join() === list.join()) || at(limited) > most) return null;
    if (nodes.some((v) => degreeOf(instance, list, v) > maxDegree)) return null;
    const rest = [constant, weight * (at(squared) + 1) ** 2, 0.5 * Math.max(0, at(days) - free) ** 2];
    return total([...list.map((e) => instance.edges[e].cost), ...rest].map(exact));
  };
  // Overtime comes from a QP solver, to its tolerance.
  return { instance, sets, evaluate, absoluteAccuracy: 1e-4, needsBackend: true };
}
