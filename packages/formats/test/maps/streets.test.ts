import { describe, expect, it } from "vitest";
import { triples } from "../support.js";
import { costs, feature, layer, line, openMap, point, points, polygon } from "./support.js";

const street = layer([line("0 0, 100 0")]);

describe("lines", () => {
  it("share out their amounts where they are split, and keep their bends", async () => {
    const properties = { cost: 1000, resistance: 5, capacity: 7, "fixed cost per km": 2000 };
    const streets = layer([line("0 0, 30 40, 30 90", properties), line("30 65, 40 65", { cost: 3 })]);
    const { instance } = await openMap(streets, { model: "network" });
    expect(instance.edges).toEqual([
      {
        from: 1,
        to: 2,
        cost: 750,
        fixedCost: 150,
        resistance: 3.75,
        capacity: 7,
        feature: 1,
        path: points("0 0, 30 40, 30 65"),
      },
      { from: 2, to: 3, cost: 250, fixedCost: 50, resistance: 1.25, capacity: 7, feature: 1 },
      { from: 2, to: 4, cost: 3, feature: 2 },
    ]);
  });

  it("join within 0.1 m on the ground, in degrees and in feet too", async () => {
    const count = async (gap, crs, options) =>
      (await openMap(layer([line("9 50, 19 50"), line(`14 ${50 + gap}, 14 60`)], crs), options)).instance.edges.length;
    const [degrees, feet] = [1 / 111_195, 1 / 0.3048];
    expect([await count(0.09 * degrees, null), await count(0.11 * degrees, null)]).toEqual([3, 2]);
    expect([await count(0.09 * feet, "EPSG:2263"), await count(0.11 * feet, "EPSG:2263")]).toEqual([3, 2]);
    expect(await count(4 * degrees, null, { snap: 5 })).toBe(3);
  });

  it("are not fused where the whole drawing is smaller than the tolerance", async () => {
    const tiny = layer([line("0 0, 0.05 0"), line("0.02 0.01, 0.02 0.04")], null);
    expect((await openMap(tiny, { coordinates: "plane" })).instance.edges).toHaveLength(2);
  });

  it("stay apart at a bridge, with its place, unless they are to be joined", async () => {
    const cross = layer([line("0 0, 100 0"), line("40 -10, 40 30")]);
    expect((await openMap(cross)).said).toMatch(/lines cross at 1 place .*\(40, 0\); --join-crossings/);
    expect(costs((await openMap(cross, { joinCrossings: true })).instance)).toEqual([40, 60, 10, 30]);
  });

  it("may have several parts, heights, or no geometry", async () => {
    const parts = feature("MultiLineString", [points("0 0 5, 30 0 9"), points("50 0 1, 60 0 1")], { cost: 8 });
    const { instance, said } = await openMap(layer([{ type: "Feature", geometry: null }, parts]));
    expect(instance.edges.map(({ cost, feature }) => [cost, feature])).toEqual(points("6 2, 2 2"));
    expect(said).toMatch(/no geometry, and are left out: features\[0\]/);
  });

  it("are still read with stated costs where their coordinates cannot be degrees", async () => {
    const { instance, said } = await openMap(layer([line("500000 0, 500100 0", { cost: 4 })], null));
    expect([costs(instance), instance.geographic]).toEqual([[4], undefined]);
    expect(said).toMatch(/cannot be degrees/);
  });

  it("carry no keys of a map into a model that may not know them", async () => {
    const { instance } = await openMap(layer([line("0 0, 3 4, 6 0")]), { model: "own" });
    expect([instance.edges, instance.crs]).toEqual([[{ from: 1, to: 2, cost: 10 }], undefined]);
  });
});

describe("sites and supplies", () => {
  it("become terminals, prizes, loads and roots, each with its drop", async () => {
    const sites = layer([
      point("20 5", { name: "ash", load_kW: 8 }),
      polygon("58 -12, 62 -12, 62 -8, 58 -8", { name: "birch", load_kW: 9, prize: 70 }),
    ]);
    const supplies = layer([point("0 -3", { capacity_MW: 0.5, cost: 900 }), point("100 0")]);
    const { instance } = await openMap(street, { sites, supplies });
    expect(instance).toMatchObject({
      model: "network",
      roots: ["supply 1", "supply 2"],
      supplies: [{ node: "supply 1", capacity: 500, cost: 900 }],
      terminals: ["ash"],
      prizes: [{ node: "birch", prize: 70 }],
      loads: [
        { node: "ash", load: 8 },
        { node: "birch", load: 9 },
      ],
      units: { cost: "m", load: "kW" },
      crs: "EPSG:25832",
    });
    expect(triples(instance).join(" | ")).toBe("1,2,20 | 2,3,40 | 3,supply 2,40 | supply 1,1,3 | 2,ash,5 | 3,birch,10");
  });

  it("are not lost when they are listed twice, or stand on a lane of their own", async () => {
    const streets = layer([line("0 0, 300 0"), line("40 150, 40 160")]);
    const twice = point("20 0", { name: "ash", load: 2 });
    const sites = layer([
      twice,
      twice,
      point("40 160", { name: "far", load: 1 }),
      feature("MultiPoint", points("70 1, 80 1"), { load: 6 }),
    ]);
    const { instance, said } = await openMap(streets, { sites });
    expect(instance.loads.map(({ node, load }) => `${node}: ${load}`).join(", ")).toBe(
      "ash: 2, ash (2): 2, far: 1, site 4: 3, site 4 (2): 3",
    );
    expect(triples(instance)).toContainEqual(["ash", "ash (2)", 0]);
    expect(said).toMatch(/left out: features\[1\] at \(40, 150\), nearest to 1 site/);
    expect(said).toMatch(/1 drop is longer than 100 m: 160 m to "far" at \(40, 160\)/);
  });

  it("go to the piece of the root that the caller names", async () => {
    const all = layer([
      line("0 0, 300 0"),
      line("0 50, 10 50"),
      point("0 50", { name: "plant" }),
      point("5 10", { name: "ash" }),
    ]);
    expect(costs((await openMap(all, { sites: all, roots: ["plant"] })).instance)).toEqual([5, 5, 40]);
  });

  it("take the lines' mean price for their drops, and lengths for a catalogue", async () => {
    const streets = layer([line("0 0, 100 0", { cost: 1000 }), line("100 0, 200 0", { cost: 3000 })]);
    const { instance, said } = await openMap(streets, { sites: layer([point("0 5")]) });
    expect(instance.edges.map(({ cost, length }) => [cost, length])).toEqual(points("1000 100, 3000 100, 100 5"));
    expect(said).toMatch(/mean cost, which is 20 per m/);
  });

  it("take a revenue as a prize only when it is named", async () => {
    const sites = layer([point("0 5", { revenue: 50 })]);
    expect((await openMap(street, { sites })).said).toMatch(/--columns prize=NAME .*"revenue"/);
    const { instance } = await openMap(street, { sites, columns: { prize: "revenue" } });
    expect([instance.prizes, instance.terminals]).toEqual([[{ node: "site 1", prize: 50 }], undefined]);
  });

  it("may share one table, in which the type marks the supplies", async () => {
    const table = "Sites\nname;x;y;type;load (kW)\nworks;0;2;Plant;\nash;50;2,5;home;1,5\nlost;;;home;3\n";
    const { instance, said } = await openMap(street, { sites: table, supplies: table });
    expect(instance).toMatchObject({ root: "works", terminals: ["ash"], loads: [{ node: "ash", load: 1.5 }] });
    expect(said).toMatch(/--sites sites.file: these features have no geometry, and are left out: line 5/);
  });

  it("join a list of points without lines", async () => {
    const { instance } = await openMap("id,x,y\na,0,0\nb,3,4\n", { supplies: "name,x,y\nhub,3,0\n" });
    expect([instance.root, costs(instance), instance.terminals]).toEqual(["hub", [5, 3, 4], undefined]);
  });

  it("are brought into the lines' system", async () => {
    // 9° E, 50° N is 500000, 5538630.70 in this zone.
    const streets = layer([line("499900 5538600, 500100 5538600")]);
    const { instance } = await openMap(streets, { sites: layer([point("9 50")], null) });
    expect(costs(instance).map((cost) => cost.toFixed(2))).toEqual(["100.00", "100.00", "30.70"]);
  });

  it.each([
    [{ sites: layer([point("500000 5500000")]) }, /^--sites sites.file: it lies at \(500000, 5500000\), far from/],
    [{ sites: layer([line("0 1, 5 1")]) }, /^--sites sites.file: holds neither points nor polygons/],
    [{ sites: layer([point("0 1", { load: -2 })]) }, /^--sites sites.file: features\[0\]: "load" must be at least 0/],
    [{ sites: layer([point("0 1")]), model: "hop" }, /^--sites: does not apply to the hop model/],
    [{ sites: layer([point("0 1")]), supplies: layer([point("0 1")]) }, /a column "type" must say "supply"/],
    [{ sitesLayer: "homes" }, /--sites-layer needs --sites/],
  ])("refuse case %#", (options, message) => expect(openMap(street, options)).rejects.toThrow(message));
});
