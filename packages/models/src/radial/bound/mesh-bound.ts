import { roundingError } from "../../shared/rounding.js";
import type { Choices } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";
import { RANGE } from "../schema.js";
import { CurrentModel } from "../splitting/current-model.js";
import { LEAST_RESISTANCE, type MeshFlow } from "../splitting/mesh-flow.js";
import { highestSource, onlyConsumes } from "./monotonicity.js";

/** Covers the error of the Laplacian solve and of the power flow, both far smaller. */
const SOLVER_ERROR = 1e-6;

/**
 * A lower bound on the objective, or −∞. Where all only consume, a branch carries at least the load beyond it at no
 * more than the highest source voltage; and no tree routes the loads with less Σ r·|S|² than the whole mesh does.
 */
export function meshBound(feeder: Feeder, choices: Choices, mesh: MeshFlow): number {
  const { scenarios, weights, kilowatts } = feeder;
  const r = feeder.banks.resistance;
  const least = LEAST_RESISTANCE * r.reduce((a, b) => Math.max(a, b), 0);
  if (least < RANGE.least || !onlyConsumes(feeder)) return -Infinity;
  for (const e of choices.coreBranches) mesh.conductance[e] = 1 / Math.max(r[e], least);
  mesh.draw(new CurrentModel(feeder).drawn);
  mesh.solve();
  const sum = (values: Float64Array) => values.reduce((a, b) => a + b, 0);
  const mostSquare = scenarios.reduce(
    (all, { weight, p, q }) => all + weight * (sum(p.map(Math.abs)) ** 2 + sum(q.map(Math.abs)) ** 2),
    0,
  );
  let raised = 0;
  // The most that the raised resistances can add to any tree.
  let added = 0;
  for (const e of choices.branches) {
    raised += Math.max(r[e], least) * mesh.square[e];
    added += Math.max(0, least - r[e]) * mostSquare;
  }
  const loss = (1 - SOLVER_ERROR) * raised - added - roundingError(raised + added, choices.branches.length);
  return (Math.max(0, loss) * weights.loss * kilowatts) / highestSource(feeder) ** 2;
}
