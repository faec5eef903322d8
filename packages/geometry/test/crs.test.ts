import { describeCrs, isSameCrs } from "@tree-admm/geometry";
import { reprojection } from "@tree-admm/geometry/reproject";
import { expect, it } from "vitest";

// The expected values are from GDAL 3.6's gdaltransform, which may choose another shift for an old datum.
it.each([
  [25832, 9.5, 50, 535833.5, 5538750.5],
  [32740, 57, -20, 500000.0, 7788518.7],
  [26918, -74, 41, 584102.1, 4539238.6],
  [28355, 147, -37, 500000.0, 5905127.6],
  [7856, 153, -27, 500000.0, 7013564.8],
  [31983, -46, -23, 397514.8, 7456130.8],
  [31467, 9.5, 50, 3535922.7, 5540527.3],
  [2056, 8.5, 47.4, 2680120.2, 1250450.3],
  [2154, 2.3, 48.8, 648583.3, 6855774.7],
  [2157, -6.3, 53.3, 713315.5, 729093.3],
  [2180, 21, 52.2, 636640.5, 483432.2],
  [2193, 174.8, -41.3, 1750697.5, 5426376.6],
  [3006, 18, 59.3, 670817.9, 6577304.6],
  [3035, 4, 52, 3909469.8, 3226952.0],
  [3067, 25, 60.2, 389130.0, 6675364.5],
  [5514, 14.4, 50.1, -744125.9, -1041424.3],
  [21781, 8.5, 47.4, 680120.2, 250450.3],
  [27700, -1.5, 53, 433653.3, 344858.9],
  [28992, 4.9, 52.4, 121841.8, 490351.7],
  [31287, 16.4, 48.2, 627904.6, 482352.8],
  [3857, 14.4, 50.1, 1603000.7, 6463612.1],
])("converts degrees to EPSG:%i and back", (code, longitude, latitude, east, north) => {
  const there = reprojection("CRS84", `urn:ogc:def:crs:EPSG::${code}`);
  const [x, y] = there.convert([longitude, latitude]);
  expect(Math.hypot(x - east, y - north)).toBeLessThan([5514, 31467].includes(code) ? 12 : 0.5);
  expect(there.lacksDatumShift).toBe(false);
  const back = reprojection(`EPSG:${code}`, "EPSG:4326").convert([x, y]);
  expect(back).toEqual([expect.closeTo(longitude, 6), expect.closeTo(latitude, 6)]);
});

const grid = (name, spheroid, rest = 'UNIT["Meter",1]') =>
  `PROJCS["${name}",GEOGCS["G",DATUM["D_Local",SPHEROID[${spheroid}]],PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000],PARAMETER["False_Northing",0],PARAMETER["Central_Meridian",9],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0],${rest}]`;
const GRS80 = '"GRS_1980",6378137,298.257222101';

it("takes a definition as it is written, and knows when it lacks a datum's shift", () => {
  const [x] = reprojection("EPSG:25832", grid("Town", GRS80, 'UNIT["Foot",0.3048]')).convert([600_000, 5_500_000]);
  expect(0.3048 * (x - 500_000)).toBeCloseTo(100_000, 2);
  expect(reprojection("CRS84", grid("Town", GRS80)).lacksDatumShift).toBe(false);
  expect(reprojection("CRS84", grid("Town", '"Bessel_1841",6377397.155,299.1528128')).lacksDatumShift).toBe(true);
  expect(() => reprojection("CRS84", "EPSG:2263")).toThrow('"EPSG:2263" cannot be converted');
});

it.each([
  ["urn:ogc:def:crs:OGC:1.3:CRS84", { kind: "degrees", code: 4326 }],
  ["EPSG:2263", { kind: "plane", unit: "ft", code: 2263 }],
  ["ESRI:102100", { kind: "web-mercator", code: 3857 }],
  [grid("Town", GRS80, 'UNIT["metre",1,AUTHORITY["EPSG","9001"]]'), { kind: "plane", unit: "m", name: "Town" }],
  [`${grid("Town", GRS80)},VERTCS["Height",UNIT["Foot",0.3048]]`, { unit: "m" }],
  ['GEOGCS["GCS_Tokyo",DATUM["D_Tokyo"]]', { kind: "degrees", name: "GCS_Tokyo" }],
])("describes system %#", (text, facts) => {
  expect(describeCrs(text)).toMatchObject(facts);
});

it("knows one system under two spellings", () => {
  expect(isSameCrs(grid("ETRS_1989_UTM_Zone_32N", GRS80), "EPSG:25832")).toBe(true);
  expect(isSameCrs(grid("Town", GRS80), grid("Village", GRS80))).toBe(false);
});
