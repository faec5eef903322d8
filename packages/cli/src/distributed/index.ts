import type { Result } from "@tree-admm/core";
import type { OpenJob, Watch } from "../job.js";
import type { DistributedFlags } from "./flags.js";

/** Null for an ordinary run on one thread. */
export async function solveAcross(_opened: OpenJob, _flags: DistributedFlags, _watch: Watch): Promise<Result | null> {
  return null;
}
