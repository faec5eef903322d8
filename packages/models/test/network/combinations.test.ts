import { EdgeList, solveModel } from "@tree-admm/core";
import { solveShares, splitInstance } from "@tree-admm/core/consensus";
import { networkPlugin } from "@tree-admm/models/network";
import { loadBackend } from "@tree-admm/qp-backends/highs";
import { describe, expect, test } from "vitest";
import { drawInstance, FEATURES, TERM_PLUGINS } from "./combinations.js";
import { enumerate, objectiveOf } from "./reference-objective.js";

const { solveMilp } = await loadBackend();
const names = Object.keys(FEATURES);
/** In an order in which a further feature leaves the others their seeds. */
const SINGLES_AND_PAIRS = names.flatMap((b, i) => names.slice(0, i + 1).map((a) => (a === b ? [a] : [a, b])));
/** The limits that no shortcut, program or agent has code for. */
const LATER = [
  "terms",
  "rows",
  "separated",
  "conflicts",
  "degrees",
  "strings",
  "distance",
  "crossings",
  "clearance",
  "losses",
];
/** What agents refuse, by the name that they give it. */
const CENTRAL = {
  distance: "maxDistance",
  losses: "cables",
  fixedCost: "fixedCost",
  supplies: "supplies",
  prizes: "prizes",
  terminals: "terminals",
  budget: "budget",
};
/** Further seeds, for a longer run by hand. */
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 0);
const quiet = { warn() {} };

/** The model, without the enumeration that would settle so small a graph before any other part had run. */
function searched(instance) {
  const model = networkPlugin.create(instance, { ...quiet, terms: TERM_PLUGINS });
  return { ...model, plan: (run) => ({ ...model.plan(run), candidates: undefined }) };
}

/** The first instance on which the limits leave a choice, and any without a feasible tree that came before it. */
function instancesOf(features, index) {
  const drawn = [];
  for (let seed = 1000 * (FIRST_SEED + index); seed < 1000 * (FIRST_SEED + index + 1); seed++) {
    const instance = drawInstance(features, seed);
    const trees = enumerate(instance);
    const objectives = trees.map(({ objective }) => objective ?? Infinity).filter(Number.isFinite);
    const entry = { instance, trees, optimum: Math.min(...objectives) };
    if (new Set(objectives).size > 1) return [entry, ...drawn.slice(0, 1)];
    if (objectives.length === 0) drawn.push(entry);
  }
  throw new Error(`no instance with ${features.join(" and ")} leaves a choice`);
}

function expectTrue(result, { instance, optimum }) {
  if (optimum === Infinity) return expect(["infeasible", "unknown"]).toContain(result.status);
  expect(result.bound ?? -Infinity).toBeLessThanOrEqual(optimum + 1e-9);
  expect(result.objective).toBeCloseTo(optimum, 9);
  expect(
    objectiveOf(
      instance,
      result.edges.map(({ row }) => row),
    ),
  ).toBeCloseTo(optimum, 9);
  expect(Object.values(result.details.objectiveByTerm).reduce((a, b) => a + b)).toBeCloseTo(optimum, 9);
}

describe.each(SINGLES_AND_PAIRS.map((features, index) => [features.join(" with "), features, index]))(
  "%s",
  (_, features, index) => {
    const cases = instancesOf(features, index);

    test("every set of edges is evaluated as defined", () => {
      for (const { instance, trees } of cases) {
        const model = searched(instance);
        const wrong = trees.filter(({ rows, objective: truth }) => {
          const tree = EdgeList.of(rows.map((row) => row - 1));
          const { objective, violation } = model.evaluate(tree);
          if (truth === null) return violation !== Infinity;
          if (truth === Infinity) return !(violation > 0 && model.explain(tree).violations.length > 0);
          return violation !== 0 || Math.abs(objective - truth) > 1e-9;
        });
        expect(wrong).toEqual([]);
      }
    });

    test("the search finds the optimum, and claims nothing false", async () => {
      for (const entry of cases) {
        const quick = await solveModel(searched(entry.instance), { ...quiet, restarts: 2 });
        // Two restarts nearly always do. A miss that claims nothing gets the usual number.
        const isMiss = quick.status === "feasible" && quick.objective > entry.optimum && quick.bound <= entry.optimum;
        expectTrue(isMiss ? await solveModel(searched(entry.instance), quiet) : quick, entry);
      }
    });

    test("the mixed-integer program decides it, or is refused", async () => {
      for (const entry of cases) {
        const options = { ...quiet, exact: true, milp: solveMilp, restarts: 1, maxIterations: 0, polish: false };
        const solving = solveModel(searched(entry.instance), options);
        if (features.includes("within") || features.includes("terms")) {
          await expect(solving).rejects.toThrow(/exact: a mixed-integer program cannot state/);
          expect(() => networkPlugin.formulate(entry.instance, { terms: TERM_PLUGINS })).toThrow(/cannot state/);
          continue;
        }
        const result = await solving;
        expect(result.status).toBe(entry.optimum < Infinity ? "optimal" : "infeasible");
        expectTrue(result, entry);
      }
    });

    if (!features.some((name) => LATER.includes(name) || name in CENTRAL)) return;

    test("the exported program has the same optimum, or is refused by name", async () => {
      const [{ instance, optimum }] = cases;
      const formulate = () => networkPlugin.formulate(instance, { ...quiet, terms: TERM_PLUGINS });
      if (features.some((name) => ["within", "terms", "separated"].includes(name)))
        return expect(formulate).toThrow(/cannot state .*(hop-path|leaves|rebate|relay)/);
      const program = formulate();
      const { x } = await solveMilp(program, { gap: 0, timeLimit: Infinity });
      const rows = instance.edges.map((_, e) => e + 1).filter((row) => x[row - 1] > 0.5);
      const objective = program.linear.reduce((sum, cost, column) => sum + cost * x[column], 0);
      expect(objectiveOf(instance, rows)).toBeLessThan(Infinity);
      // Tangents underrate a flow cost by up to 1%.
      expect(objective).toBeLessThanOrEqual(optimum + 1e-6);
      expect(objective).toBeGreaterThanOrEqual((features.includes("resistance") ? 0.99 : 1) * optimum - 1e-6);
    });

    test("agents keep every limit, or refuse one by name", async () => {
      const [{ instance, optimum }] = cases;
      const context = { plugins: [networkPlugin.agents], environment: { terms: TERM_PLUGINS } };
      const split = () => splitInstance(instance, context.plugins, 2);
      const refused = features.flatMap((name) => CENTRAL[name] ?? []).join("|");
      if (refused) return expect(split).toThrow(new RegExp(`(${refused}): .*solve this centrally`));
      // Without the whole model nothing checks the agents' tree but the agents.
      const result = await solveShares(split(), { ...quiet, restarts: 1, maxIterations: 15 }, context);
      if (result.status === "unknown") return;
      const rows = result.edges.map(({ row }) => row);
      expect(result.objective).toBeCloseTo(objectiveOf(instance, rows), 9);
      expect(result.objective).toBeGreaterThanOrEqual(optimum - 1e-9);
    });
  },
);
