import type { Result, ViewChart, ViewSeries } from "@tree-admm/core";
import type { RadialInstance } from "../schema.js";
import type { RadialDetails } from "./details.js";

type Branch = RadialInstance["branches"][number];

/** The fed buses in depth-first order, each with its distance from its source and the bus that feeds it, or −1. */
function walk(instance: RadialInstance, closed: readonly Branch[], lengthOf: (branch: Branch) => number) {
  const number = new Map(instance.buses.map(({ id }, v) => [String(id), v]));
  const at = (id: Branch["from"]) => number.get(String(id)) ?? -1;
  const around = instance.buses.map((): [far: number, length: number][] => []);
  for (const branch of closed) {
    around[at(branch.from)].push([at(branch.to), lengthOf(branch)]);
    around[at(branch.to)].push([at(branch.from), lengthOf(branch)]);
  }
  const distance = new Map(instance.sources.map((id) => [at(id), 0]));
  const stack = [...distance.keys()].map((bus) => ({ bus, parent: -1, x: 0 }));
  const order: typeof stack = [];
  for (let next = stack.pop(); next; next = stack.pop()) {
    order.push(next);
    for (const [bus, length] of around[next.bus]) {
      if (distance.has(bus)) continue;
      distance.set(bus, next.x + length);
      stack.push({ bus, parent: next.bus, x: next.x + length });
    }
  }
  return { order, distance };
}

/** A line along every feeder, which begins anew at each fork. */
function along({ order, distance }: ReturnType<typeof walk>, value: (bus: number) => number | null | undefined) {
  const points = order.flatMap(({ bus, parent, x }, i) => {
    const point = { x, y: value(bus) };
    if (i === 0 || order[i - 1].bus === parent) return point;
    return [{ x, y: null }, ...(parent < 0 ? [] : [{ x: distance.get(parent) ?? 0, y: value(parent) }]), point];
  });
  return { x: points.map(({ x }) => x), values: points.map(({ y }) => y) };
}

/** The voltages before and after over the distance from the source, in km where the lines have lengths; and the limits. */
export function voltageProfile(instance: RadialInstance, { edges, details }: Result): ViewChart {
  const { branches, buses, sources } = instance;
  const { before, voltages = [] } = details as Partial<RadialDetails>;
  const inKm = branches.some(({ length }) => length);
  const lengthOf = ({ length = 0, r, x }: Branch) => (inKm ? length : Math.hypot(r, x));
  const earlier = walk(
    instance,
    branches.filter(({ closed = true }) => closed),
    lengthOf,
  );
  const later = walk(
    instance,
    edges.map(({ row }) => branches[row - 1]),
    lengthOf,
  );
  const farthest = [...earlier.order, ...later.order].reduce((most, { x }) => Math.max(most, x), 0);
  const isSource = new Set(sources.map(String));
  const limited = buses.filter(({ id, internal }) => !internal && !isSource.has(String(id)));
  const limit = (name: string, key: "vMin" | "vMax"): ViewSeries => {
    const values = voltages.length > 0 ? [...new Set(limited.flatMap((bus) => (bus[key] ?? instance[key]) || []))] : [];
    const levels = { x: values.flatMap(() => [0, farthest, farthest]), values: values.flatMap((y) => [y, y, null]) };
    return { name, role: "limit", ...levels };
  };
  return {
    title: "Voltage profile, per unit",
    xTitle: inKm ? "distance from the source, km" : "distance from the source, as impedance per unit",
    series: [
      limit("upper limit", "vMax"),
      limit("lower limit", "vMin"),
      { name: "before", role: "before", ...along(earlier, (bus) => before?.voltages[bus]) },
      { name: "after", role: "result", ...along(later, (bus) => voltages[bus]) },
    ],
  };
}
