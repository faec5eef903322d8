import { createSource, readInstance, writeTreeGeojson, writeTreeGeopackage } from "@tree-admm/formats";
import { modelPlugins, solve } from "@tree-admm/models";
import { expect, it } from "vitest";
import { layer, line, point, points, withSources } from "./support.js";

const streets = layer([line("0 0, 30 40, 30 140", { name: "High'\"; --", Length: "long", FID: 4 })]);
const sites = layer([point("40 90", { name: "ash", load: 3 }), point("20 140", { name: "birch", load: 1, prize: 1 })]);

async function planned(options, keys = {}) {
  const given = await withSources({ sites, supplies: layer([point("0 0")]), ...options });
  const { instance: read, features } = await readInstance(await createSource("", streets), given);
  const instance = { ...read, ...keys };
  return { instance, features, result: await solve(instance, { restarts: 1 }) };
}

const table = ({ features }, ...keys) => features.map(({ properties }) => keys.map((key) => properties[key]));

it("writes the built parts along their bends, and every site with whether it is connected", async () => {
  const { result, instance, features } = await planned({ model: "steiner" });
  const written = JSON.parse(writeTreeGeojson(result, instance, features));
  expect(written.crs).toEqual(JSON.parse(streets).crs);
  expect(written.features[0].geometry.coordinates).toEqual(points("0 0, 30 40, 30 90"));
  expect(table(written, "name", "tree_length", "connected")).toEqual([
    ["High'\"; --", 100, undefined],
    [undefined, 10, undefined],
    [undefined, undefined, true],
    ["ash", undefined, true],
    ["birch", undefined, false],
  ]);
});

it("writes a GeoPackage that reads back as the same plan", async () => {
  const { result, instance, features } = await planned({ model: "steiner" });
  const source = await createSource("", await writeTreeGeopackage(result, instance, features));
  const [lines, marks] = await Promise.all(
    ["lines", "sites"].map((name) => readInstance(source, { layer: name, nodeId: "row" })),
  );
  expect(lines.instance.crs).toBe("EPSG:25832");
  expect(lines.instance.edges.map(({ cost, path }) => [cost, path])).toEqual([
    [100, points("0 0, 30 40, 30 90")],
    [10, undefined],
  ]);
  expect(table(lines.features.main, "name", "Length", "FID_")[0]).toEqual(["High'\"; --", "long", 4]);
  expect(table(marks.features.main, "node", "connected").join(" ")).toBe("supply 1,1 ash,1 birch,0");
});

it("prices each line with its cable, and sums them in the bill", async () => {
  const { instance: read } = await readInstance(await createSource("", "id,lon,lat\na,9,0\nb,9,0.01\nc,9,0.03\n"));
  const cables = [
    { name: "big", capacity: 2, factor: 3000 },
    { name: "small", capacity: 1, factor: 1000 },
  ];
  const instance = { ...read, model: "network", root: "a", cables, forbidden: [2] };
  const result = await solve(instance, { restarts: 1 });
  const written = table(JSON.parse(writeTreeGeojson(result, instance)), "flow", "type", "length", "cost");
  expect(written.slice(0, 2)).toEqual([
    [2, "big", expect.closeTo(1.11195, 5), expect.closeTo(3335.85, 2)],
    [1, "small", expect.closeTo(2.2239, 4), expect.closeTo(2223.9, 2)],
  ]);
  expect(result.details.quantities.total.cost).toBeCloseTo(result.objective, 6);
  expect(modelPlugins.network.summarize(result).join("\n")).toContain(
    [
      "Bill of quantities",
      "  Item   Edges  Length (m)    Cost",
      "  small      1      2223.9  2223.9",
      "  big        1      1112.0  3335.9",
      "  total      2      3335.9  5559.8",
    ].join("\n"),
  );
});

it("sizes a network from its layers, with the trench apart from the pipes", async () => {
  const priced = layer([line("0 0, 30 40, 30 140", { fixed_cost_per_m: 5 })]);
  const given = await withSources({ sites, supplies: layer([point("0 0")]) });
  const { instance: read, features } = await readInstance(await createSource("", priced), given);
  const instance = { ...read, cables: [{ name: "DN25", capacity: 5, factor: 2 }] };
  const result = await solve(instance, { restarts: 1 });
  expect(result.details.quantities.items).toEqual([
    { item: "DN25", count: 2, length: 110, cost: 220 },
    { item: "fixed costs", count: 2, length: 110, cost: 550 },
  ]);
  expect(table(JSON.parse(writeTreeGeojson(result, instance, features)), "cost", "role", "connected").join(" ")).toBe(
    "700,, 70,, ,supply,true ,site,true ,site,false",
  );
  const { nodes, junctions } = modelPlugins.network.view(instance, result);
  expect([nodes, junctions]).toEqual([{ root: ["supply 1"], marked: ["ash"], forgone: ["birch"] }, ["1", "2"]]);
});
