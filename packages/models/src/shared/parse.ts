import { InputError } from "@tree-admm/core";
import * as z from "zod/mini";

export const nodeIdSchema = z.union([z.string().check(z.minLength(1)), z.number()]);

export const formatVersionSchema = z.optional(z.literal(1));

const pointSchema = z.tuple([z.number(), z.number()]);
const polygonsSchema = z.optional(z.array(z.array(z.array(pointSchema).check(z.minLength(3))).check(z.minLength(1))));

/** What an edge that was read from a map has beside its amounts. */
export const mapEdgeFields = {
  /** Where it is not straight: its points from `from` to `to`, both included, in the system of `positions`. */
  path: z.optional(z.array(pointSchema).check(z.minLength(2))),
  /** The number of the line in its file that it is a part of. */
  feature: z.optional(z.number()),
};

/** Where to draw a node. With `geographic`, x is the longitude and y the latitude. */
export const layoutFields = {
  positions: z.optional(z.array(z.strictObject({ node: nodeIdSchema, x: z.number(), y: z.number() }))),
  geographic: z.optional(z.boolean()),
};

/** What an instance that was read from a map has beside its positions. */
export const mapFields = {
  /** The positions' coordinate system: a code, WKT or a PROJ string. */
  crs: z.optional(z.string()),
  /** Polygons, each a list of rings. They are only drawn; the edges' paths already heed them. */
  border: polygonsSchema,
  obstacles: polygonsSchema,
};

const unit = z.optional(z.string().check(z.regex(/^[^\p{Cc}]{1,40}$/u, "must be a short symbol, such as km")));

/** The `Units` of an instance. */
export const unitFields = {
  units: z.optional(z.strictObject({ cost: unit, length: unit, load: unit, factor: unit })),
};

const EXPECTED: Readonly<Record<string, string>> = {
  array: "a list",
  boolean: "true or false",
  int: "a whole number",
  number: "a finite number",
  object: "an object",
  string: "text",
};

function shown(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object" && value !== null) return "an object";
  const text = typeof value === "string" ? JSON.stringify(value) : String(value);
  return text.length > 40 ? `${text.slice(0, 40)}…` : text;
}

function cause(issue: z.core.$ZodIssue): string {
  const found = shown(issue.input);
  switch (issue.code) {
    case "unrecognized_keys":
      return `unknown key ${issue.keys.map(shown).join(", ")}`;
    case "invalid_type":
      return issue.input === undefined
        ? "is missing"
        : `must be ${EXPECTED[issue.expected] ?? issue.expected}, not ${found}`;
    case "invalid_value":
      if (issue.path[0] === "formatVersion")
        return `this release reads version ${issue.values.join(", ")}, not ${found}`;
      return `must be ${issue.values.map(shown).join(" or ")}, not ${found}`;
    case "too_small":
      if (issue.origin === "array" || issue.origin === "string") {
        return issue.minimum === 1 ? "must not be empty" : `needs at least ${issue.minimum} entries`;
      }
      return `must be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}, not ${found}`;
    case "too_big":
      if (issue.origin === "array") return `may have at most ${issue.maximum} entries`;
      return `must be ${issue.inclusive ? "at most" : "below"} ${issue.maximum}, not ${found}`;
    case "invalid_union":
      return issue.input === undefined ? "is missing" : `cannot be ${found}`;
    default:
      return issue.message;
  }
}

/** Validates plain data; the first fault becomes an `InputError` that names its place, such as edges[2].cost. */
export function parse<Output>(schema: z.ZodMiniType<Output>, data: unknown): Output {
  const parsed = schema.safeParse(data, { reportInput: true });
  if (parsed.success) return parsed.data;
  // A mistyped key also makes the right one missing, and is the better thing to name.
  const { issues } = parsed.error;
  const issue =
    issues.find(({ path }) => path[0] === "formatVersion") ??
    issues.find(({ code }) => code === "unrecognized_keys") ??
    issues[0];
  const steps = issue.path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  throw new InputError(cause(issue), steps.join("").replace(/^\./, "") || undefined);
}
