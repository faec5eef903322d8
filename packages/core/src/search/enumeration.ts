import type { Candidates, Model, Run, Work } from "../contracts/model.js";
import { InfeasibleError } from "../errors.js";

/** In the unit of `Candidates.cost`. */
export const ENUMERATION_WORK = {
  /** About as much as one restart on a small instance, so it is spent after the first. */
  early: 1e5,
  /** A few tenths of a second, spent only when the model's own restarts have left a gap. */
  late: 1e7,
  perYield: 3e4,
};

/** Evaluates every candidate if that takes at most `mostWork`, which proves the best one optimal or none feasible. */
export function* enumerate(model: Model, run: Run, candidates: Candidates, mostWork: number): Work {
  const cost = Math.max(1, candidates.cost);
  const stride = Math.ceil(ENUMERATION_WORK.perYield / cost);
  let count = 0;
  for (const _ of candidates.list()) {
    if (++count * cost > mostWork) return;
    if (count % stride === 0) yield;
  }
  let done = 0;
  for (const tree of candidates.list()) {
    run.offer(tree);
    if (++done % stride === 0) yield;
  }
  if (candidates.conclusive?.() === false) return;
  const { best } = run;
  if (best.feasible) return run.raiseBound(best.objective);
  const [nearest] = best.violation < Infinity ? model.explain(best.tree).violations : [];
  const example = nearest === undefined ? "" : `; in the nearest, ${nearest}`;
  throw new InfeasibleError(`no tree meets all the limits at once: every one was tried${example}`);
}
