import { InputError } from "@tree-admm/core";
import { isLength } from "@tree-admm/models/parse";
import type { ReadInstanceOptions } from "../options.js";
import { unitOf } from "../units/unit-names.js";

/** Longitude and latitude have EPSG codes from 4000 to 4999, apart from these newer national datums. */
const LATER_GEOGRAPHIC_CODES = [6318, 6668, 6706, 7844];
/** The planar systems in common use among those codes. */
const PLANAR_CODES = /^4(?:087|088|49[1-9]|5\d\d|647|839)$/;
/** With World Mercator, 3395, whose stretch differs by less than 1%. */
const WEB_MERCATOR_CODES = /^(?:3395|3857|3785|900913|102100|102113)$/;
const WEB_MERCATOR_NAMES = /(?:web|pseudo|spherical)[ _-]?mercator|\+proj=webmerc|\+proj=merc .*\+b=6378137/i;
/** The zones of UTM and Gauss-Krüger, and national grids. */
const CODES_IN_METRES =
  /^(?:32[67]\d\d|258\d\d|269[0-2]\d|230\d\d|283\d\d|78[45]\d|314\d\d|319[6-8]\d|4(?:49[1-9]|5\d\d|647|839)|217[6-9]|2056|2100|2154|2157|2180|2193|300[346]|303[45]|3067|3301|3763|3812|5070|5514|21781|23700|27700|28992|3125\d|31287|31370)$/;
/** The State Plane zones of NAD83 in feet. */
const CODES_IN_FEET = /^(?:222[2-9]|22[3-8]\d|296[56]|343[3-8])$/;

/** What a file's x and y are. */
export interface Frame {
  readonly kind: "degrees" | "web-mercator" | "plane";
  /** Of the distances that are measured in it, if known. */
  readonly unit?: string;
}

const codeOf = (crs: string): string | undefined =>
  /(?:^|(?:EPSG|ESRI)\W{1,3}(?:[\d.]+[:/])?)(\d{4,6})\W*$/i.exec(crs.trim())?.[1];

/** Whether the name of a coordinate reference system, as a code, a PROJ string or WKT, stands for degrees. */
function isGeographicCrs(crs: string): boolean {
  if (/^\W*(?:PROJC|ENGCRS)|\+proj=(?!longlat|latlong)|UTM|mercator/i.test(crs)) return false;
  const code = codeOf(crs);
  if (code === undefined) return /CRS:?84|WGS[ _-]?(?:19)?84|longlat|latlong|^\W*GEOG/i.test(crs);
  return (/^4\d{3}$/.test(code) && !PLANAR_CODES.test(code)) || LATER_GEOGRAPHIC_CODES.includes(Number(code));
}

function unitOfCrs(crs: string): string | undefined {
  const code = codeOf(crs) ?? "";
  if (CODES_IN_FEET.test(code) || /\+units=(?:us-)?ft|UNIT\["[^"]*foot|\(ft(?:US)?\)/i.test(crs)) return "ft";
  if (/\+units=km/.test(crs)) return "km";
  return CODES_IN_METRES.test(code) || /\+units=m\b|UNIT\["met(?:re|er)|UTM/i.test(crs) ? "m" : undefined;
}

/** What the file says of its coordinates. */
export interface Axes {
  /** Whether they are called longitude and latitude, or are written as angles. */
  readonly areAngles: boolean;
  readonly crs?: string;
  /** The names of x and y, which may hold a unit. */
  readonly names: readonly string[];
}

/** The frame as the user says, else as the columns' names or the file's CRS do. */
export function frameOf({ areAngles, crs = "", names }: Axes, { coordinates, warn }: ReadInstanceOptions): Frame {
  const isGeographic = areAngles || isGeographicCrs(crs);
  if (coordinates === undefined ? isGeographic : coordinates === "degrees") return { kind: "degrees", unit: "km" };
  const isMercator = WEB_MERCATOR_CODES.test(codeOf(crs) ?? "") || WEB_MERCATOR_NAMES.test(crs);
  if (isMercator) return coordinates === undefined ? { kind: "web-mercator", unit: "m" } : { kind: "plane" };
  const [unit, other = unit] = names.map(unitOf).filter(isLength);
  if (unit === other) return { kind: "plane", unit: unit ?? unitOfCrs(crs) };
  warn?.(`x is in ${unit} and y in ${other}, but distances are computed as if they were in one unit`);
  return { kind: "plane" };
}

export function refuseIdleCoordinates({ coordinates }: ReadInstanceOptions, what: string): void {
  if (coordinates !== undefined) throw new InputError(`--coordinates does not apply to ${what}`);
}
