import { flagOf } from "@tree-admm/models/catalog";
import { UsageError } from "../exit.js";
import type { SolveFlags } from "../flags/solve.js";

type FlagName = keyof SolveFlags;

const NEEDS: readonly (readonly [needed: FlagName, by: readonly FlagName[]])[] = [
  ["distributed", ["agents", "noise", "async", "staleness", "loss", "delay", "hosts", "agentTimeout"]],
  ["async", ["staleness"]],
  ["nats", ["hosts", "agentTimeout", "natsCreds", "natsNkey", "natsCa", "natsCert", "natsKey"]],
];

const CLASHES: readonly (readonly [FlagName, readonly FlagName[], reason: string])[] = [
  ["distributed", ["exact"], "agents prove nothing; pass their result to --start in a centralized solve"],
  ["nats", ["threads"], "start one `agent` process for each core"],
  ["nats", ["loss", "delay"], "faults are simulated in one thread only"],
  ["threads", ["loss", "delay"], "faults are simulated in one thread only"],
];

/** Refuses a flag that would have no effect. */
export function checkCombinations(flags: SolveFlags): void {
  const given = (flag: FlagName): boolean => flags[flag] !== undefined && !(flag === "threads" && flags.threads === 1);
  // A flag that negates has a value even when it is not given.
  if (flags.disclose === false && !given("distributed")) throw new UsageError("--no-disclose needs --distributed");
  for (const [needed, by] of NEEDS) {
    const lonely = given(needed) ? undefined : by.find(given);
    if (lonely) throw new UsageError(`${flagOf(lonely)} needs ${flagOf(needed)}`);
  }
  for (const [flag, others, reason] of CLASHES) {
    const other = given(flag) ? others.find(given) : undefined;
    if (other) throw new UsageError(`${flagOf(other)} cannot go with ${flagOf(flag)}: ${reason}`);
  }
}
