import { check } from "@tree-admm/core";
import { createModel, solve } from "@tree-admm/models";
import { radialPlugin } from "@tree-admm/models/radial";
import { describe, expect, it } from "vitest";
import { fedBuses } from "./brute-force.js";
import { bestPlan, faultedFeeder } from "./fault-truth.js";

const line = (from, to, more = {}) => ({ from, to, r: 0.01, x: 0.01, ...more });
const feeder = (branches, loads, more = {}) => ({
  ...{ model: "radial", baseMVA: 1, sources: [0], branches, ...more },
  buses: [...new Set(branches.flatMap(({ from, to }) => [from, to]))].map((id) => ({ id, ...loads[id] })),
});
const stepsOf = (result) => radialPlugin.summarize(result).filter((text) => /^ {2}\d/.test(text));

/** No step after the isolation darkens a load, and the steps end at the result. */
function expectNoInterruption(instance, { edges, details }) {
  const out = details.outages.map(({ row }) => row - 1);
  const now = instance.branches.map((branch, e) => ({ ...branch, closed: branch.closed && !out.includes(e) }));
  const fedLoads = () => {
    const fed = fedBuses(
      instance,
      now.filter(({ closed }) => closed),
    );
    return instance.buses.filter(({ id, p, pGen = 0 }) => fed.has(id) && p + pGen > 0).map(({ id }) => id);
  };
  for (const { close, open, isolates, interrupts } of details.switching) {
    const before = fedLoads();
    if (close) now[close.row - 1].closed = true;
    if (open && !isolates) now[open.row - 1].closed = false;
    expect(before.filter((id) => !fedLoads().includes(id))).toEqual(interrupts?.buses.toSorted() ?? []);
  }
  expect(now.flatMap(({ closed }, e) => (closed ? e + 1 : []))).toEqual(edges.map(({ row }) => row));
}

it("proves the plan that every state of the switches gives under the same rules", async () => {
  const seen = new Set();
  // The last three have no plan.
  for (const seed of [...Array(150).keys(), 279, 345, 639]) {
    const instance = faultedFeeder(seed);
    const [{ best, section }, result] = [bestPlan(instance), await solve(instance, { seed })];
    expect(result.status, `seed ${seed}`).toBe(best ? "optimal" : "infeasible");
    seen.add(best?.ranks[1]);
    if (!best) continue;
    const { unfed, operations, faults } = result.details;
    const dark = instance.buses.filter(({ id }) => unfed.includes(id));
    const weighted = dark.reduce(
      (sum, { p, pGen = 0, priority = 1 }) => sum + Math.round(1e3 * (p + pGen)) * priority,
      0,
    );
    expect([weighted, operations], `seed ${seed}`).toEqual(best.ranks);
    expect(result.objective, `seed ${seed}`).toBeCloseTo(best.lossKw, 6);
    expect(faults.section, `seed ${seed}`).toEqual(section);
    expectNoInterruption(instance, result);
  }
  expect([...seen]).toEqual(expect.arrayContaining([undefined, 0, 1, 2, 3]));
});

describe("a line without switches", () => {
  const gear = (name, at, closed = true) => ({ switchgear: [{ name, at, closed }], opensAt: at, closed });
  const instance = feeder(
    [
      line(0, 1, gear("S1", "from")),
      line(1, 2, { switchable: false }),
      line(2, 3, gear("S2", "to")),
      line(0, 3, gear("S3", "to", false)),
    ],
    { 1: { p: 0.4, name: "Alder" }, 2: { p: 0.5 }, 3: { p: 0.3 } },
  );

  it.each([2, "bus 1", "Alder", "S2"])("is isolated at the nearest ones, for a fault at %j", async (fault) => {
    const result = await solve({ ...instance, faults: [fault] });
    expect(result.details).toMatchObject({ unservedKw: 900, unreachableKw: 900, faults: { section: [1, 2] } });
    expect(
      stepsOf(result)
        .map((text) => text.slice(5))
        .sort(),
    ).toEqual([
      "close S3 at bus 3, on branch 4 (0 to 3)",
      "to isolate, open S1 at bus 0, on branch 1 (0 to 1)",
      "to isolate, open S2 at bus 3, on branch 3 (2 to 3)",
    ]);
  });

  it("is isolated further out where a switch is locked, at the cost of the source", async () => {
    const { details } = await solve({ ...instance, faults: [2], locked: [1] });
    expect(details).toMatchObject({ unfed: [0, 1, 2, 3], warnings: [expect.stringMatching(/source is lost/)] });
  });

  it("stays live as an outage, with a warning", async () => {
    const { details } = await solve({ ...instance, outages: [2] });
    expect(details).toMatchObject({
      unservedKw: 0,
      warnings: [expect.stringMatching(/branch 2 .* no switch; --fault/)],
    });
  });

  it("refuses an unknown bus", () => {
    expect(() => createModel({ ...instance, faults: ["bus 9"] })).toThrow("faults[0]: there is no bus 9");
  });
});

describe("healthy load", () => {
  const instance = feeder([line(0, 1, { iMax: 1.25 }), line(0, 2), line(1, 2, { closed: false }), line(1, 3)], {
    1: { p: 0.3 },
    2: { p: 0.8 },
    3: { p: 0.7 },
  });

  it("is shed for an outage only by a step that says so, and with a warning", async () => {
    const result = await solve({ ...instance, outages: [2] });
    expect(stepsOf(result)[1]).toBe("  2. open branch 4 (1 to 3) [interrupts 700.00 kW, at bus 3]");
    expect(result.details.warnings).toEqual([expect.stringMatching(/sheds 700.00 kW .* --fault/)]);
    const checked = check(createModel({ ...instance, faults: [2] }), result);
    expect(checked.violations).toEqual(["the isolation leaves bus 3 fed, but this does not"]);
  });

  it("stays fed after a fault, and an emergency rating restores the rest", async () => {
    expect((await solve({ ...instance, faults: [2] })).details.unservedKw).toBe(800);
    const rated = { ...instance, emergency: { loading: 1.5 } };
    expect((await solve({ ...rated, faults: [2] })).details.unservedKw).toBe(0);
    expect((await solve({ ...rated, outages: [2] })).details.warnings).toContainEqual(
      expect.stringMatching(/emergency/),
    );
  });

  it("is not shed where the isolation alone breaks a limit", async () => {
    const twins = feeder([line(0, 1, { iMax: 0.6 }), line(0, 1, { iMax: 0.6 })], { 1: { p: 1 } }, { faults: [1] });
    expect(await solve(twins)).toMatchObject({
      status: "infeasible",
      reason: expect.stringMatching(/--emergency-loading/),
    });
  });
});

describe("voltage levels", () => {
  const [high, medium] = [{ baseKV: 110 }, { baseKV: 20 }];
  const buses = {
    0: high,
    1: high,
    2: { ...high, p: 0.2 },
    3: medium,
    4: { ...medium, p: 0.1 },
    5: { ...medium, p: 0.1 },
  };
  const below = [line(1, 3), line(3, 4), line(4, 5), line(3, 5, { closed: false })];
  const ring = (more) => feeder([line(0, 1, more), line(1, 2, more), line(2, 0, more), ...below], buses);
  const operated = ({ details }) =>
    details.switching.flatMap(({ close, open }) => [close ?? [], open ?? []].flat().map(({ row }) => row));

  it.each([
    [{ switchable: false }, undefined],
    [{}, [expect.stringMatching(/meshed grid at 110 kV stays closed/)]],
  ])("keep a ring above the feeder, with %j", async (more, warnings) => {
    const result = await solve(ring(more));
    expect([result.status, operated(result), result.details.warnings]).toEqual(["optimal", [7, 6], warnings]);
    expect((await solve({ ...ring(more), faults: [5] })).details).toMatchObject({ unservedKw: 0, operations: 1 });
  });

  it("open it on request, with a warning, and still accept such a result", async () => {
    const result = await solve({ ...ring(), switchLevels: [20, 110] });
    const warnings = [expect.stringMatching(/opens the mesh above the distribution level/)];
    expect(result.details).toMatchObject({ operations: 3, warnings });
    expect(check(createModel(ring()), result)).toMatchObject({
      status: "feasible",
      details: { operations: 3, warnings },
    });
    expect(check(createModel({ ...ring(), switchLevels: [20] }), result).violations[0]).toMatch(/cannot be switched/);
    expect(() => createModel({ ...ring(), switchLevels: [33] })).toThrow(
      "no bus is at 33 kV; the levels are 20, 110 kV",
    );
  });

  it("are fed from below only after an outage, with a warning", async () => {
    const instance = feeder([line(0, 2), line(2, 4), line(0, 3), line(3, 4, { closed: false })], buses);
    expect((await solve({ ...instance, faults: [1] })).details).toMatchObject({ unfed: [2], operations: 2 });
    const { details } = await solve({ ...instance, outages: [1] });
    expect(details).toMatchObject({ unfed: [], warnings: [expect.stringMatching(/feeds bus 2 from a lower/)] });
  });
});

it("gives each scenario its own source voltage", () => {
  const branches = [line(0, 1), line(2, 3), line(0, 3, { closed: false, opensAt: "to", g: 0.01, b: 0.02 })];
  const instance = feeder(branches, { 1: { p: 0.5 }, 3: { p: 0.3, b: 0.1 } }, { sources: [0, 2] });
  const alone = (held) =>
    check(createModel({ ...instance, buses: instance.buses.map((bus) => ({ ...bus, vSet: held[bus.id] })) })).objective;
  const scenarios = [{ vSource: 0.95 }, { vSource: 1.05, sources: [{ bus: 2, vSet: 1.02 }] }];
  const { objective, details } = check(createModel({ ...instance, scenarios }));
  const losses = [alone({ 0: 0.95, 2: 0.95 }), alone({ 0: 1.05, 2: 1.02 })];
  expect(details.scenarios.map(({ lossKw }) => lossKw)).toEqual(losses.map((loss) => expect.closeTo(loss, 9)));
  expect([objective, details.highestVoltage.value]).toEqual([expect.closeTo((losses[0] + losses[1]) / 2, 9), 1.05]);
  expect(() => createModel({ ...instance, scenarios: [{ sources: [{ bus: 1, vSet: 1 }] }] })).toThrow(
    "is not a source",
  );
});
