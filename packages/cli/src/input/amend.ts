import type { Instance } from "@tree-admm/core";
import { UsageError } from "../exit.js";
import { type InstanceFlags, OBJECTIVES } from "../flags/instance.js";
import { flagOf } from "../flags/values.js";

/** The flags that set the instance's key of the same name. */
const PLAIN = ["hops", "maxDegree", "diameter", "range", "traffic", "battery", "maxSwitching"] as const;
const ALL = [...PLAIN, "objective", "root", "terminal", "commodities", "ignoreLimits"] as const;

type ProblemFlag = (typeof ALL)[number];
type ProblemFlags = InstanceFlags & { readonly ignoreLimits?: boolean };

/** A plugin's model is handed every flag, and refuses the keys that it does not know. */
const FLAGS_OF_MODEL: ReadonlyMap<string, readonly ProblemFlag[]> = new Map([
  ["hop", ["hops", "root", "commodities", "maxDegree", "diameter"]],
  ["radial", ["ignoreLimits", "objective", "maxSwitching"]],
  ["steiner", ["root", "terminal"]],
  ["sensor", ["hops", "root", "maxDegree", "range", "traffic", "battery"]],
  ["quadratic", []],
]);

function refuseStrayFlags(model: string, flags: ProblemFlags): void {
  const taken = FLAGS_OF_MODEL.get(model) ?? ALL;
  const stray = ALL.find((key) => flags[key] !== undefined && !taken.includes(key));
  if (stray === undefined) return;
  const takers = [...FLAGS_OF_MODEL].filter(([, keys]) => keys.includes(stray)).map(([name]) => name);
  throw new UsageError(
    `${flagOf(stray)} does not apply to the ${model} model; it is for --model ${takers.join(" or ")}`,
  );
}

/** Graphs can be taken for one another's models, but feeders and sensor fields are no lists of edges. */
function refuseOtherShape(held: string, wanted: string): void {
  if (held === wanted || !FLAGS_OF_MODEL.has(wanted)) return;
  if (![held, wanted].some((model) => model === "radial" || model === "sensor")) return;
  throw new UsageError(`--model ${wanted}: the file holds a ${held} instance, which lacks what that model needs`);
}

function rootKey(model: string, count: number): string {
  if (model === "sensor") return "sinks";
  if (count > 1 && model === "steiner") throw new UsageError("--root: a Steiner tree has one root; use --terminal");
  return count > 1 ? "roots" : "root";
}

/** The instance with the flags' values in place of its own, and the flag behind each key that one did or could set. */
export function amend(read: Instance, flags: ProblemFlags) {
  const model = flags.model ?? read.model;
  refuseOtherShape(read.model, model);
  refuseStrayFlags(model, flags);
  const instance: { model: string; [key: string]: unknown } = { ...read, model };
  const origins = new Map<string, string>();
  const set = (key: string, value: unknown, flag: ProblemFlag): void => {
    if (value !== undefined) instance[key] = value;
    if (value !== undefined || instance[key] === undefined) origins.set(key, flagOf(flag));
  };
  const { root = [], commodities } = flags;
  // On an undirected graph a root and commodities stand in place of each other.
  if (root.length > 0 || (commodities !== undefined && !instance.directed)) {
    delete instance.root;
    delete instance.roots;
  }
  if (root.length > 1 || (root.length === 1 && !instance.directed)) delete instance.commodities;
  for (const key of PLAIN) set(key, flags[key], key);
  set("objective", flags.objective && OBJECTIVES[flags.objective], "objective");
  set("terminals", flags.terminal, "terminal");
  const key = rootKey(model, root.length);
  set(key, key === "root" ? root[0] : flags.root, "root");
  if (model === "sensor" && instance.sinks === undefined)
    throw new UsageError("the sensor field has no sink; name one with --root");
  return { instance, origins };
}

/** Some flags are defaults for the entries of a list, and would do nothing where each has a value of its own. */
export function refuseIdleDefaults({ model, commodities, nodes, sinks }: Instance, flags: ProblemFlags): void {
  const refuse = (key: "hops" | "traffic" | "battery", entries: unknown, noun: string): void => {
    if (flags[key] === undefined || !Array.isArray(entries) || entries.length === 0) return;
    if (entries.some((entry) => entry?.[key] === undefined)) return;
    throw new UsageError(`${flagOf(key)} would have no effect: every ${noun} has a value of its own`);
  };
  if (model === "hop") refuse("hops", commodities, "commodity");
  if (model !== "sensor" || !Array.isArray(nodes) || !Array.isArray(sinks)) return;
  const sinkIds = new Set(sinks.map(String));
  const sensors = nodes.filter((node) => !sinkIds.has(String(node?.id)));
  refuse("traffic", sensors, "sensor");
  refuse("battery", sensors, "sensor");
}
