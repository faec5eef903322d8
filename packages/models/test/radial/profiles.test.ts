import { amendInstance } from "@tree-admm/models/catalog";
import { radialPlugin } from "@tree-admm/models/radial";
import { expect, it } from "vitest";
import { checked } from "./support.js";

/** In kW: the mill draws 200 and generates 50, bus 3 draws 100. */
const FEEDER = {
  ...{ model: "radial", baseMVA: 0.001, sources: [1], vMin: 0.9 },
  buses: [{ id: 1 }, { id: 2, name: "Mill", p: 150, q: 80, pGen: 50, vMin: 0.95 }, { id: 3, p: 100, q: 20 }, { id: 4 }],
  branches: [
    [1, 2, 2],
    [2, 3, 1],
    [2, 4, 4],
  ].map(([from, to, length]) => ({ from, to, length, r: 1e-5, x: 0 })),
};

const amended = async (texts, rows) => (await amendInstance(FEEDER, { texts, readTable: async () => rows })).instance;

async function powers(rows) {
  const { scenarios } = await amended({ profiles: ["file"] }, rows);
  const round = (value) => Number(value.toFixed(6));
  return scenarios.map(({ loads }) => Object.fromEntries(loads.map(({ bus, p, q }) => [bus, [round(p), round(q)]])));
}

it.each([
  [{ scale: 2 }, { 2: [300, 160], 3: [200, 40] }],
  [
    { load: 0.5, PV: 3 },
    { 2: [-50, 40], 3: [50, 10] },
  ],
  [{ "Load (kW)": 600 }, { 2: [350, 160], 3: [200, 40] }],
  [
    { 3: 3, "load %": 50 },
    { 2: [50, 40], 3: [150, 30] },
  ],
  [
    { "bus 3 kW": 50, "Mill generation MW": 0.2 },
    { 2: [0, 80], 3: [50, 10] },
  ],
  [
    { q_3_kvar: 7, p_3_kw: 50, "4 [kW]": 9 },
    { 3: [50, 7], 4: [9, 0] },
  ],
])("reads the profile %j", async (others, expected) => {
  expect(await powers([{ others }])).toEqual([expected]);
});

it("gathers the rows of one time where they name their buses", async () => {
  const row = (time, bus, p_kw) => ({ time, bus, others: { p_kw, q_kvar: 1 } });
  expect(await powers([row(0, 3, 5), row(1, 3, 6), row(0, "Mill", 60)])).toEqual([
    { 2: [10, 1], 3: [5, 1] },
    { 3: [6, 1] },
  ]);
});

it.each([
  [{ Dairy: 1 }, '"Dairy" names no bus'],
  [{ 3: 120 }, "too large for a factor"],
  [{ 4: 2 }, "no load there to scale"],
  [{ pv: 1, wind: 1 }, "another column"],
])("refuses the profile %j", async (others, message) => {
  await expect(powers([{ others }])).rejects.toThrow(message);
});

it("replaces every bus's own voltage limit", async () => {
  expect(checked(await amended({ vMin: ["0.999"] })).violations).toHaveLength(3);
});

it("draws the voltages over the distance, along each fork, with the limits", () => {
  const result = checked(FEEDER);
  const [, lower, , after] = radialPlugin.view(FEEDER, result).charts[0].series;
  const [source, mill, near, far] = result.details.voltages;
  expect(after.x.map((x, i) => [x, after.values[i]])).toEqual([
    [0, source],
    [2, mill],
    [6, far],
    [3, null],
    [2, mill],
    [3, near],
  ]);
  expect(lower.values).toEqual([0.95, 0.95, null, 0.9, 0.9, null]);
});

it("sets the sources' voltages", async () => {
  const scenarioOf = async (others) => (await amended({ profiles: ["file"] }, [{ others }])).scenarios[0];
  expect(await scenarioOf({ "Source voltage (p.u.)": 1.03 })).toMatchObject({ vSource: 1.03, loads: [] });
  expect(await scenarioOf({ vm_pu: 1.03, "bus 1 voltage": 0.99, scale: 2 })).toMatchObject({
    vSource: 1.03,
    sources: [{ bus: 1, vSet: 0.99 }],
  });
  await expect(scenarioOf({ "Mill voltage": 1 })).rejects.toThrow("names no source");
  await expect(scenarioOf({ voltage: 11 })).rejects.toThrow("11 is no voltage in per unit");
});
