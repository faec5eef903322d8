import type { Model } from "../contracts/model.js";
import { InputError } from "../errors.js";
import { type Warn, warnOnce } from "../warn.js";
import { buildResult, type Result, treeOfResult } from "./result.js";
import { lastPlaces, optimalityTolerance } from "./tolerance.js";

/** A model without `gapTolerance` may evaluate by iteration, so two evaluations agree only to this share. */
const AGREEMENT = 1e-6;

type Saved = Pick<Result, "edges"> & Partial<Pick<Result, "status" | "objective" | "bound">>;

/**
 * Evaluates a saved result or, without one, the configuration that the instance holds. It warns where the saved
 * objective, bound or status disagrees with the edges.
 */
export function check(model: Model, saved?: Saved, { warn = warnOnce }: { readonly warn?: Warn } = {}): Result {
  const tree = saved ? treeOfResult(model.graph, saved.edges) : model.present;
  if (!tree) throw new InputError(`a ${model.name} instance holds no configuration of its own; name a result to check`);
  const result = buildResult(model, { tree, bound: -Infinity, stop: "evaluated", iterations: 0, seconds: 0 });
  if (saved) for (const message of disagreements(model, saved, result)) warn(message);
  return result;
}

function* disagreements({ gapTolerance }: Model, saved: Saved, found: Result): Generator<string> {
  const { status, objective, bound } = saved;
  const feasible = found.status === "feasible";
  const claimsTree = status === "optimal" || status === "feasible";
  if (claimsTree && !feasible) {
    yield `the result's status is ${status}, but its edges are not feasible: ${found.violations?.[0] ?? "they form no tree"}`;
  } else if (status && !claimsTree && feasible) {
    yield `the result's status is ${status}, but its edges are feasible`;
  }
  const actual = found.objective;
  if (actual === null) {
    if (typeof objective === "number") yield `the result's objective is ${objective}, but its edges give none`;
    return;
  }
  const allowed =
    gapTolerance === undefined
      ? AGREEMENT * Math.abs(actual)
      : optimalityTolerance(actual, gapTolerance) + found.edges.length * lastPlaces(actual);
  if (typeof objective === "number" ? Math.abs(objective - actual) > allowed : objective === null && claimsTree) {
    yield `the result's objective is ${objective}, but its edges give ${actual}`;
  }
  if (!feasible || bound === undefined) return;
  if (bound !== null && bound - actual > allowed) {
    yield `the result's bound is ${bound}, but its edges give less: ${actual}`;
  } else if (status === "optimal" && (bound === null || actual - bound > allowed)) {
    yield `the result's status is optimal, but its bound is ${bound} and its edges give ${actual}`;
  }
}
