import { roundingError } from "../../shared/rounding.js";
import type { Choices } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";
import { RANGE } from "../schema.js";
import { CurrentModel } from "../splitting/current-model.js";
import { LEAST_RESISTANCE, type MeshFlow } from "../splitting/mesh-flow.js";

/** Covers the error of the Laplacian solve and of the power flow, both far smaller. */
const SOLVER_ERROR = 1e-6;

const highestSource = ({ scenarios }: Feeder): number =>
  scenarios.reduce((most, { vSource }) => vSource.reduce((a, b) => Math.max(a, b), most), 0);

/** Whether every bus and branch only consumes power, so that flows grow and voltages fall towards the loads. */
function onlyConsumes({ instance, scenarios, isRoot, vSet, banks }: Feeder): boolean {
  const plain = (part: { g?: number; b?: number }) => (part.g ?? 0) >= 0 && (part.b ?? 0) <= 0;
  const loadsOnly = (v: number) => vSet[v] === 0 && scenarios.every(({ p, q }) => p[v] >= 0 && q[v] >= 0);
  // Phase shifts could drive a current around branches in parallel.
  const parallel = banks.redundant.includes(1);
  return (
    !banks.hasMesh &&
    instance.buses.every(
      (bus, v) => isRoot[v] || (plain(bus) && loadsOnly(v) && (bus.pCurrent ?? 0) >= 0 && (bus.qCurrent ?? 0) >= 0),
    ) &&
    instance.branches.every(
      ({ r, x, tap = 1, shift, ...rest }) => plain(rest) && r >= 0 && x >= 0 && tap === 1 && !(parallel && shift),
    )
  );
}

/** Whether feeding one more bus can neither mend a broken limit nor lower the objective. */
export function isMonotone(feeder: Feeder): boolean {
  const { instance, isRoot, vMax, weights } = feeder;
  const highest = highestSource(feeder);
  // A shunt or a constant current draws less as the voltage falls.
  return (
    onlyConsumes(feeder) &&
    weights.voltageDeviation === 0 &&
    instance.buses.every(
      (bus, v) => isRoot[v] || (vMax[v] >= highest && !(bus.g || bus.b || bus.pCurrent || bus.qCurrent)),
    ) &&
    instance.branches.every(({ g, b }) => !g && !b)
  );
}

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
