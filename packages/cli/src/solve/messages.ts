import type { Progress, Result } from "@tree-admm/core";
import type { DistributedFlags } from "../distributed/flags.js";
import type { Job } from "../job.js";

export interface Assignment {
  readonly job: Job;
  /** Given when the restarts are to be spread over threads or hosts. */
  readonly spread?: DistributedFlags;
  /** Set to 1 to stop the search. It is shared memory, which a thread can read without pausing. */
  readonly stop: Int32Array;
}

export type Report =
  /** `tree` comes along whenever the best one has changed. */
  | { readonly progress: Progress; readonly tree?: Int32Array }
  | { readonly result: Result }
  | { readonly refusal: { readonly problem: string; readonly place: string | undefined } };
