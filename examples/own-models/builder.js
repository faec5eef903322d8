// A heat network: each pipe costs to lay, loses heat with the square of its flow, and has a capacity.
import { solveModel } from "@tree-admm/core";
import { QuadraticBuilder, quadraticPlugin } from "@tree-admm/models/quadratic";
import { loadBackend } from "@tree-admm/qp-backends/native";

const demands = { school: 3, pool: 5, flats: 4, clinic: 2 };
const pipes = [
  ["plant", "school", 4],
  ["plant", "pool", 9],
  ["plant", "flats", 7],
  ["school", "pool", 3],
  ["school", "flats", 3],
  ["pool", "clinic", 2],
  ["flats", "clinic", 4],
];
const CAPACITY = 8;

const builder = new QuadraticBuilder({ name: "Heat network" });
const inflows = { plant: [], school: [], pool: [], flats: [], clinic: [] };
for (const [from, to, length] of pipes) {
  const laid = builder.edge(from, to, 10 * length);
  const flow = builder.variable(`${from} to ${to}`);
  builder.addSquare([[1, flow]], { weight: 0.1 * length });
  // ±flow ≤ capacity · laid
  const room = [-CAPACITY, laid];
  for (const sign of [1, -1]) builder.constrain([[sign, flow], room], { upper: 0 });
  inflows[to].push([1, flow]);
  inflows[from].push([-1, flow]);
}
for (const [site, demand] of Object.entries(demands)) builder.constrain(inflows[site], { equals: demand }, site);

const model = quadraticPlugin.create(builder.within("spanning-tree").build(), { backend: await loadBackend() });
const { status, objective, edges } = await solveModel(model);
console.log(status, objective.toFixed(2), edges.map(({ from, to }) => `${from}-${to}`).join(" "));
