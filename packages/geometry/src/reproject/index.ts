import { InputError } from "@tree-admm/core";
import proj4 from "proj4";
import { describeCrs } from "../crs.js";
import type { Point } from "../polyline.js";
import { definitionOf } from "./definitions.js";

export interface Reprojection {
  /** Throws `InputError` for a point that has no place in the other system. */
  convert(point: Point): Point;
  /** Whether the two rest on different datums whose shift is not known, so that points may be off by 100 m or more. */
  readonly lacksDatumShift: boolean;
}

/** proj4's `datum_type` where the definition gives no shift to WGS 84. */
const NO_SHIFT = 5;
const WGS84_RADIUS = 6_378_137;

function projectionOf(crs: string) {
  const { code, name } = describeCrs(crs);
  // Ours come first, since ESRI's .prj files leave out the datum's shift.
  const definition = code && definitionOf(code);
  try {
    return proj4.Proj(definition || crs);
  } catch {
    const advice = "save the layers in one system, or as GeoPackages, which carry the definition";
    throw new InputError(`the coordinate system ${JSON.stringify(name)} cannot be converted; ${advice}`);
  }
}

/** Converts between two systems, each a code, WKT or a PROJ string. x is east, or the longitude, in both. */
export function reprojection(from: string, to: string): Reprojection {
  const projections = [projectionOf(from), projectionOf(to)];
  const converter = proj4(projections[0], projections[1]);
  const datums = projections.map(({ datum }) => datum as { datum_type: number; a: number });
  const isUnplaced = datums.some(({ datum_type, a }) => datum_type === NO_SHIFT && a !== WGS84_RADIUS);
  return {
    lacksDatumShift: isUnplaced && datums[0].a !== datums[1].a,
    convert(point) {
      try {
        const [x, y] = converter.forward([point[0], point[1]]);
        if (Number.isFinite(x) && Number.isFinite(y)) return [x, y];
      } catch {
        // Reported below.
      }
      throw new InputError(
        `the point ${point.join(", ")} of ${describeCrs(from).name} has no place in ${describeCrs(to).name}`,
      );
    },
  };
}
