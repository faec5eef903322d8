import { solveModel } from "@tree-admm/core";
import { createModel } from "@tree-admm/models";
import { TraceRecorder } from "@tree-admm/report";

/** Solves an instance briefly, and returns what a report takes. */
export async function solved(instance, options = {}) {
  const model = createModel(instance);
  const trace = new TraceRecorder();
  const result = await solveModel(model, { restarts: 1, ...options, onProgress: (progress) => trace.record(progress) });
  return { instance, graph: model.graph, result, trace: trace.events };
}

/** A ring whose cheapest tree leaves out the last edge, with commodities along it. */
export function ring(names, rest = {}) {
  const edges = names.map((from, i) => ({ from, to: names[(i + 1) % names.length], cost: 1 + i }));
  const commodities = [
    { from: names[0], to: names[3] },
    { from: names[4], to: names[2] },
  ];
  return { model: "hop", edges, commodities, hops: 3, ...rest };
}

/** Feeding bus 4 over the tie in row 4 beats the weak line in row 3. */
export const feeder = {
  model: "radial",
  baseMVA: 1,
  sources: [1],
  vMin: 0.97,
  buses: [1, 2, 3, 4].map((id) => ({ id, p: id > 1 ? 0.1 : 0 })),
  branches: [
    { from: 1, to: 2, r: 0.01, x: 0.01 },
    { from: 2, to: 3, r: 0.01, x: 0.01 },
    { from: 3, to: 4, r: 0.3, x: 0.01 },
    { from: 1, to: 4, r: 0.01, x: 0.01, closed: false, name: "tie" },
  ],
};
