import { describe, expect, test } from "vitest";
import { load, open, refusal, triples, workbook } from "../support.js";

const LINKS = "from,to,length (km)\nPlant,Old Mill,1\nOld Mill,Farm,2\n";
const LOADS = [
  { node: "Old Mill", load: 8 },
  { node: "Farm", load: 4.5 },
];
const CABLES = [
  { name: "thin", capacity: 5, factor: 1 },
  { name: "thick", capacity: 12, factor: 1.2 },
];

describe("--loads", () => {
  test.each([
    "Loads of the village\nName,Project North\n\nnode,load\nOld Mill,8\nFarm,4.5\n",
    "Gebäude;Heizlast [kW];Bemerkung\nOld Mill;8;alt\nFarm;4,5;\nSumme;12,5;\n",
    "id,building,power_kW\n1,OLD MILL,8\n2,farm,4.5\n",
    "site,demand\n,kW\nOld Mill,8\nFarm,4500 W\nPlant,-\nSource: the utility\n",
    "node,load\nTotal,13\nOld Mill,8\nSubtotal north,8\nnode,load\nFarm,4.5\n,12.5\n",
    "node,load\nOld Mill,8\nFarm,4.5\nKokku,12.5\n",
    "Old Mill,8\nFarm,4.5\n",
    "node,load\n-,-\nOld Mill,8\nFarm,4.5\n\nMeasured in January\n",
    workbook({
      Pipes: [
        ["name", "capacity", "price"],
        ["a", 1, 2],
      ],
      Tabelle2: [
        ["name", "kW"],
        ["Old Mill", 8],
        ["Farm", 4.5],
      ],
    }),
  ])("reads table %#", async (loads) => expect((await load(LINKS, { loads })).loads).toEqual(LOADS));

  test("keeps a node that is called Total", async () => {
    const { loads } = await load("from,to\na,b\nb,Total\n", { loads: "node,load\na,1\nb,2\nTotal,3\n" });
    expect(loads).toHaveLength(3);
  });

  test("converts the edges' capacities", async () => {
    const { edges, units } = await load("from,to,cost,capacity_MW\na,b,1,1.1\n", { loads: "node,kW\nb,900\n" });
    expect([edges[0].capacity, units]).toEqual([1100, { load: "kW" }]);
  });
});

describe("--cables", () => {
  const table = "name,capacity,factor\nthin,5,1\nthick,12,1.2\n";
  test.each([
    "Total,17,2.2",
    "TOTAL:,20,3",
    "Gesamt,17,2.2",
    "Celkem,17,2.2",
    "合计,17,2.2",
    "Total général,17,",
    ",17,2.2",
    "Average,8.5,1.1",
    "Sum of all types,17,2.2",
  ])("passes over %s", async (row) => {
    const { cables, said } = await load(LINKS, { cables: `${table}${row}\n` });
    expect([cables, said]).toEqual([CABLES, expect.stringContaining("line 4 is a row of totals, and is not read")]);
  });

  test.each(["Total Flex 95,30,2", "big,17,2.2"])("keeps %s, with a warning", async (row) => {
    const { cables, said } = await load(LINKS, { cables: `${table}${row}\n` });
    expect([cables.length, said]).toEqual([3, expect.stringContaining("if line 4 is a row of totals")]);
  });

  test.each([
    ["capacity (MW),price (EUR/m)\n2,40", 2000, 40_000, "EUR/km"],
    ["max load kW,price per m\n2,40", 2, 40_000, "1/km"],
    ["MVA,k€/km\n2,40", 2000, 40, "1000 EUR/km"],
    ["Leistung;Preis\nMW;€/100 m\n0,5;40", 500, 400, "EUR/km"],
    ["capacity,cost\n2 MW,40 £/m", 2000, 40_000, "GBP/km"],
    ["rating_kW,cost_per_ft\n2,$0.3048", 2, 1000, "$/km"],
  ])("converts %j to kW and km", async (cables, capacity, factor, unit) => {
    const instance = await load(LINKS, { loads: "node,load (kW)\nFarm,1\n", cables });
    expect([instance.cables, instance.units]).toEqual([
      [{ capacity, factor }],
      { cost: "km", load: "kW", factor: unit },
    ]);
  });

  test.each([
    [LINKS, "capacity (A),price (EUR/m)\n2,40", /capacities in A and loads in kW cannot be converted/],
    [LINKS, "capacity,price\n2,40", /name no unit, so they are taken as kW too\n.*taken per km/],
    ["from,to,cost\nPlant,Farm,1\n", "kW,EUR/m\n2,40", /taken to be in m/],
    ["from,to,cost (EUR)\nPlant,Farm,1\n", "kW,EUR/m\n2,40", /multiplied by costs in EUR/],
  ])("warns of units that may clash %#", async (links, cables, message) => {
    expect((await load(links, { loads: "node,kW\nFarm,1\n", cables })).said).toMatch(message);
  });
});

describe("--profiles", () => {
  const feeder = JSON.stringify({
    baseMVA: 1,
    sources: [1],
    buses: [{ id: 1 }, { id: 2, name: "Old Mill", p: 0.1 }],
    branches: [{ from: 1, to: 2, r: 0.1, x: 0.1 }],
  });
  const scenario = (name, weight, p) => ({ name, weight, loads: [{ bus: 2, p: expect.closeTo(p, 12), q: 0 }] });

  test.each([
    "Daily profile\n\ntime,hours,load\nnight,8,0.5\nday,16,2\n",
    "Scenario,winter\nYear,2031\ntime,hours,2\nnight,8,0.5\nday,16,2\n",
    "No.,time,duration_h,OLD MILL (kW),Total kW,remarks\n1,night,8,50,50,\n2,day,16,200,200,peak of 2031\n",
    "time;weekday;hours;old_mill\n;;h;MW\nnight;Mon;8;0,05\nday;Mon;16;0,2\nTotal;;24;0,25\n",
    "time,hours,load factor\nnight,8,0.5\nday,16,2\nAverage,12,1.25\n",
    "time,hours,scale\nnight,8,50%\nday,16,200 %\n",
    "time,hours,bus,p_kw\nnight,8,old mill,50\nday,16,BUS 2,200\n,,Total,250\n",
    "time,hours,total load (kW)\nnight,8,50\nday,16,200\n",
  ])("reads table %#", async (profiles) => {
    expect((await load(feeder, { profiles })).scenarios).toEqual([
      scenario("night", 8, 0.05),
      scenario("day", 16, 0.2),
    ]);
  });

  test("keeps a scenario that is called average", async () => {
    const { scenarios } = await load(feeder, { profiles: "name,load\nlow,0.4\npeak,1\naverage,0.6\n" });
    expect(scenarios.map(({ name }) => name)).toEqual(["low", "peak", "average"]);
  });

  test("refuses a misspelt bus, and text among numbers", async () => {
    await expect(load(feeder, { profiles: "time,Old Mil\na,1\n" })).rejects.toThrow(/"Old Mil" names no bus/);
    await expect(load(feeder, { profiles: "time,load,2\na,1,1\nb,1,x\n" })).rejects.toThrow(/line 3: in column "2"/);
  });
});

describe("a workbook's sites", () => {
  const links = [
    ["From", "To", "Cost"],
    ["Plant", "Old Mill", 7],
    ["Old Mill", "Farm", 9],
  ];
  const sites = [
    ["Name", "x (m)", "y (m)", "kW"],
    ["Plant", 0, 0, null],
    ["old mill", 3, 4, 8],
    ["Farm", 3, 0, 4.5],
  ];
  const places = sites.map((row) => row.slice(0, 3));
  const drawn = async (sheets, given) =>
    (await load(workbook(sheets), { root: "Plant", capacity: "10" }, given)).loads?.filter(({ load }) => load > 0);

  test.each([
    [{ Sites: sites, Links: links }],
    [{ Notes: [["Draft"]], Trassen: links, Knoten: [["Village"], ...sites, ["Total", null, null, 12.5]] }],
    [
      {
        Links: links,
        Places: places,
        Demands: [
          ["Haus", "Last"],
          ["Old Mill", 8],
          ["Farm", 4.5],
        ],
      },
    ],
    [
      {
        Places: places.with(2, ["Old Mill", 3, 4]),
        Shops: [
          ["id", "kW"],
          ["Old Mill", 8],
        ],
        Homes: [
          ["id", "MW"],
          ["Farm", 0.0045],
        ],
      },
    ],
    [
      {
        Sites: sites,
        Matrix: [
          [null, "Plant", "Old Mill", "Farm"],
          ["Plant", 0, 1, 2],
          ["Old Mill", 1, 0, 3],
          ["Farm", 2, 3, 0],
        ],
      },
    ],
    [{ Old: links.slice(0, 2), New: links, Sites: sites }, { sheet: "New" }],
  ])("give the loads in layout %#", async (sheets, given) => expect(await drawn(sheets, given)).toEqual(LOADS));

  test("give lengths to links without costs", async () => {
    const { instance } = await open(workbook({ Links: links.map((row) => row.slice(0, 2)), Sites: sites }));
    expect([instance.edges.map(({ cost }) => cost), instance.units]).toEqual([[5, 4], { cost: "m" }]);
  });

  test("keep a load that no link reaches", async () => {
    expect(await drawn({ Links: links, Sites: [...sites, ["Inn", 9, 9, 1], ["Ruin", 8, 8, 0]] })).toEqual([
      ...LOADS,
      { node: "Inn", load: 1 },
    ]);
  });

  test("are not fed without a root", async () => {
    const { loads, said } = await load(workbook({ Links: links, Sites: sites }), {}, { model: "network" });
    expect([loads, said]).toEqual([undefined, expect.stringContaining("no root feeds them")]);
  });

  test("are no table of cables", async () => {
    const sheets = {
      Links: [
        ["from", "to"],
        ["Plant", 1],
        [1, 2],
      ],
      Types: [
        ["id", "max load", "EUR/m"],
        [1, 5, 9],
        [2, 8, 12],
      ],
    };
    expect(await drawn(sheets)).toBeUndefined();
  });
});

test("an edge list's column of loads is pointed out, and read on request", async () => {
  const [text, flags] = ["from,to,cost,kW\na,b,1,3\nb,c,1,2\na,c,1,\n", { root: "a", capacity: "4" }];
  expect((await load(text, flags)).said).toMatch(/draws 1; if "kW"/);
  expect((await load(text, flags, { columns: { load: "kW" } })).loads).toEqual([
    { node: "b", load: 3 },
    { node: "c", load: 2 },
  ]);
});

test.each([
  "from,to,cost\na,b,1\nb,c,2\nTotal,,3\n",
  "from,to,cost\na,b,1\nb,c,2\n,,3\n",
  "from,to,cost\n-,-,(km)\na,b,1\nb,c,2\nSumme,alle,3\n",
  ",a,b,c\na,0,1,\nb,1,0,2\nc,,2,0\nSum,1,3,2\n",
  ",a,b,c,Total\na,0,1,,1\nb,1,0,2,3\nc,,2,0,2\nTotal,1,3,2,6\n",
])("the totals of %j are no edges", async (text) => {
  const { instance, warnings } = await open(text);
  expect([triples(instance), warnings.join()]).toEqual([
    [
      ["a", "b", 1],
      ["b", "c", 2],
    ],
    expect.stringContaining("row of totals"),
  ]);
});

test("an edge to a node called Total stays, though its cost is the sum", async () => {
  expect((await open("from,to,cost\na,b,1\nb,c,2\nc,Total,3\n")).instance.edges).toHaveLength(3);
});

test.each([
  ["name: farm\nnodes:\n  - id: 1\n    at: [1, 2]\n  - id: 2\n    at: [3, 4]\n", /YAML/],
  ["---\n# links\nedges:\n- {from: a, to: b, cost: 1}\n- {from: b, to: c, cost: 2}\n", /YAML/],
  ["model: hop\nhops: 3\n", /YAML/],
  ["Clear\nRedirect lines.dss\nSolve\n", /OpenDSS/],
  [`${"! a long notice, with commas\n".repeat(400)}New Line.a bus1=1 bus2=2\n`, /OpenDSS/],
])("foreign file %# is named", async (text, name) => expect(await refusal(text)).toMatch(name));
