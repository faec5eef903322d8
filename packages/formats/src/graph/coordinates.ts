import { InputError } from "@tree-admm/core";
import { describeCrs } from "@tree-admm/geometry";
import { isLength } from "@tree-admm/models/parse";
import type { ReadInstanceOptions } from "../options.js";
import { unitOf } from "../units/unit-names.js";

/** What a file's x and y are. */
export interface Frame {
  readonly kind: "degrees" | "web-mercator" | "plane";
  /** Of the distances that are measured in it, if known. */
  readonly unit?: string;
  /** The coordinate reference system, as the file or the user names it. */
  readonly crs?: string;
  /** Why nothing may be measured in it. */
  readonly objection?: InputError;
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
export function frameOf({ areAngles, crs: own, names }: Axes, options: ReadInstanceOptions): Frame {
  const { coordinates, warn } = options;
  const stated = options.crs ?? own;
  const facts = describeCrs(stated ?? "");
  const isGeographic = areAngles || facts.kind === "degrees";
  const isDegrees = coordinates === undefined ? isGeographic : coordinates === "degrees";
  // A system that the user or the columns contradict is not kept.
  const crs = isDegrees === (facts.kind === "degrees") && stated ? stated : undefined;
  if (isDegrees) return { kind: "degrees", unit: "km", crs };
  if (facts.kind === "web-mercator")
    return coordinates === undefined ? { kind: facts.kind, unit: "m", crs } : { kind: "plane" };
  const [unit, other = unit] = names.map(unitOf).filter(isLength);
  if (unit === other) return { kind: "plane", unit: unit ?? facts.unit, crs };
  warn?.(`x is in ${unit} and y in ${other}, but distances are computed as if they were in one unit`);
  return { kind: "plane" };
}

/** The keys of an instance that say what its positions are. WGS 84 goes without saying. */
export function frameKeys({ kind, crs }: Frame): { geographic?: boolean; crs?: string } {
  const isUsual = crs === undefined || describeCrs(crs).code === 4326;
  return { ...(kind === "degrees" && { geographic: true }), ...(!isUsual && { crs }) };
}

export function refuseIdleCoordinates({ coordinates, crs }: ReadInstanceOptions, what: string): void {
  if (coordinates !== undefined) throw new InputError(`--coordinates does not apply to ${what}`);
  if (crs !== undefined) throw new InputError(`--crs does not apply to ${what}`);
}
