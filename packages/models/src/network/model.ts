import type { Model } from "@tree-admm/core";
import { gapTolerance } from "../shared/cost-scale.js";
import { hopDeclaration } from "./declaration.js";
import { requireRows } from "./milp/formulate.js";
import { planOptional } from "./optional/plan.js";
import { planNetwork } from "./plan.js";
import type { NetworkProblem } from "./problem.js";
import { NetworkEvaluator } from "./result/evaluator.js";

export function modelOf(problem: NetworkProblem): Model {
  const evaluator = new NetworkEvaluator(problem);
  return {
    name: problem.model,
    options: hopDeclaration.options,
    graph: problem.listedGraph,
    gapTolerance: gapTolerance(problem.costs, problem.graph.nodeCount),
    evaluate: (tree) => evaluator.evaluate(tree),
    explain: (tree) => evaluator.explain(tree),
    plan(run) {
      if (run.settings.exact) requireRows(problem, "exact");
      for (const { name, leastObjective } of problem.limits) {
        if (leastObjective !== -Infinity) continue;
        run.settings.warn(
          `the term ${name} declares neither leastObjective nor onlyLimits, so there is no lower bound`,
        );
      }
      return problem.optional ? planOptional(problem, problem.optional, run) : planNetwork(problem, run);
    },
  };
}
