import { EdgeList, Random } from "@tree-admm/core";
import { createModel, solve } from "@tree-admm/models";
import { generateFeeder, radialPlugin } from "@tree-admm/models/radial";
import { loadBackend } from "@tree-admm/qp-backends/highs";
import { describe, expect, it } from "vitest";
import { boundLoss } from "../../src/radial/bound/loss-bound.js";
import { findChoices } from "../../src/radial/feeder/choices.js";
import { compileFeeder } from "../../src/radial/feeder/feeder.js";
import { enriched, enumerate, unlimited } from "./support.js";

const SEEDS = 4;
const mapped = (key, change) => (instance, random) => ({
  ...instance,
  [key]: instance[key].map((part) => ({ ...part, ...(random.next() < 0.3 && change(part, random)) })),
});
const generating = mapped("buses", ({ p = 0, q = 0 }, random) => ({
  p: -4 * p * random.next(),
  q: q * (2 - 4 * random.next()),
}));
/** The odd seeds have no PV bus. */
const rich = (instance, random) => enriched(instance, 1 + 2 * random.below(1000));

const KINDS = {
  "loads alone": (instance) => instance,
  "heavy loads": (instance) => ({ ...instance, scenarios: [{ scale: 3 }] }),
  "buses without load": mapped("buses", () => ({ p: 0, q: 0 })),
  "a voltage limit and ratings": (instance, _, seed) => generateFeeder({ buses: instance.buses.length, ties: 3, seed }),
  "branches without a switch": mapped("branches", () => ({ switchable: false })),
  "branches without impedance or resistance": mapped("branches", ({ x }, random) => ({ r: 0, x: x * random.below(2) })),
  "shunts and constant currents that consume": mapped("buses", ({ p = 0 }) => ({
    g: p,
    b: -p,
    pCurrent: p,
    qCurrent: p,
  })),
  generation: generating,
  "taps, charging, stubs and generation": rich,
  scenarios: (instance, random) => ({
    ...rich(instance, random),
    scenarios: [{ weight: 3, vSource: 1.04 }, { scale: -0.8, vSource: 0.98 }, { weight: 0 }],
  }),
};

const instanceOf = (kind, seed, buses = 13) =>
  KINDS[kind](unlimited({ buses, ties: 3, sources: 1 + (seed % 2), seed }), new Random(seed, 3), seed);

/** Branches with a best configuration that never improves, and returns the loss of each that it could not rule out. */
function survivorsBelow(instance, { objective, open }) {
  const [feeder, model] = [compileFeeder(instance), createModel(instance)];
  const tree = EdgeList.of([...instance.branches.keys()].filter((e) => !open.includes(e)));
  const offered = [];
  const offer = (one) => offered[offered.push({ ...model.evaluate(one) }) - 1];
  const run = { best: { objective, tree }, offer, raiseBound() {} };
  const work = boundLoss(feeder, findChoices(feeder, feeder.dead), run);
  let step = work.next();
  while (!step.done) step = work.next();
  return step.value && offered.filter(({ violation }) => violation === 0).map((one) => one.objective);
}

describe("against enumeration", () => {
  it.each(Object.keys(KINDS))("rules out no configuration below the cutoff, and most above it, with %s", (kind) => {
    let [above, kept] = [0, 0];
    for (let seed = 0; seed < SEEDS; seed++) {
      const instance = instanceOf(kind, seed);
      const all = enumerate(instance).filter(({ violation }) => violation === 0);
      for (const rank of new Set([0, 3, all.length >> 2].filter((place) => place < all.length))) {
        const cutoff = all[rank].objective * (1 + 1e-9);
        const survivors = survivorsBelow(instance, { ...all[rank], objective: cutoff });
        const below = (losses) => losses.filter((loss) => loss < cutoff).sort((a, b) => a - b);
        expect(below(survivors), `seed ${seed}, rank ${rank}`).toEqual(below(all.map(({ objective }) => objective)));
        above += all.filter(({ objective }) => objective >= cutoff).length;
        kept += survivors.filter((loss) => loss >= cutoff).length;
      }
    }
    expect(kept).toBeLessThan(0.2 * above);
  });

  it.each(["loads alone", "a voltage limit and ratings", "taps, charging, stubs and generation"])(
    "exports a program whose optimum lies just below the least loss, with %s",
    async (kind) => {
      const instance = { ...instanceOf(kind, 1, 9), maxSwitching: 2 };
      const [best] = enumerate(instance);
      const program = radialPlugin.formulate(instance);
      const { bound, x } = await (await loadBackend()).solveMilp(program, { gap: 0, timeLimit: Infinity });
      expect(bound).toBeLessThanOrEqual(best.objective);
      expect(bound).toBeGreaterThan(0.99 * best.objective);
      expect([...instance.branches.keys()].filter((e) => x[e] < 0.5)).toEqual(best.open);
    },
  );
});

it("proves a feeder that is too large to enumerate, on request", async () => {
  const instance = enriched(unlimited({ buses: 70, ties: 8, seed: 2 }), 1);
  const result = await solve(instance, { exact: true, restarts: 1 });
  expect([result.status, result.bound]).toEqual(["optimal", result.objective]);
  expect(radialPlugin.summarize(result).at(-1)).toBe(
    "The bound assumes that voltages without a limit lie between 0.7 and 1.3 per unit.",
  );
  expect((await solve({ ...instance, vMin: 0.8, vMax: 1.2 }, { restarts: 1 })).details.boundAssumes).toBeUndefined();
});

describe("with transformers in parallel", () => {
  const base = unlimited({ buses: 70, ties: 8, seed: 2 });
  const trafo = (from, to, g) => ({ from, to, r: 1e-4, x: 0.004, g, tap: 0.99, opensAt: "from" });
  const behind = (branches) => ({
    ...{ ...base, sources: ["grid"], branches: [...base.branches, ...branches] },
    buses: [...base.buses, ...[...new Set(branches.map(({ from }) => from))].map((id) => ({ id }))],
  });
  const [bar] = base.sources;

  it("allows for opening one of them, which saves its iron loss", async () => {
    const [both, one] = [2, 1].map((count) =>
      behind(Array(count).fill({ ...trafo("grid", bar, 0.002), opensAt: undefined })),
    );
    const [result, alone] = [
      await solve(both, { exact: true, restarts: 1 }),
      await solve(one, { exact: true, restarts: 1 }),
    ];
    expect([result.status, alone.status]).toEqual(["feasible", "optimal"]);
    expect(result.bound).toBeCloseTo(alone.objective, 6);
  });

  it("through a coupler, bounds the loss closely but claims no proof", async () => {
    const instance = behind([
      trafo("grid", bar, 0.002),
      { from: "grid", to: "aux", r: 0, x: 0 },
      trafo("aux", bar, 0.001),
    ]);
    const { status, objective, bound, details } = await solve(instance, { exact: true, restarts: 1 });
    expect([status, bound / objective]).toEqual(["feasible", expect.closeTo(1, 5)]);
    expect(details.boundAssumes).toContainEqual(expect.stringMatching(/through couplers stay closed/));
  });
});

it("names what has no linear form", () => {
  const instance = unlimited({ buses: 8, seed: 1 });
  expect(() => radialPlugin.formulate({ ...instance, faults: [1] })).toThrow(/linear form with a restoration/);
  expect(() => radialPlugin.formulate(enriched(instance, 2))).toThrow(/with a PV bus/);
});
