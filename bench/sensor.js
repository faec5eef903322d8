// Lifetimes on generated fields, beside the two customary trees.
import { adjacency, EdgeList, solveModel } from "@tree-admm/core";
import { generateSensorField, sensorPlugin } from "@tree-admm/models/sensor";
import { multiRootForest } from "@tree-admm/projections";
import { figure, printTable } from "./table.js";

const FIELDS = [
  ["one sink", {}],
  ["three sinks, uneven sensors", { sinks: 3, variation: 0.5 }],
  ["sparse, long links", { side: 1300 }],
  ["all in range of each other", { side: 400, range: 600 }],
];

/** Dijkstra from the sinks. */
function shortestPathTree(graph, sinks, weights) {
  const { start, edge, node } = adjacency(graph);
  const distance = new Float64Array(graph.nodeCount).fill(Infinity);
  const link = new Int32Array(graph.nodeCount).fill(-1);
  const open = new Set(distance.keys());
  for (const sink of sinks) distance[sink] = 0;
  while (open.size > 0) {
    const u = [...open].reduce((a, b) => (distance[b] < distance[a] ? b : a));
    open.delete(u);
    for (let slot = start[u]; slot < start[u + 1]; slot++) {
      if (distance[u] + weights[edge[slot]] >= distance[node[slot]]) continue;
      distance[node[slot]] = distance[u] + weights[edge[slot]];
      link[node[slot]] = edge[slot];
    }
  }
  return EdgeList.of(link.filter((e) => e >= 0));
}

function minimumTree(graph, roots, weights) {
  const chosen = new Uint8Array(graph.edgeCount);
  multiRootForest(graph, { roots }).project(weights, chosen);
  const tree = new EdgeList(graph.edgeCount);
  tree.assignMask(chosen);
  return tree;
}

export default async function ({ quick }) {
  const [sensors, timeLimit] = quick ? [100, 0.3] : [500, 10];
  const rows = [];
  for (const [seed, [label, options]] of FIELDS.entries()) {
    const field = generateSensorField({ sensors, seed, ...options });
    const model = sensorPlugin.create(field, {});
    const { graph } = model;
    const sinks = field.sinks.map((id) => graph.ids.indexOf(id));
    // Joules per bit to receive and send on, with the default radio.
    const energies = Float64Array.from(graph.tail, (tail, e) => {
      const [a, b] = [field.nodes[tail], field.nodes[graph.head[e]]];
      const d = Math.hypot(a.x - b.x, a.y - b.y);
      return 100e-9 + Math.max(10e-12 * d ** 2, 0.0013e-12 * d ** 4);
    });
    const peers = [shortestPathTree, minimumTree].map(
      (build) => 1 / model.evaluate(build(graph, sinks, energies)).objective,
    );
    const { objective, bound } = await solveModel(model, { timeLimit });
    rows.push([
      label,
      ...[...peers, 1 / objective, 1 / bound].map(figure),
      `${figure(1 / objective / Math.max(...peers))}×`,
    ]);
  }
  const header = [
    "Field",
    "Shortest-path tree",
    "Minimum tree",
    "tree-admm",
    "Upper bound",
    "Over the better of the two",
  ];
  printTable(`Rounds until the first of ${sensors} sensors dies, after ${timeLimit} s`, header, rows);
}
