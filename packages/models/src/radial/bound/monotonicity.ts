import type { Feeder } from "../feeder/feeder.js";

export const highestSource = ({ scenarios }: Feeder): number =>
  scenarios.reduce((most, { vSource }) => vSource.reduce((a, b) => Math.max(a, b), most), 0);

/** Whether every bus and branch only consumes power, so that flows grow and voltages fall towards the loads. */
export function onlyConsumes({ instance, scenarios, isRoot, vSet, banks }: Feeder): boolean {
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
