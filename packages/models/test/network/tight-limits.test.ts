import { InputError, Random, Search } from "@tree-admm/core";
import { createModel, solve } from "@tree-admm/models";
import { loadBackend } from "@tree-admm/qp-backends/highs";
import { loadBackend as loadNative } from "@tree-admm/qp-backends/native";
import { expect, test } from "vitest";
import { leafTree } from "../../../../examples/plugin/leaf-tree.js";

const { solveMilp } = await loadBackend();

function completeGraph(count, seed) {
  const random = new Random(seed);
  const nodes = [...Array(count).keys()];
  const edges = nodes.flatMap((to) => nodes.slice(0, to).map((from) => ({ from, to, cost: 1 + random.below(60) })));
  return { nodes, edges };
}

/** Only the trees with all three of the dearest edges meet this row. */
function withNeedle(graph) {
  const dearest = [...graph.edges.keys()].sort((a, b) => graph.edges[b].cost - graph.edges[a].cost).slice(0, 3);
  return { dearest, rows: [{ edges: dearest, lower: 3 }] };
}

/** Without a restart no local search runs, which leaves the first tree to the solver. */
async function solveUnaided(instance, options) {
  const model = createModel(instance, options);
  const plan = (run) => ({ ...model.plan(run), polish: undefined, split: () => null, bound: undefined });
  const search = new Search({ ...model, plan }, { restarts: 1, repair: false, milp: options.milp, warn: options.warn });
  while (search.advance()) if (search.needsSolver) await search.callSolver();
  return search.result();
}

const graph = completeGraph(10, 1);
const { dearest, rows } = withNeedle(graph);
const termOf = (term) => ({ terms: [{ name: "own", description: "", prepare: () => term }] });
const needle = { model: "network", ...graph, terms: [{ name: "own" }] };

test("a solver finds the first tree, and without one the result suggests an exact solve", async () => {
  const found = await solveUnaided(needle, { ...termOf({ rows }), milp: solveMilp });
  expect(found.status).toBe("feasible");
  expect(found.edges.map(({ row }) => row - 1)).toEqual(expect.arrayContaining(dearest));
  expect(await solveUnaided(needle, termOf({ rows }))).toMatchObject({
    status: "unknown",
    reason: expect.stringContaining("--exact"),
  });
});

test("it separates rows, and proves that there is no tree", async () => {
  const separate = ({ edges }) => dearest.filter((e) => !edges.includes(e)).map((e) => ({ edges: [e], lower: 1 }));
  expect((await solveUnaided(needle, { ...termOf({ separate }), milp: solveMilp })).status).toBe("feasible");
  const never = { rows: [...rows, { edges: dearest.slice(1), upper: 1 }] };
  expect((await solveUnaided(needle, { ...termOf(never), milp: solveMilp })).status).toBe("infeasible");
});

test("a limit that no program can state gets no such advice, and a missing solver only a warning", async () => {
  const opaque = termOf({ onlyLimits: true, evaluate: () => ({ violation: 1 }) });
  expect((await solveUnaided(needle, { ...opaque, milp: solveMilp })).reason).toBeUndefined();
  const warnings = [];
  const milp = () => Promise.reject(new InputError("highs is missing"));
  const result = await solveUnaided(needle, { ...termOf({ rows }), milp, warn: (text) => warnings.push(text) });
  expect([result.status, warnings]).toEqual(["unknown", [expect.stringContaining("highs is missing")]]);
});

test("a quadratic model gets its first tree from the solver too", async () => {
  const constraints = [{ terms: dearest.map((e) => [1, { edge: e + 1 }]), lower: 3 }];
  const model = createModel({ model: "quadratic", ...graph, constraints }, { backend: await loadNative() });
  const plan = (run) => ({ restarts: 1, split: () => null, firstTree: model.plan(run).firstTree });
  const search = new Search({ ...model, plan }, { milp: solveMilp });
  while (search.advance()) if (search.needsSolver) await search.callSolver();
  expect(search.result().edges.map(({ row }) => row - 1)).toEqual(expect.arrayContaining(dearest));
});

test.each([1, 2, 3])(
  "an exact projection under within bounds as well as in a quadratic model, seed %i",
  async (seed) => {
    const own = completeGraph(12, seed);
    const set = { name: "leaf-tree", leaves: [0, 1, 2, 3, 4, 5, 6] };
    const options = { projections: [leafTree], restarts: 1, maxIterations: 0 };
    const alone = await solve({ model: "quadratic", ...own, projection: set }, options);
    const within = await solve({ model: "network", ...own, within: [set] }, options);
    expect(within).toMatchObject({ status: "optimal", objective: alone.objective });

    // The same set as rows, for the exact solver to give the truth beside a degree limit.
    const degrees = set.leaves.map((node) => ({ node, max: 1 }));
    const truth = await solve(
      { model: "network", ...own, maxDegree: 3, degrees },
      { restarts: 1, exact: true, milp: solveMilp },
    );
    const { bound } = await solve({ model: "network", ...own, maxDegree: 3, within: [set] }, options);
    expect(bound).toBeLessThanOrEqual(truth.objective);
    expect(bound).toBeGreaterThan(0.97 * truth.objective);
  },
);

test("within counts the edges too many at all nodes", () => {
  const within = [{ name: "degree-bounded-tree", maxDegree: 2 }];
  const model = createModel({ model: "network", ...graph, within });
  const starAt0 = [...graph.edges.keys()].filter((e) => graph.edges[e].from === 0);
  expect(model.evaluate({ edges: Int32Array.from(starAt0), length: 9 }).violation).toBe(7);
});
