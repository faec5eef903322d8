import type { ModelEnvironment } from "@tree-admm/core";
import type { Network } from "../problem.js";
import type { BaseInstance } from "../schema.js";
import { budget } from "./budget.js";
import { cables } from "./cables.js";
import { capacity } from "./capacity.js";
import { clearance } from "./clearance.js";
import { conflicts } from "./conflicts.js";
import type { LimitModule, PreparedLimit } from "./contract.js";
import { degree } from "./degree.js";
import { depth } from "./depth.js";
import { diameter } from "./diameter.js";
import { flowCost } from "./flow-cost.js";
import { forced } from "./forced.js";
import { hops } from "./hop-limit.js";
import { maxDistance } from "./max-distance.js";
import { noCrossings } from "./no-crossings.js";
import { pluginTerms } from "./plugin-terms.js";
import { prizes } from "./prizes.js";
import { routingCost } from "./routing-cost.js";
import { supplies } from "./supplies.js";
import { terminals } from "./terminals.js";
import { within } from "./within.js";

/** Agents' checkpoints hold the ADMM's blocks in this order, so a new module goes after the others that have a block. */
const MODULES = [
  hops,
  degree,
  depth,
  diameter,
  capacity,
  cables,
  flowCost,
  routingCost,
  pluginTerms,
  forced,
  within,
  conflicts,
  maxDistance,
  noCrossings,
  clearance,
  supplies,
  prizes,
  terminals,
  // Last, since it adds up the costs of those before it.
  budget,
] as const;

type KeysOf<Modules> = Modules extends readonly [{ readonly keys?: infer Keys }, ...infer Rest]
  ? Keys & KeysOf<Rest>
  : unknown;

export const LIMIT_MODULES: readonly LimitModule[] = MODULES;
export const LIMIT_KEYS: KeysOf<typeof MODULES> = Object.assign({}, ...MODULES.map(({ keys }) => keys));

/** Every limit of the instance, and every cost beyond the edges' own. */
export function prepareLimits(
  network: Network,
  instance: BaseInstance,
  environment: ModelEnvironment,
): PreparedLimit[] {
  const limits: PreparedLimit[] = [];
  for (const { name, prepare } of LIMIT_MODULES) {
    const own = [prepare?.(network, instance, environment, limits) ?? []].flat();
    limits.push(...own.map((limit) => ({ name, ...limit, kind: name })));
  }
  return limits;
}
