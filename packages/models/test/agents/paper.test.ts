import { ProgramBuilder, qpStep } from "@tree-admm/core";
import { loadBackend as loadDiagonal } from "@tree-admm/qp-backends/diagonal";
import { loadBackend } from "@tree-admm/qp-backends/native";
import { describe, expect, test } from "vitest";
import { byAgents, spanningTrees, withSplitting } from "./cases.js";

const backend = await loadBackend();
const diagonal = await loadDiagonal();
const edge = (from, to, cost) => ({ from, to, cost });
const SQUARE = [edge(0, 1, 0.3), edge(1, 2, 0.2), edge(2, 3, 0.4), edge(0, 2, 0.9), edge(1, 3, 0.7)];
const common = { model: "hop", nodes: [0, 1, 2, 3], hops: 2, commodities: [{ from: 0, to: 3 }] };
const INSTANCES = {
  undirected: { ...common, edges: SQUARE },
  directed: { ...common, directed: true, edges: [...SQUARE, edge(1, 0, 0.1)] },
};

const arcsOf = ({ edges, directed }) =>
  edges.flatMap(({ from, to }, e) =>
    directed
      ? [[from, to, e]]
      : [
          [from, to, e],
          [to, from, e],
        ],
  );

/** The relaxed flow model over (w, u), with the constraints that these nodes hold. `objective` adds its terms. */
function minimise(instance, nodes, objective) {
  const {
    edges,
    hops,
    commodities: [commodity],
  } = instance;
  const arcs = arcsOf(instance);
  const builder = new ProgramBuilder();
  for (let i = 0; i < edges.length + arcs.length; i++) {
    const { linear, square } = objective(i);
    builder.product(builder.column({ cost: linear, upper: 1 }), i, square);
  }
  const addRow = (lower, upper, ofArc) => {
    const row = builder.row(lower, upper);
    for (const [a, arc] of arcs.entries()) if (ofArc(...arc)) builder.entry(row, edges.length + a, ofArc(...arc));
    return row;
  };
  addRow(-Infinity, hops, () => 1);
  for (const v of nodes) {
    const supply = (v === commodity.from) - (v === commodity.to);
    addRow(supply, supply, (from, to) => (from === v) - (to === v));
  }
  edges.forEach(({ from, to }, e) => {
    if (nodes.includes(from) || nodes.includes(to))
      builder.entry(
        addRow(-Infinity, 0, (_, __, of) => +(of === e)),
        e,
        -1,
      );
  });
  const program = builder.build();
  const x = new Float64Array(program.linear.length);
  const status = backend
    .prepare(program)
    .solve({ linear: program.linear, rho: 1, tolerance: 1e-9, timeLimit: Infinity }, x);
  expect(status).toBe("solved");
  return [...x];
}

/** Runs the preset, and keeps each agent's convex solutions and projected points. */
async function observe(instance, options, change = (splitting) => splitting) {
  const seen = instance.nodes.map(() => ({ relaxed: [], discrete: [[], []] }));
  const watch = (splitting, agent) => ({
    ...splitting,
    blocks: splitting.blocks.map(({ projection, weight }, block) => {
      const project = (weights, out) =>
        projection.project(weights, out) && seen[agent].discrete[block].push([...out]) > 0;
      return { weight, projection: { ...projection, project } };
    }),
    convex(weights) {
      const step = qpStep({ ...splitting.convex(weights), penalized: weights }, diagonal);
      return { solve: (...given) => step.solve(...given) && seen[agent].relaxed.push([...given[2]]) > 0 };
    },
  });
  const plugins = withSplitting((splitting, agent) => watch(change(splitting), agent));
  return { seen, result: await byAgents(instance, { preset: "paper", ...options }, { plugins }) };
}

const sum = (values) => values.reduce((all, value) => all + value, 0);
const minus = (a, b) => a.map((value, i) => value - b[i]);
const norm = (values) => Math.hypot(...values);

describe.each(Object.entries(INSTANCES))("the published iteration, %s", (_, instance) => {
  const { nodes, edges, directed } = instance;
  const m = edges.length;
  const size = m + arcsOf(instance).length;

  test.each([0.3, 2])("matches a literal transcription at ρ = %d", async (rho) => {
    const rounds = 12;
    const { seen, result } = await observe(instance, { rho, maxIterations: rounds, tolerance: 0 });
    const trees = spanningTrees(instance).map((tree) => edges.map((_, e) => +tree.includes(e)));
    // A neighbour counts once for each arc; the undirected form has ρ and 1 where the directed one has ρ/2 and ½.
    const around = nodes.map((i) => edges.flatMap(({ from, to }) => (from === i ? [to] : to === i ? [from] : [])));
    const factor = directed ? 0.5 : 1;
    let x = nodes.map(() => Array.from({ length: size }, (_, v) => +(v < m)));
    let z = x;
    let mu = nodes.map(() => Array(size).fill(0));
    let xi = mu;
    const residuals = [];
    for (let k = 0; k < rounds; k++) {
      const next = nodes.map((i) =>
        minimise(instance, [i], (v) => {
          const cost = v < m && (edges[v].from === i || edges[v].to === i) ? edges[v].cost / 2 : 0;
          const midpoints = sum(around[i].map((j) => (x[i][v] + x[j][v]) / 2));
          return {
            linear: cost - rho * (z[i][v] + mu[i][v]) + rho * xi[i][v] - 2 * factor * rho * midpoints,
            square: rho / 2 + factor * rho * around[i].length,
          };
        }),
      );
      // Ties leave a choice of projection, so the agents' own is taken once it is shown to be a nearest point.
      z = nodes.map((i) => {
        expect(norm(minus(seen[i].relaxed[k], next[i]))).toBeLessThan(1e-4);
        const [tree, flows] = seen[i].discrete.map((block) => block[k]);
        const aim = minus(next[i], mu[i]);
        expect(trees).toContainEqual(tree);
        expect(norm(minus(tree, aim))).toBeCloseTo(Math.min(...trees.map((other) => norm(minus(other, aim)))), 4);
        for (const [a, flow] of flows.entries()) expect((2 * flow - 1) * (aim[m + a] - 0.5)).toBeGreaterThan(-1e-4);
        return [...tree, ...flows];
      });
      const muStep = nodes.map((i) => minus(z[i], next[i]));
      const xiStep = nodes.map((i) => next[i].map((own, v) => factor * sum(around[i].map((j) => own - next[j][v]))));
      residuals.push(
        sum(nodes.map((i) => norm([...muStep[i], ...xiStep[i]]) + norm(minus(next[i], x[i])))) / nodes.length,
      );
      mu = mu.map((own, i) => own.map((value, v) => value + muStep[i][v]));
      xi = xi.map((own, i) => own.map((value, v) => value + xiStep[i][v]));
      x = next;
    }
    expect(result).toMatchObject({ iterations: rounds, stop: "iterations" });
    expect(result.distributed.residual).toBeCloseTo(residuals.at(-2), 4);
  });

  test.each([
    [0.1, {}],
    [1, {}],
    [10, {}],
    [1, { async: true, faults: { loss: 0.2, delay: 2 } }],
  ])("without the projections reaches the convex optimum at ρ = %d %o", async (rho, network) => {
    const cost = (x) => sum(edges.map((one, e) => one.cost * x[e]));
    const optimum = cost(minimise(instance, nodes, (v) => ({ linear: edges[v]?.cost ?? 0, square: 0 })));
    const options = { rho, tolerance: 1e-6, maxIterations: 20_000, ...network };
    const { seen, result } = await observe(instance, options, (splitting) => ({ ...splitting, blocks: [] }));
    expect(result.stop).toBe("converged");
    expect(optimum).toBeGreaterThan(0.5);
    for (const { relaxed } of seen) {
      expect(cost(relaxed.at(-1))).toBeCloseTo(optimum, 3);
      expect(norm(minus(relaxed.at(-1), seen[0].relaxed.at(-1)))).toBeLessThan(1e-4);
    }
  });

  test("stops on the averaged residual with all agents on one tree", async () => {
    const { seen, result } = await observe(instance, { rho: 0.3 });
    expect(result).toMatchObject({ stop: "converged", status: "feasible", distributed: { agreed: 4 } });
    expect(result.distributed.residual).toBeLessThan(1e-4);
    expect(new Set(seen.map(({ discrete }) => discrete[0].at(-1).join())).size).toBe(1);
  });
});

test("the preset says that it needs a backend", async () => {
  await expect(byAgents(INSTANCES.undirected, { preset: "paper" })).rejects.toThrow("backend: ");
});
