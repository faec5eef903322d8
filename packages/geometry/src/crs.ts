/** What the name or the definition of a coordinate reference system tells. */
export interface CrsFacts {
  readonly kind: "degrees" | "web-mercator" | "plane";
  /** Of x and y in a plane, if known: "m", "km" or "ft". */
  readonly unit?: string;
  /** Its EPSG code, if known. */
  readonly code?: number;
  /** For messages: the code, or else the name within the definition. */
  readonly name: string;
}

/** Longitude and latitude have EPSG codes from 4000 to 4999, apart from these newer national datums. */
const LATER_GEOGRAPHIC_CODES = [6318, 6668, 6706, 7844];
/** The planar systems in common use among those codes. */
const PLANAR_CODES = /^4(?:087|088|49[1-9]|5\d\d|647|839)$/;
const WEB_MERCATOR_CODES = /^(?:3857|3785|900913|102100|102113)$/;
const WEB_MERCATOR_NAMES = /(?:web|pseudo|spherical)[ _-]?mercator|\+proj=webmerc|\+proj=merc .*\+b=6378137/i;
/** The zones of UTM and Gauss-Krüger, and national grids. */
const CODES_IN_METRES =
  /^(?:32[67]\d\d|258\d\d|269[0-2]\d|230\d\d|283\d\d|78[45]\d|314\d\d|319[6-8]\d|4(?:49[1-9]|5\d\d|647|839)|217[6-9]|2056|2100|2154|2157|2180|2193|300[346]|303[45]|3067|3301|3763|3812|5070|5514|21781|23700|27700|28992|3125\d|31287|31370)$/;
/** The State Plane zones of NAD83 in feet. */
const CODES_IN_FEET = /^(?:222[2-9]|22[3-8]\d|296[56]|343[3-8])$/;

/** ESRI's .prj files carry no code, but the commonest systems are known by their names. */
function codeOfName(name: string): string {
  const [, datum, zone, half] = /^(WGS|ETRS)[ _](?:19)?8[49][ _]UTM[ _]Zone[ _](\d\d?)([NS])$/i.exec(name) ?? [];
  if (zone) return `${/^E/i.test(datum) ? 258 : /N/i.test(half) ? 326 : 327}${zone.padStart(2, "0")}`;
  if (/^S.JTSK.Krovak.East.North$/i.test(name)) return "5514";
  if (/^British.National.Grid$/i.test(name)) return "27700";
  return /^(?:GCS_)?WGS[ _]?(?:19)?84$/i.test(name) ? "4326" : "";
}

function isGeographic(crs: string, code: string): boolean {
  if (/^\W*(?:(?:COMP\w+\["[^"]*",\s*)?PROJC|ENGCRS|LOCAL_CS)|\+proj=(?!longlat|latlong)|UTM|mercator/i.test(crs))
    return false;
  if (/^\W*GEOG/i.test(crs)) return true;
  if (code === "") return /CRS:?84|WGS[ _-]?(?:19)?84|longlat|latlong/i.test(crs);
  return (/^4\d{3}$/.test(code) && !PLANAR_CODES.test(code)) || LATER_GEOGRAPHIC_CODES.includes(Number(code));
}

function unitOf(crs: string, code: string): string | undefined {
  // Heights may have a unit of their own.
  const [flat] = crs.split(/VERT_?C/i);
  if (CODES_IN_FEET.test(code) || /\+units=(?:us-)?ft|UNIT\["[^"]*foot|\(ft(?:US)?\)/i.test(flat)) return "ft";
  if (/\+units=km|UNIT\["kilomet/i.test(flat)) return "km";
  return CODES_IN_METRES.test(code) || /\+units=m\b|UNIT\["(?:met(?:re|er)|m")|UTM/i.test(flat) ? "m" : undefined;
}

/** Reads a code such as "EPSG:25832" or its URN, WKT, or a PROJ string. What it does not know is a plane. */
export function describeCrs(text: string): CrsFacts {
  const crs = text.trim().slice(0, 10_000);
  const title = /^\w+\["([^"]*)"/.exec(crs)?.[1];
  // In WKT only the outermost element's code counts; an inner one is a unit's or a datum's.
  const pattern =
    title === undefined
      ? /(?:^|(?:EPSG|ESRI)\W{1,3}(?:[\d.]+[:/])?)(\d{4,6})\W{0,9}$/i
      : /"EPSG",\s?"?(\d{4,6})"?\]\s?\]$/i;
  const code = pattern.exec(crs)?.[1] ?? (/^\S*CRS:?84$/i.test(crs) ? "4326" : codeOfName(title ?? crs));
  // World Mercator's stretch differs by less than 1%.
  if (code === "3395") return { kind: "web-mercator", unit: "m", code: 3395, name: "World Mercator" };
  if (WEB_MERCATOR_CODES.test(code) || WEB_MERCATOR_NAMES.test(crs)) {
    return { kind: "web-mercator", unit: "m", code: 3857, name: "Web Mercator" };
  }
  const known = code === "" ? { name: (title ?? crs).slice(0, 60) } : { code: Number(code), name: `EPSG:${code}` };
  return isGeographic(crs, code) ? { kind: "degrees", ...known } : { kind: "plane", unit: unitOf(crs, code), ...known };
}

/** Whether the two are known to be one system, so that their coordinates need no conversion. */
export function isSameCrs(a: string, b: string): boolean {
  const { code } = describeCrs(a);
  return a === b || (code !== undefined && code === describeCrs(b).code);
}
