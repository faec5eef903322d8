import { InputError, Random } from "@tree-admm/core";
import { createSource, LIMITS, readInstance } from "@tree-admm/formats";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { readDbf } from "../../src/gis/layers/dbf.js";
import { readShp } from "../../src/gis/layers/shp.js";
import { withDatabase } from "../../src/gis/layers/sqlite.js";
import { readGeometryBlob } from "../../src/gis/layers/wkb.js";
import { refusal } from "../support.js";
import { bytesOf, costs, openMap } from "./support.js";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 400);
const [shp, dbf, prj, cpg] = ["shp", "dbf", "prj", "cpg"].map((ending) => bytesOf(`lanes.${ending}`));
const village = bytesOf("village.gpkg");
const zipped = (parts) =>
  zipSync(Object.fromEntries(Object.entries(parts).map(([ending, bytes]) => [`Maps/Lanes.${ending}`, bytes])));
const altered = (sql) => withDatabase(village, (database) => database.run(sql).export());

async function openShapefile(companions, options = {}) {
  const warnings = [];
  const source = { ...(await createSource("lanes.shp", shp)), companions };
  const { instance, features } = await readInstance(source, { ...options, warn: (text) => warnings.push(text) });
  return {
    instance,
    names: features.main.features.map(({ properties }) => properties.název),
    said: warnings.join("\n"),
  };
}

describe("a shapefile", () => {
  it("is read with its system and its encoding, loose or zipped", async () => {
    const { instance, names, said } = await openShapefile({ dbf, prj, cpg });
    expect([costs(instance), instance.units, names]).toEqual([[150, 50, 40], { cost: "m" }, ["Příčná", "Úzká"]]);
    expect(said).toMatch(/no geometry, and are left out: feature 2/);
    expect((await openMap(zipped({ shp, DBF: dbf, prj, cpg }))).instance).toEqual(instance);
  });

  it("says what it assumes for each file that is missing", async () => {
    expect((await openShapefile({})).said).toMatch(/no .dbf file/);
    expect((await openShapefile({ dbf })).said).toMatch(/names no encoding, so it was read as windows-125/);
    expect((await openShapefile({ dbf }, { encoding: "windows-1250" })).names[0]).toBe("Příčná");
    expect((await openShapefile({ dbf: dbf.with(29, 200) })).names[0]).toBe("Příčná");
  });

  it("leaves out a deleted record", async () => {
    const first = new DataView(dbf.buffer).getUint16(8, true);
    expect((await openShapefile({ dbf: dbf.with(first, 0x2a), cpg })).names).toEqual(["Úzká"]);
  });

  it("is refused when any part is cut, or the parts do not match", async () => {
    for (let length = 4; length < shp.length; length += 7)
      expect(await refusal(shp.slice(0, length))).toMatch(/cut short/);
    await expect(openShapefile({ dbf: dbf.slice(0, -9) })).rejects.toThrow(/.dbf file is damaged or cut short/);
    await expect(openShapefile({ dbf: dbf.with(4, 2) })).rejects.toThrow(/3 features, but the .dbf file has 2/);
    expect(await refusal(zipped({ shp, dbf }).slice(0, -30))).toMatch(/zip archive is damaged or cut short/);
  });
});

describe("a GeoPackage", () => {
  it("gives the layer that suits each use, with heights and arcs", async () => {
    const { instance, said } = await openMap(village, { sites: village });
    expect(costs(instance).map((cost) => cost.toFixed(3))).toEqual(
      [150, 45, 5, 40, 20, 15].map((cost) => cost.toFixed(3)),
    );
    expect(instance.loads).toEqual([
      { node: "Rotunde", load: 12 },
      { node: "Mühle", load: 30 },
    ]);
    expect(said).toMatch(/the layer "lanes" is read.*layer "lanes", feature 2.*the layer "houses" is read/s);
    expect((await openMap(village, { layer: "HOUSES" })).instance.nodes).toEqual(["Rotunde", "Mühle"]);
  });

  it("is read when it was last open with a write-ahead log", async () => {
    expect(costs((await openMap(village.with(18, 2).with(19, 2))).instance)).toEqual([150, 50, 40]);
  });

  it.each([
    ["DROP TABLE gpkg_geometry_columns", /not a GeoPackage with features/],
    [
      "UPDATE gpkg_geometry_columns SET geometry_type_name = 'GEOMETRY'",
      /--layer must name one of the layers "lanes", "houses"/,
    ],
    [
      "DROP TABLE lanes; CREATE VIEW lanes AS WITH r(geom) AS (SELECT 1 UNION ALL SELECT 1 FROM r) SELECT * FROM r",
      /is a view/,
    ],
    [
      "DROP TABLE lanes; CREATE TABLE lanes (fid INTEGER PRIMARY KEY, wkt); INSERT INTO lanes VALUES (7, x'4750')",
      /"lanes", feature 7: the geometry is damaged/,
    ],
  ])("is refused after %s", async (sql, message) => expect(await refusal(await altered(sql))).toMatch(message));

  it("is refused when it is cut, or lacks the layer", async () => {
    for (const length of [20, 512, 5000, village.length - 512]) {
      expect(await refusal(village.slice(0, length))).toMatch(/damaged or cut short/);
    }
    expect(await refusal(village, { layer: "roads" })).toMatch(/no layer "roads"; the file has "lanes", "houses"/);
  });
});

/** Numbers of 1, 4 or 8 bytes, as the formats' descriptions lay them out. */
function packed(items, littleEndian = true) {
  const writers = { 1: "setUint8", 4: "setUint32", 8: "setFloat64" };
  return items.flatMap(([size, value]) => {
    const view = new DataView(new ArrayBuffer(size));
    view[writers[size]](0, value, littleEndian);
    return [...new Uint8Array(view.buffer)];
  });
}
const doubles = (values) => values.map((value) => [8, value]);
const blobOf = (items, littleEndian) => Uint8Array.from([0x47, 0x50, 0, 0, 0, 0, 0, 0, ...packed(items, littleEndian)]);

function shpOf(records) {
  const body = records.flatMap((bytes, i) => [
    ...packed(
      [
        [4, i + 1],
        [4, bytes.length / 2],
      ],
      false,
    ),
    ...bytes,
  ]);
  return Uint8Array.from([
    ...shp.slice(0, 24),
    ...packed([[4, 50 + body.length / 2]], false),
    ...shp.slice(28, 100),
    ...body,
  ]);
}

describe("the parsers", () => {
  const coordinate = fc.double({ min: -1e7, max: 1e7, noNaN: true });
  const parts = fc.array(fc.array(fc.tuple(coordinate, coordinate), { minLength: 2, maxLength: 4 }), { maxLength: 3 });

  it("read any lines from well-known binary, in each byte order and with any further dimensions", () => {
    const kinds = fc.constantFrom([0, 0], [1000, 1], [2000, 1], [3000, 2], [2 ** 31, 1], [3 * 2 ** 30, 2]);
    const property = fc.property(parts, kinds, fc.boolean(), (lines, [offset, further], littleEndian) => {
      const head = (type, count) => [
        [1, Number(littleEndian)],
        [4, offset + type],
        [4, count],
      ];
      const body = lines.flatMap((line) => [
        ...head(2, line.length),
        ...doubles(line.flatMap((at) => [...at, ...Array(further).fill(9)])),
      ]);
      expect(
        readGeometryBlob(blobOf([...head(5, lines.length), ...body], littleEndian), { vertices: 0 }).lines,
      ).toEqual(lines);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("read any lines from a shapefile, with or without heights after them", () => {
    const property = fc.property(fc.array(parts, { maxLength: 3 }), fc.constantFrom(3, 13, 23), (features, type) => {
      const records = features.map((lines) => {
        const starts = lines.map((_, i) => [4, lines.slice(0, i).flat().length]);
        const counts = [
          [4, lines.length],
          [4, lines.flat().length],
        ];
        const heights = type === 3 ? [] : Array(2 + lines.flat().length).fill(9);
        return packed([
          [4, type],
          ...doubles([0, 0, 0, 0]),
          ...counts,
          ...starts,
          ...doubles([...lines.flat(2), ...heights]),
        ]);
      });
      expect(readShp(shpOf(records)).map(({ lines }) => lines)).toEqual(features);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it("tell a shapefile's holes from its further polygons", () => {
    const square = (low, high) => [low, low, low, high, high, high, high, low];
    const rings = [square(0, 9), [1, 1, 2, 1, 2, 2, 1, 2], square(20, 21)];
    const record = packed([
      [4, 5],
      ...doubles([0, 0, 0, 0]),
      ...[3, 12, 0, 4, 8].map((n) => [4, n]),
      ...doubles(rings.flat()),
    ]);
    expect(readShp(shpOf([record]))[0].polygons.map((polygon) => polygon.length)).toEqual([2, 1]);
  });

  it("refuse a size before they build it", () => {
    const line = (count) => blobOf([[1, 1], [4, 2], [4, count], ...doubles([0, 0, 1, 1])]);
    expect(() => readGeometryBlob(line(2 ** 32 - 1), { vertices: 0 })).toThrow(/cut short/);
    expect(() => readGeometryBlob(line(2), { vertices: LIMITS.vertices - 1 })).toThrow(/vertices exceed the limit/);
    const nested = blobOf(
      Array(99)
        .fill([
          [1, 1],
          [4, 7],
          [4, 1],
        ])
        .flat(),
    );
    expect(() => readGeometryBlob(nested, { vertices: 0 })).toThrow(/levels of nesting/);
  });

  const blobs = () =>
    withDatabase(village, (database) =>
      database.exec("SELECT wkt FROM houses UNION SELECT wkt FROM lanes WHERE wkt NOT NULL")[0].values.flat(),
    );
  const whole = async (bytes) => readInstance(await createSource("", bytes));

  it.each([
    ["a .shp file", () => [shp], whole, 1],
    ["a .dbf file", () => [dbf], (bytes) => readDbf(bytes, "", {}), 1],
    ["a geometry", blobs, (bytes) => readGeometryBlob(bytes, { vertices: 0 }), 2],
    ["a zip archive", () => [zipped({ shp, dbf, prj })], whole, 0.25],
    ["a GeoPackage", () => [village], whole, 0.1],
  ])("give a value or a one-line error for mutations of %s", async (_, originals, read, share) => {
    const [random, all, outcomes] = [new Random(1), await originals(), new Set()];
    for (let round = 0; round < share * ROUNDS; round++) {
      const bytes = all[round % all.length].slice();
      for (let changes = 1 + random.below(3 + (bytes.length >> 11)); changes > 0; changes--) {
        bytes[random.below(bytes.length)] = [0, 1, 127, 255, random.below(256)][random.below(5)];
      }
      try {
        await read(bytes);
        outcomes.add("read");
      } catch (error) {
        if (!(error instanceof InputError) || /[\r\n]/.test(error.message))
          throw new Error(`round ${round}`, { cause: error });
        outcomes.add("refused");
      }
    }
    expect(outcomes).toEqual(new Set(["read", "refused"]));
  });
});
