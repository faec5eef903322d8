import { createSource, writeTreeGeojson } from "@tree-admm/formats";
import { solve } from "@tree-admm/models";
import { expect, it } from "vitest";
import { fixture, open, read, refusal, triples } from "../support.js";

const collection = (...features) => JSON.stringify({ type: "FeatureCollection", features });
const feature = (type, coordinates, properties = {}) => ({
  type: "Feature",
  properties,
  geometry: { type, coordinates },
});
const line = (properties, ...path) => feature("LineString", path, properties);

async function solved(text) {
  const instance = await read(text);
  return JSON.parse(writeTreeGeojson(await solve(instance), instance, await createSource("", text)));
}

it("joins all points, along great circles", async () => {
  const degree = (6371.0088 * Math.PI) / 180;
  expect(triples(await read(fixture("sites.geojson")))).toEqual([["South", "North", expect.closeTo(degree, 9)]]);
});

it("takes lines as edges, at their length along the bends", async () => {
  expect(triples(await read(fixture("ducts.geojson")))).toEqual([
    ["Quay", 1, 70],
    [1, 2, 40],
    [2, "Quay", 30],
  ]);
});

it("names nodes after the lines' properties where they agree with the geometry", async () => {
  const text = (u) =>
    collection(line({ u: 11, v: 12, length: 5 }, [0, 0], [0, 1]), line({ u, v: 13, length: 6 }, [0, 1], [1, 1]));
  expect(triples(await read(text(12)))).toEqual([
    [11, 12, 5],
    [12, 13, 6],
  ]);
  expect(triples(await read(text(14)))).toEqual([
    [1, 2, 5],
    [2, 3, 6],
  ]);
});

it("warns of a point that no line passes", async () => {
  const { warnings } = await open(
    collection(line({}, [0, 0], [0, 1], [0, 2]), line({}, [0, 1], [1, 1]), feature("Point", [5, 5])),
  );
  expect(warnings.join("\n")).toMatch(/no line passes the points "features\[2\]"; --sites/);
});

it.each([
  [feature("Circle", [0, 0]), /features\[0\]: the geometry has the unknown type/],
  [line({}, [0, 0]), /features\[0\]: the coordinates are malformed or too few/],
  [{ type: "Feature", geometry: null }, /features\[0\]: the feature has no geometry/],
  [line({}, [500_000, 0], [500_000, 100]), /--coordinates plane/],
])("refuses feature %#", async (item, message) => {
  expect(await refusal(collection(item))).toMatch(message);
});

it("gives the user's features back, and overwrites no property", async () => {
  const text = fixture("ducts.geojson").replace('"owner": "city"', '"owner": "city", "row": "C"');
  const [given, written] = [JSON.parse(text), await solved(text)];
  expect(written.crs).toEqual(given.crs);
  expect(written.features.map(({ geometry }) => geometry).slice(0, 3)).toEqual(
    [2, 3, 0].map((i) => given.features[i].geometry),
  );
  expect(written.features[0].properties).toEqual({
    owner: "city",
    row: "C",
    tree_row: 2,
    from: 1,
    to: 2,
    cost: 40,
    length: 40,
  });
  expect(written.features[2].properties).toEqual({ name: "Quay", floors: 2, node: "Quay" });
});

it("draws straight lines for other sources, which read back as the same tree", async () => {
  const written = await solved("id,lon,lat\na,20,0\nb,20,1\nc,20,3\n");
  expect(triples(await read(JSON.stringify(written))).map(([from, to]) => from + to)).toEqual(["ab", "bc"]);
  await expect(solved("from,to\na,b\n")).rejects.toThrow('GeoJSON needs coordinates, and node "a" has none');
});
