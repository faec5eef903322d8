import { InputError, type Result, type Source } from "@tree-admm/core";
import * as z from "zod/mini";
import { isRecord, parseJson } from "./text/json.js";

const nodeId = z.union([z.string(), z.number()]);
const figure = z.nullable(z.number());
const count = z.int().check(z.minimum(0));

export const resultSchema = z.strictObject({
  formatVersion: z.literal(1),
  model: z.string(),
  status: z.enum(["optimal", "feasible", "infeasible", "unknown"]),
  stop: z.enum([
    "gap",
    "converged",
    "iterations",
    "restarts",
    "time-limit",
    "interrupted",
    "infeasible",
    "agent-lost",
    "evaluated",
  ]),
  reason: z.optional(z.string()),
  objective: figure,
  bound: figure,
  gap: figure,
  edges: z.array(z.strictObject({ row: z.int().check(z.minimum(1)), from: nodeId, to: nodeId })),
  violations: z.optional(z.array(z.string())),
  iterations: count,
  seconds: z.number(),
  admm: z.optional(
    z.strictObject({
      restarts: count,
      rho: z.number(),
      residual: z.number(),
      lastIterateFeasible: z.boolean(),
      lastIterateObjective: figure,
    }),
  ),
  distributed: z.optional(
    z.looseObject({ agents: count, rounds: count, messages: count, bytes: count, disagreement: z.number() }),
  ),
  details: z.record(z.string(), z.unknown()),
});

export async function readResult({ text }: Source): Promise<Result> {
  const data = await parseJson(text);
  if (!isRecord(data) || !("status" in data)) throw new InputError("this is not a result: it has no status");
  const parsed = resultSchema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(message, path.join("."));
}
