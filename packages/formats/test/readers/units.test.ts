import { solve } from "@tree-admm/models";
import { describe, expect, test } from "vitest";
import { parseAngle } from "../../src/units/angles.js";
import { unitOf } from "../../src/units/unit-names.js";
import { load, open, read, refusal } from "../support.js";

const costs = ({ edges }) => edges.map(({ cost }) => cost);
const feature = (type, coordinates, properties) => ({ type: "Feature", properties, geometry: { type, coordinates } });
const map = (code, ...features) =>
  JSON.stringify({ type: "FeatureCollection", crs: { properties: { name: `EPSG:${code}` } }, features });
/** A street of 70 m round a corner. */
const street = (properties, code = 25833) =>
  map(
    code,
    feature(
      "LineString",
      [
        [0, 0],
        [30, 0],
        [30, 40],
      ],
      properties,
    ),
  );

test.each(
  Object.entries({
    "EUR/m": [
      "price (EUR/m)",
      "€/m",
      "cost_eur_per_m",
      "Preis [€ pro lfm]",
      "price_eur_m",
      "Cost in Euro / metre",
      "EUR m-1",
    ],
    "1/m": ["price per m", "cost_per_m", "costPerMeter", "price/m", "price_m", "cost per running metre", "costperm"],
    "1000 EUR/km": ["cost (k€/km)", "kEUR/km", "TEUR je km"],
    "1000000 EUR/km": ["M€/km", "cost (MEUR/km)"],
    "$/ft": ["Price ($/ft)", "$ per linear foot"],
    "GBP/100 m": ["£/100m"],
    kW: ["kW", "load_kW", "peakKW", "peakkW", "Load [kW]", "P (kWth)", "load in kw", "Load K W", "load_k_w"],
    MW: ["power_MW", "Rating (MW)"],
    "MWh/a": ["demand (MWh/a)", "MWh per year"],
    "m3/h": ["flow (m³/h)"],
    A: ["Imax (A)"],
    km: ["Length (km)", "length_km", "cost_km"],
    "EUR/kW": ["EUR/kW"],
  }).flatMap(([unit, names]) => names.map((name) => [name, unit])),
)("%j is in %s", (name, unit) => expect(unitOf(name)).toBe(unit));

test.each(["node_a", "peakWinter", "load (peak)", "constructor", "from/to", "t"])("%j has no unit", (name) =>
  expect(unitOf(name)).toBeUndefined(),
);

describe("angles", () => {
  test.each([
    `54°30'36"N`,
    "54° 30′ 36″",
    "N54°30.6'",
    "54 30 36 N",
    "54:30:36",
    "54,51°",
    "54.51N",
    "54d30m36s",
    "54º30’36’’ n",
    "54-30-36N",
    "54 30.6",
    "543036N",
  ])("%s is 54.51", (text) => expect(parseAngle(text).degrees).toBeCloseTo(54.51, 12));
  test.each(["0°30'W", "-0°30'", "S 0 30", `0°30'0"S`])("%s is −0.5", (text) =>
    expect(parseAngle(text).degrees).toBe(-0.5),
  );
  test.each(["54.5", "54 300", "1 020", "54°61'", "54.5°30'", "-54°S", "7°30'O", "5430N"])("%s is none", (text) =>
    expect(parseAngle(text)).toBeNull(),
  );
  test("make x and y degrees, and must suit their column", async () => {
    const { edges, geographic } = await read(`id,x,y\na,7°E,54°00'00"N\nb,7°E,54°01'00"N\n`);
    expect([edges[0].cost, geographic]).toEqual([expect.closeTo(1.8533, 4), true]);
    expect(await refusal("id,lat,lon\na,7°E,54°N\n")).toMatch(/line 2: "54°N" is a latitude/);
  });
});

describe("a line on a map", () => {
  test.each([
    [{ cost_per_m: 3 }, 210, undefined],
    [{ "trench (EUR/km)": 3000, w: 5 }, 210, "EUR"],
    [{ price_per_m: 3, length_km: 0.08 }, 240, undefined],
    [{ price_per_m: 3, length: 0.08 }, 240, undefined],
    [{ price_per_m: 3, cost: 11 }, 11, undefined],
    [{ cost_m: 3 }, 210, undefined],
    [{ cost_m: 72 }, 72, "m"],
    [{ length: 72 }, 72, "m"],
    [{ max_weight: 7.5, length_m: 72 }, 72, "m"],
    ...["w", "max_weight", "weight_limit", "value", "land_value", "speed_km", "rating_kW", "cost_factor"].map(
      (name) => [{ [name]: 6 }, 70, "m"],
    ),
  ])("with %j costs %d", async (properties, cost, unit) => {
    const { instance, warnings } = await open(street(properties));
    expect([costs(instance), instance.units?.cost]).toEqual([[cost], unit]);
    expect(warnings.join()).not.toMatch(/straight/);
  });

  test("in feet takes a price per metre", async () => {
    expect(costs(await read(street({ cost_per_m: 10 }, 2263)))).toEqual([213.36]);
  });

  test("in Web Mercator is half as long at 60° north, whatever its Shape_Length", async () => {
    const y = 6378137 * Math.asinh(Math.sqrt(3));
    const line = (properties) =>
      map(
        3857,
        feature(
          "LineString",
          [
            [0, y],
            [1000, y],
          ],
          properties,
        ),
      );
    for (const text of [line({}), line({ Shape_Length: 1000 }), `EPSG:3857\nid,x,y\na,0,${y}\nb,1000,${y}\n`]) {
      expect(costs(await read(text))[0] / 500).toBeCloseTo(1, 2);
    }
    expect(costs(await read(line({}), { coordinates: "plane" }))).toEqual([1000]);
  });

  test("keeps the loads of its points", async () => {
    const point = (x, properties) => feature("Point", [x, 0], properties);
    const text = map(
      25833,
      point(0, { name: "a" }),
      point(9, { name: "b", peak_MW: 2 }),
      feature(
        "LineString",
        [
          [0, 0],
          [9, 0],
        ],
        { "capacity (kW)": 2500 },
      ),
    );
    expect(await load(text, { root: "a", capacity: "3" })).toMatchObject({
      loads: [{ node: "b", load: 2 }],
      edges: [{ cost: 9, capacity: 2.5 }],
      units: { cost: "m", load: "MW" },
    });
  });
});

describe("the column of loads", () => {
  const sites = (header, cells) => load(`name,x,y,${header}\na,0,0,\nb,1,0,${cells}\n`, { root: "a", capacity: "9" });

  test.each([
    ["kW", "8"],
    ["power_MW", "8"],
    ["Heizlast", "8"],
    ["P (kW)", "8"],
    ["load", "8 kW"],
    ["demand (MWh/a),peak_kW", "17,8"],
    ["floors,load factor,Leistung", "2,0.5,8"],
    ["load_kvar,peak_load_kw", "2,8"],
    ["power,kW", "tower,8"],
  ])("is found among %s", async (header, cells) => {
    expect((await sites(header, cells)).loads[1].load).toBe(8);
  });

  test.each([
    ["winter_kW,summer_kW", "8,2", /draws 1; if "winter_kW" or "summer_kW" holds/],
    ["owner,flats", "Ada,8", /draws 1; if "flats" holds/],
    ["kW", "soon", /draws 1; if "kW" holds/],
    ["owner", "Ada", /draws 1; a column "load"/],
  ])("is not guessed among %s", async (header, cells, message) => {
    const { loads, said } = await sites(header, cells);
    expect([loads, said]).toEqual([undefined, expect.stringMatching(message)]);
  });
});

test("an edge list multiplies a price per length by its lengths", async () => {
  const { edges, units } = await read("from,to,Length (km),Price (€/m)\na,b,0.5,40\nb,c,250 m,10\n");
  expect([costs({ edges }), units]).toEqual([[20_000, 2500], { cost: "EUR" }]);
  expect((await open("from,to,cost_per_m\na,b,4\n")).warnings.join()).toMatch(/without lengths/);
});

test("sensors stand in metres", async () => {
  expect((await read("id,x (km),y (km),sink\na,0,0,1\nb,0.05,0,0\n")).nodes[1].x).toBe(50);
});

test("a model that knows no units is given none", async () => {
  expect(await read("from,to,km\na,b,1\n", { model: "own" })).not.toHaveProperty("units");
});

test("a result names the units of its objective, lengths and loads", async () => {
  const flags = { root: "a", loads: "node,load (MW)\nb,0.8\n", cables: "kW,EUR/m\n500,40\n900,65\n" };
  const { said: _, ...instance } = await load("from,to,km\na,b,2\n", flags);
  const { objective, details } = await solve(instance);
  expect([objective, details.units]).toEqual([130_000, { objective: "EUR", length: "km", load: "MW" }]);
  await expect(solve({ ...instance, units: { cost: "km", factor: "EUR/m" } })).rejects.toThrow(/must be per km/);
});

test("a Steiner tree with only a root says that it has nothing to connect", async () => {
  const { said: _, ...instance } = await load(street({}), { root: "1" }, { model: "steiner" });
  const warnings = [];
  const { objective, details } = await solve(instance, { warn: (message) => warnings.push(message) });
  expect([objective, details.units.objective, warnings]).toEqual([0, "m", [expect.stringContaining("--terminal")]]);
});
