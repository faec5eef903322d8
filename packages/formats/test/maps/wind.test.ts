import { createSource, LIMITS, readFlagTable } from "@tree-admm/formats";
import { amendInstance } from "@tree-admm/models/catalog";
import { describe, expect, it } from "vitest";
import { refusal, triples } from "../support.js";
import { bytesOf, costs, layer, openMap, point, points, polygon } from "./support.js";

const pair = "id,x,y\nhub,0,0\nk1,1000,0\n";
const wreck = polygon("400 -300, 600 -300, 600 400, 400 400");
const lease = polygon("-100 -100, 1100 -100, 1100 900, -100 900");

describe("a border and obstacles", () => {
  it("send an edge the shortest way round, at that length", async () => {
    const { instance } = await openMap(pair, { obstacles: layer([wreck]) });
    expect(instance.edges).toEqual([
      { from: "hub", to: "k1", cost: 1200, path: points("0 0, 400 -300, 600 -300, 1000 0") },
    ]);
    expect(instance.obstacles).toEqual([wreck.geometry.coordinates]);
    const inside = await openMap(pair, { obstacles: layer([wreck]), border: layer([lease]) });
    expect(costs(inside.instance)).toEqual([Number((200 + 800 * Math.SQRT2).toFixed(6))]);
  });

  it("grow stated amounts with the length", async () => {
    const positions = points("0 0, 1000 0").map(([x, y], node) => ({ node, x, y }));
    const json = JSON.stringify({
      model: "network",
      positions,
      edges: [{ from: 0, to: 1, cost: 50, resistance: 5, capacity: 3 }],
    });
    const { instance } = await openMap(json, { obstacles: layer([wreck]) });
    expect(instance.edges[0]).toMatchObject({ cost: 60, resistance: 6, capacity: 3 });
  });

  it("are brought into the sites' system, which --crs names", async () => {
    const sites = "id,x,y\na,499000,5538630\nb,501000,5538630\n";
    const obstacles = layer([polygon("9 49.99, 9.0001 50.1, 8.9999 50.1")], null);
    await expect(openMap(sites, { obstacles })).rejects.toThrow(/it is in degrees.*--crs names it/);
    const { instance } = await openMap(sites, { obstacles, crs: "EPSG:25832" });
    expect(instance.edges[0].path[1].map(Math.round)).toEqual([500_000, 5_537_519]);
  });

  it("may stand in the sites' own file, which is refused without the flags", async () => {
    const farm = layer([point("0 0"), point("1000 0"), wreck, lease]);
    expect(await refusal(farm)).toMatch(/features\[2\]: there are polygons among the points.*--border or --obstacles/);
    const { instance } = await openMap(farm, { border: farm, obstacles: farm });
    expect([instance.border, instance.obstacles]).toEqual([[lease.geometry.coordinates], [wreck.geometry.coordinates]]);
  });

  it("take streets out, and bend drops", async () => {
    const streets = layer([{ ...wreck, geometry: { type: "LineString", coordinates: points("0 -900, 0 0, 1000 0") } }]);
    const { instance, said } = await openMap(streets, { obstacles: layer([wreck]), sites: layer([point("1000 0")]) });
    expect(costs(instance)).toEqual([900, 1200]);
    expect(said).toMatch(/enter an obstacle are left out of: features\[0\]/);
  });

  it("leave out the edges that have no way, and name a node that may not be reached", async () => {
    const wall = layer([polygon("400 -999, 600 -999, 600 999, 400 999")]);
    const { instance, said } = await openMap(`${pair}k2,0,50\n`, { obstacles: wall, border: layer([lease]) });
    expect([triples(instance), said]).toEqual([[["hub", "k2", 50]], expect.stringMatching(/2 edges have no way/)]);
    await expect(openMap(`${pair}k2,500,50\n`, { obstacles: wall })).rejects.toThrow(
      /1 node lies .*"k2" at \(500, 50\)/,
    );
    await expect(openMap("from,to\na,b\n", { obstacles: wall })).rejects.toThrow(/--obstacles: needs coordinates/);
  });

  it("have a limit", async () => {
    const ring = Array.from({ length: LIMITS.areaVertices }, (_, i) => `${i} ${i * i}`).join(",");
    await expect(openMap(pair, { border: layer([polygon(ring)]) })).rejects.toThrow(/vertices of the border .* exceed/);
  });
});

it("takes the substations of a list of sites as roots, in a network", async () => {
  const list = "name,x,y,Type\nW1,0,0,WTG\nOSS-A,5,0,Substation\nW2,9,0,WTG\n";
  expect((await openMap(list, { model: "network" })).instance.roots).toEqual(["OSS-A"]);
  const { instance, said } = await openMap(list);
  expect([instance.roots, said]).toEqual([
    undefined,
    expect.stringMatching(/--model network would make each "Substation" a root/),
  ]);
});

describe("windIO", () => {
  const first = `
layouts:
  initial_layout:
    coordinates: {x: [300, 600], y: [400, 800]}
electrical_substations:
  coordinates: {x: [0], y: [0]}
electrical_collection_array:
  cables: {turbines_supplied: [3, 5]}
turbines: !include turbine.yaml
`;

  it("of version 1 gives roots, lengths and the largest cable", async () => {
    const { instance } = await openMap(first);
    expect(instance).toMatchObject({ model: "network", nodes: ["S1", "T1", "T2"], roots: ["S1"], capacity: 5 });
    expect(costs(instance)).toEqual([500, 1000, 500]);
  });

  it("of version 2 gives names, prices, a system and exclusions", async () => {
    const { instance } = await openMap(bytesOf("plant.yaml"));
    expect(instance).toMatchObject({
      name: "Skerry Bank",
      nodes: ["S1", "A1", "A2"],
      crs: expect.stringMatching(/zone=32/),
    });
    expect(instance.cables).toEqual([
      { name: "thin", capacity: 1, factor: 300 },
      { name: "thick", capacity: 2, factor: 450 },
    ]);
    expect(costs(instance)[0]).toBe(1200);
  });

  it.each([
    [first.replace("400, 800", "400"), /^layouts.initial_layout.coordinates: has 2 x and 1 y/],
    [first.replace("600", "far"), /coordinates.x\[1\]: must be a number/],
    [first.slice(0, 55), /^line 4: this is not sound YAML/],
    ["name: System\nwind_farm: !include farm.yaml\n", /^wind_farm: stands in "farm.yaml"/],
    [first + " ".repeat(LIMITS.yamlBytes), /characters of YAML exceed/],
  ])("is refused in case %#", async (text, message) => expect(await refusal(text)).toMatch(message));
});

describe("a price for losses", () => {
  async function cablesOf(header, texts) {
    const { instance: read } = await openMap("id,x (m),y (m),type\nhub,0,0,OSS\nk1,1000,0,\n", { model: "network" });
    const table = await createSource("", `capacity,price (EUR/m),${header}\n3,200,0.25\n`);
    const readTable = (flag) => readFlagTable(table, flag);
    return (await amendInstance(read, { texts: { cables: ["file"], ...texts }, readTable, warn() {} })).instance.cables;
  }

  it.each([
    ["resistance (ohm/km)", 0.01],
    ["R [mΩ/m]", 0.01],
    ["r_ohm_per_km", 0.01],
    ["resistance", 10],
  ])("turns %s into a flow cost for each type", async (header, resistance) => {
    expect(await cablesOf(header, { lossPrice: ["40"] })).toEqual([{ capacity: 3, factor: 200, resistance }]);
  });

  it("is the only use of that column, and needs it", async () => {
    expect(await cablesOf("resistance", {})).toEqual([{ capacity: 3, factor: 200 }]);
    await expect(cablesOf("weight", { lossPrice: ["40"] })).rejects.toThrow(/columns "resistance"/);
    await expect(cablesOf("r", { lossPrice: ["40"], cables: undefined })).rejects.toThrow(
      "--loss-price: needs --cables",
    );
  });
});
