import { InfeasibleError, type RootedTree } from "@tree-admm/core";
import * as z from "zod/mini";
import { sumOver } from "../../shared/rounding.js";
import { fits, tolerated } from "../flows/loads.js";
import { minimumTree } from "../graph/trees.js";
import type { TreeProgram } from "../milp/formulate.js";
import type { LimitModule } from "./contract.js";

const keys = { budget: z.optional(z.number().check(z.minimum(0))) };

/** A cost of more budgets than this counts as this many in the program, which spares a solver such sizes. */
const LARGEST_COEFFICIENT = 1e6;

const shown = (amount: number): number => Number(amount.toPrecision(12));

/** The objective without the prizes left out is at most this. The violation is the excess, in mean costs of an edge. */
export const budget: LimitModule<typeof keys> = {
  name: "budget",
  keys,
  prepare({ costs, optional, budget: limit }, _instance, _environment, earlier) {
    if (limit === Infinity) return null;
    const paid = earlier.filter(({ kind, onlyLimits }) => !onlyLimits && kind !== "prizes");
    const unit = costs.reduce((sum, cost) => sum + Math.abs(cost), 0) / costs.length || 1;
    const spentOn = (tree: RootedTree): number => {
      let spent = sumOver(costs, { edges: tree.edges, length: tree.edges.length });
      for (let t = 0; t < paid.length; t++) spent += paid[t].evaluate(tree).objective;
      return spent;
    };
    const evaluation = { objective: 0, violation: 0 };
    return {
      onlyLimits: true,
      evaluate(tree) {
        evaluation.violation = Math.max(0, spentOn(tree) - tolerated(limit)) / unit;
        return evaluation;
      },
      explain(tree) {
        const spent = spentOn(tree);
        return fits(spent, limit) ? [] : [`the tree costs ${shown(spent)}; the budget is ${limit}`];
      },
      // Without prizes it only caps what a search lowers anyway.
      searchTerms: () => [],
      formulate: (program) => addBudget(program, limit || unit, limit),
      *refute(problem) {
        if (optional) return;
        const least = sumOver(costs, minimumTree(problem)) + problem.leastExtraCost;
        yield;
        if (!fits(least, limit)) throw overBudget(limit);
      },
    };
  },
};

export const overBudget = (limit: number): InfeasibleError =>
  new InfeasibleError(`every tree costs more than the budget of ${limit}`);

/** Comes after all else that costs anything. */
function addBudget({ program, leftOut }: TreeProgram, size: number, limit: number): void {
  const unit = 2 ** Math.ceil(Math.log2(size));
  const row = program.row("budget", -Infinity, limit / unit);
  const forgone = new Set(leftOut);
  const most = program.costs.some((cost) => cost < 0) ? Infinity : LARGEST_COEFFICIENT;
  program.costs.forEach((cost, column) => {
    if (cost !== 0 && !forgone.has(column)) program.add(row, column, Math.min(most, cost / unit));
  });
}
