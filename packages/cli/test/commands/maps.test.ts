import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { workspace } from "./harness.js";

const fixture = (name) => readFileSync(new URL(`../../../formats/test/maps/fixtures/${name}`, import.meta.url));

it("reads a shapefile with the files beside it, and a GeoPackage of sites, and writes a plan that it can read", () => {
  const parts = ["shp", "dbf", "prj", "cpg"].map((ending) => [`lanes.${ending}`, fixture(`lanes.${ending}`)]);
  const { result, refusal } = workspace({ ...Object.fromEntries(parts), "village.gpkg": fixture("village.gpkg") });
  const { objective, details } = result("solve lanes.shp --sites village.gpkg --root Mühle --out plan.gpkg");
  // Drops of 15 and 20 m, and 45 and 40 m of street between them.
  expect([objective, details.units.length]).toEqual([expect.closeTo(120, 6), "m"]);
  expect(result("solve plan.gpkg --layer lines").objective).toBeCloseTo(120, 6);
  expect(refusal("solve lanes.shp --sites lanes.dbf -q")).toMatch(/--sites lanes.dbf: this is one part of a shapefile/);
  expect(refusal("solve lanes.shp --sites village.gpkg --out village.gpkg")).toMatch(/is an input/);
});

it("reads a windIO plant, and leads its cables round the exclusion zone", () => {
  const { result } = workspace({ "plant.yaml": fixture("plant.yaml") });
  const { flows } = result("solve plant.yaml --capacity 1 --restarts 1").details;
  expect(flows.find(({ to }) => to === "A1").path).toHaveLength(4);
});
