import { meanLoad } from "../flows/loads.js";
import type { NetworkProblem } from "../problem.js";
import type { NamedProgram, Term } from "./named-program.js";
import type { OrientedArc } from "./spanning.js";
import type { Tangents } from "./tangents.js";

/** An arc of the program with its flow, which counts in mean loads so that a solver's tolerances suit any unit. */
interface LoadedArc extends OrientedArc {
  readonly flow: number;
  /** The least and the most that it carries when it is in the tree, in the instance's unit. */
  readonly least: number;
  readonly most: number;
}

/**
 * A flow f from the roots that leaves each node its load, on the arcs x of the tree only: least·x ≤ f ≤ most·x.
 * An arc carries at most its capacity, and at most what can enter its tail less the tail's own load.
 */
export function addLoads(
  program: NamedProgram,
  problem: NetworkProblem,
  arcs: readonly OrientedArc[],
  tangents: Tangents,
): void {
  const { loads, totalLoad, capacities, roots, cables, resistances } = problem;
  if (!loads) return;
  const unit = meanLoad(loads);
  const capacityOf = (edge: number): number => Math.min(totalLoad, capacities?.[edge] ?? Infinity);
  const inflow = new Float64Array(loads.length);
  for (const root of roots) inflow[root] = totalLoad;
  for (const { to, edge } of arcs) inflow[to] = Math.max(inflow[to], capacityOf(edge));
  const drawn = Array.from(loads, (load, v) =>
    roots.includes(v) ? -1 : program.row(`load_${v + 1}`, load / unit, load / unit),
  );
  for (const oriented of arcs) {
    const { from, to, edge, name, arc } = oriented;
    const most = Math.max(0, Math.min(capacityOf(edge), inflow[from] - loads[from]));
    const flow = program.column(`f_${name}`, { upper: most / unit });
    const loaded = { ...oriented, flow, least: loads[to], most };
    program.add(drawn[to], flow, 1);
    if (drawn[from] >= 0) program.add(drawn[from], flow, -1);
    program.row(`least_${name}`, 0, Infinity, [
      [flow, 1],
      [arc, -loads[to] / unit],
    ]);
    const room = cables.length > 1 ? addCableTypes(program, problem, loaded) : [[arc, most] as const];
    program.row(`capacity_${name}`, -Infinity, 0, [
      [flow, 1],
      ...room.map(([column, amount]): Term => [column, -amount / unit]),
    ]);
    if (resistances?.[edge]) addSquare(program, loaded, resistances[edge], unit, tangents);
  }
}

/** An arc of the tree takes one type. Returns each type's column with the flow that it admits. */
function addCableTypes(
  program: NamedProgram,
  { cables, costs }: NetworkProblem,
  { name, edge, arc, most }: LoadedArc,
): Term[] {
  const chosen = program.row(`type_${name}`, 0, 0, [[arc, -1]]);
  return cables
    .filter((_, type) => type === 0 || cables[type - 1].capacity < most)
    .map(({ capacity, factor }, type) => {
      const column = program.column(`t_${name}_${type + 1}`, {
        cost: costs[edge] * (factor - 1),
        upper: 1,
        integer: true,
      });
      program.add(chosen, column, 1);
      return [column, Math.min(capacity, most)];
    });
}

/** q ≥ 2p·f − p²·x at each point p: the tangents of f²/x, which is f² on the tree and tighter than f² off it. */
function addSquare(
  program: NamedProgram,
  loaded: LoadedArc,
  resistance: number,
  unit: number,
  tangents: Tangents,
): void {
  const { name, edge, arc, flow, least, most } = loaded;
  const square = program.column(`q_${name}`, { cost: resistance * unit * unit });
  tangents.pointsFor(edge, least, most).forEach((point, k) => {
    const p = point / unit;
    program.row(`tangent_${name}_${k + 1}`, 0, Infinity, [
      [square, 1],
      [flow, -2 * p],
      [arc, p * p],
    ]);
  });
}
