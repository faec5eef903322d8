import type { MilpOutcome, MilpRequest, MixedIntegerProgram } from "@tree-admm/core";
import type { Highs } from "highs";
import { Deadline } from "../shared/deadline.js";
import { milpCostUnit, milpError } from "../shared/objective.js";
import { BASE_OPTIONS, finiteSeconds, hasAborted, modelData } from "./runtime.js";

/** When the start is probably optimal, looking for better points and probing branches is wasted. */
const PROOF_ONLY = {
  mip_heuristic_effort: 0,
  mip_heuristic_run_rins: false,
  mip_heuristic_run_rens: false,
  mip_heuristic_run_feasibility_jump: false,
  mip_heuristic_run_root_reduced_cost: false,
  mip_allow_restart: false,
  mip_pscost_minreliable: 0,
};

/** HiGHS prunes within its feasibility tolerance, which is absolute; the others allow for rounding. */
const TOLERANCES = { absolute: 1e-6, ofBound: 1e-12, ofLargestCost: 1e-12 };

/**
 * HiGHS's presolve calls some feasible programs infeasible, and given a start it then calls that optimal. Either verdict
 * counts only when it is repeated without presolve.
 */
export function solveMilp(highs: Highs, program: MixedIntegerProgram, request: MilpRequest): MilpOutcome {
  const deadline = new Deadline(request.timeLimit);
  const trusted = !request.delicate && branchAndCut(highs, program, request, "choose");
  if (trusted && !trusted.doubtful) return trusted.outcome;
  return branchAndCut(highs, program, { ...request, timeLimit: deadline.remaining }, "off").outcome;
}

function branchAndCut(
  highs: Highs,
  program: MixedIntegerProgram,
  request: MilpRequest,
  presolve: "choose" | "off",
): { outcome: MilpOutcome; doubtful: boolean } {
  const { modelStatus, solutionStatus, callbackType } = highs.constants;
  const { start, signal } = request;
  const unit = milpCostUnit(program.linear);
  const model = highs.createModel();
  try {
    model.options.set({
      ...BASE_OPTIONS,
      time_limit: finiteSeconds(request.timeLimit),
      mip_rel_gap: request.gap,
      mip_abs_gap: 0,
      presolve,
      ...(request.proofOnly && PROOF_ONLY),
    });
    model.passModel({ ...modelData(program, unit), integrality: Int32Array.from(program.integer) });
    if (start) model.setSolution({ colValue: start });
    const { modelStatus: ending } = model.run(
      signal && { [callbackType.mipInterrupt]: (event) => void (signal.aborted && event.interrupt()) },
    );
    if (ending === modelStatus.infeasible)
      return { outcome: { status: "infeasible", x: null, bound: Infinity }, doubtful: true };
    const found = model.info.get("primal_solution_status") === solutionStatus.feasible;
    const optimal = ending === modelStatus.optimal;
    const relaxed = optimal ? model.getObjectiveValue() : -Infinity;
    const proven = optimal || ending === modelStatus.timeLimit || ending === modelStatus.interrupted;
    const bound = proven && program.integer.includes(1) ? Number(model.info.get("mip_dual_bound")) : relaxed;
    const outcome: MilpOutcome = {
      status: optimal ? "optimal" : "stopped",
      x: found ? model.getSolution().colValue : null,
      bound: bound * unit,
      error: milpError(program.linear, bound * unit, unit, TOLERANCES),
    };
    const unsearched = Number(model.info.get("simplex_iteration_count")) <= 0;
    return { outcome, doubtful: optimal && start !== undefined && unsearched };
  } catch (error) {
    if (!hasAborted(error)) throw error;
    return { outcome: { status: "stopped", x: null, bound: -Infinity }, doubtful: false };
  } finally {
    model.dispose();
  }
}
