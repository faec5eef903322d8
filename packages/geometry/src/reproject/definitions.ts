// PROJ strings for files that give only a code, after the EPSG dataset. A GeoPackage or a .prj file brings its own.

const GRS80 = "+ellps=GRS80 +towgs84=0,0,0";
const DHDN = "+ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7";
const SWISS =
  "+proj=somerc +lat_0=46.9524055555556 +lon_0=7.43958333333333 +ellps=bessel +towgs84=674.374,15.056,405.346";

const utm = (zone: number, datum: string, south = false): string =>
  `+proj=utm +zone=${zone}${south ? " +south" : ""} ${datum}`;

/** The first code, the last, and the definition for the code that is so many after the first. */
const FAMILIES: readonly (readonly [number, number, (place: number) => string])[] = [
  [32601, 32660, (place) => utm(1 + place, "+datum=WGS84")],
  [32701, 32760, (place) => utm(1 + place, "+datum=WGS84", true)],
  [25828, 25837, (place) => utm(28 + place, GRS80)],
  [26901, 26923, (place) => utm(1 + place, GRS80)],
  [28348, 28358, (place) => utm(48 + place, GRS80, true)],
  [7846, 7859, (place) => utm(46 + place, GRS80, true)],
  [31977, 31985, (place) => utm(17 + place, GRS80, true)],
  [31466, 31469, (place) => `+proj=tmerc +lon_0=${6 + 3 * place} +x_0=${2_500_000 + 1e6 * place} ${DHDN}`],
];

const NATIONAL: Readonly<Record<number, string | undefined>> = {
  2056: `${SWISS} +x_0=2600000 +y_0=1200000`,
  2154: `+proj=lcc +lat_0=46.5 +lon_0=3 +lat_1=49 +lat_2=44 +x_0=700000 +y_0=6600000 ${GRS80}`,
  2157: `+proj=tmerc +lat_0=53.5 +lon_0=-8 +k=0.99982 +x_0=600000 +y_0=750000 ${GRS80}`,
  2180: `+proj=tmerc +lon_0=19 +k=0.9993 +x_0=500000 +y_0=-5300000 ${GRS80}`,
  2193: `+proj=tmerc +lon_0=173 +k=0.9996 +x_0=1600000 +y_0=10000000 ${GRS80}`,
  3006: utm(33, GRS80),
  3035: `+proj=laea +lat_0=52 +lon_0=10 +x_0=4321000 +y_0=3210000 ${GRS80}`,
  3067: utm(35, GRS80),
  3395: "+proj=merc +datum=WGS84",
  3857: "EPSG:3857",
  5514: "+proj=krovak +lat_0=49.5 +lon_0=24.8333333333333 +alpha=30.2881397527778 +k=0.9999 +ellps=bessel +towgs84=589,76,480",
  21781: `${SWISS} +x_0=600000 +y_0=200000`,
  27700: "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +datum=OSGB36",
  28992:
    "+proj=sterea +lat_0=52.1561605555556 +lon_0=5.38763888888889 +k=0.9999079 +x_0=155000 +y_0=463000 +ellps=bessel +towgs84=565.417,50.3319,465.552,-0.398957,0.343988,-1.8774,4.0725",
  31287:
    "+proj=lcc +lat_0=47.5 +lon_0=13.3333333333333 +lat_1=49 +lat_2=46 +x_0=400000 +y_0=400000 +ellps=bessel +towgs84=577.326,90.129,463.919,5.137,1.474,5.297,2.4232",
};

/** Longitude and latitude on datums that lie within about 2 m of WGS 84. */
const LIKE_WGS84 = [4326, 4979, 4258, 4269, 4283, 4171, 4167, 4674, 6318, 7844];

export function definitionOf(code: number): string | undefined {
  if (LIKE_WGS84.includes(code)) return "WGS84";
  const family = FAMILIES.find(([first, last]) => code >= first && code <= last);
  return family ? family[2](code - family[0]) : NATIONAL[code];
}
