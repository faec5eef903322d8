import { hopInstanceSchema } from "@tree-admm/models/hop";
import { quadraticInstanceSchema } from "@tree-admm/models/quadratic";
import { radialInstanceSchema } from "@tree-admm/models/radial";
import { sensorInstanceSchema } from "@tree-admm/models/sensor";
import { steinerInstanceSchema } from "@tree-admm/models/steiner";
import * as z from "zod/mini";
import { resultSchema } from "../result.js";

const SCHEMAS = {
  hop: hopInstanceSchema,
  radial: radialInstanceSchema,
  steiner: steinerInstanceSchema,
  sensor: sensorInstanceSchema,
  quadratic: quadraticInstanceSchema,
  result: resultSchema,
};

/** The JSON Schema, draft 2020-12, of a model's instances or of results. It checks shapes, not references to nodes. */
export function jsonSchema(
  kind: "hop" | "radial" | "steiner" | "sensor" | "quadratic" | "result",
): Record<string, unknown> {
  const schema = z.toJSONSchema(SCHEMAS[kind], { io: "input" });
  if (kind === "result") return { title: "tree-admm result", ...schema };
  const properties = { $schema: { type: "string" }, ...schema.properties };
  return { title: `tree-admm ${kind} instance`, ...schema, properties };
}
