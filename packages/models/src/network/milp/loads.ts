import type { NamedProgram, RowEntry } from "../../shared/milp/named-program.js";
import { fits, tolerated } from "../flows/loads.js";
import type { NetworkProblem } from "../problem.js";
import { BAND_WIDTH, bandsOf } from "./bands.js";
import type { TreeProgram } from "./formulate.js";
import type { OrientedArc } from "./spanning.js";
import type { Tangents } from "./tangents.js";

/** No row has a coefficient below this. A smaller one is rounded the way that admits more trees. */
const LEAST_COEFFICIENT = 1e-4;

/** Loads of like size. Their flow counts in their mean, so that a solver's tolerances suit any unit. */
interface Band {
  /** What the band's names carry: nothing for the first. */
  readonly tag: string;
  readonly unit: number;
  readonly least: number;
  /** The sum of its loads and all smaller ones. */
  readonly total: number;
  /** By node, with 0 for those of other bands. */
  readonly loads: Float64Array;
  /** Each node's row of flow conservation; −1 at a root. */
  readonly drawn: readonly number[];
}

interface LoadedArc extends OrientedArc {
  /** The least and the most that it carries when it is in the tree, in the instance's unit. */
  readonly least: number;
  readonly most: number;
}

/** Each arc's flow, as a sum of columns in `unit`s. */
export interface ArcFlows {
  readonly unit: number;
  readonly arcs: readonly { readonly from: number; readonly flow: readonly RowEntry[] }[];
}

function addBands(program: NamedProgram, all: Float64Array, roots: readonly number[], leftOut: Int32Array): Band[] {
  return bandsOf([...all.keys()], (v) => all[v]).map((nodes, b) => {
    const tag = b > 0 ? String(b + 1) : "";
    const loads = new Float64Array(all.length);
    for (const v of nodes) loads[v] = all[v];
    const unit = loads.reduce((sum, load) => sum + load, 0) / nodes.length;
    const largest = loads.reduce((most, load) => Math.max(most, load), 0);
    return {
      tag,
      unit,
      least: nodes.reduce((least, v) => Math.min(least, all[v]), Infinity),
      total: all.reduce((sum, load) => (load <= largest ? sum + load : sum), 0),
      loads,
      drawn: Array.from(loads, (load, v) => {
        const unserved: RowEntry[] = load > 0 && leftOut[v] >= 0 ? [[leftOut[v], load / unit]] : [];
        return roots.includes(v) ? -1 : program.row(`load${tag}_${v + 1}`, load / unit, load / unit, unserved);
      }),
    };
  });
}

/**
 * For each band of loads a flow f from the roots that leaves each node its load, on the arcs x of the tree only:
 * least·x ≤ f ≤ most·x. An arc carries at most its capacity, and at most what can enter its tail less the tail's own
 * load. A band's rows leave out the flows that are tiny in its unit, so with several bands they are a relaxation.
 */
export function addLoads(
  { program, problem, leftOut, oriented: orient, scope: { slack = 0 } }: TreeProgram,
  tangents: Tangents,
): ArcFlows {
  const { loads, totalLoad, capacities, roots, cables, resistances } = problem;
  const arcs = orient();
  if (!loads) return { unit: 1, arcs: [] };
  const bands = addBands(program, loads, roots, leftOut);
  const capacityOf = (edge: number): number => Math.min(totalLoad, capacities?.[edge] ?? Infinity);
  const inflow = new Float64Array(loads.length);
  for (const root of roots) inflow[root] = totalLoad;
  for (const { to, edge } of arcs) inflow[to] = Math.max(inflow[to], capacityOf(edge));
  const loadedArcs = arcs.map((oriented) => {
    const { from, to, edge, name, arc } = oriented;
    // What a large load leaves of the inflow is rounded in the large one's last place, which a small one would feel.
    const arriving = bands.length > 1 ? tolerated(inflow[from]) : inflow[from];
    const most = Math.max(0, Math.min(capacityOf(edge), arriving - loads[from]));
    const loaded = { ...oriented, least: loads[to], most };
    const flows = bands.map((band) => addFlow(program, loaded, band, slack));
    const carried = (first: number): RowEntry[] =>
      bands
        .map(({ unit }, b): RowEntry => [flows[b], unit / bands[first].unit])
        .filter(([, share], b) => b >= first && share >= LEAST_COEFFICIENT);
    const room = cables.length > 1 ? addCableTypes(program, problem, loaded) : [[arc, most] as const];
    bands.forEach((band, b) => {
      const admitted = room.map(([column, amount]): RowEntry => [column, -inUnitsOf(band, amount, slack)]);
      program.row(`capacity${band.tag}_${name}`, -Infinity, 0, [...carried(b), ...admitted]);
    });
    const largest = bands.findIndex(({ least }) => fits(least, most));
    if (resistances?.[edge] && largest >= 0)
      addSquare(program, loaded, carried(largest), resistances[edge], bands[largest].unit, tangents);
    return { from, flow: carried(0) };
  });
  return { unit: bands[0]?.unit ?? 1, arcs: loadedArcs };
}

/** The room that a limit on the whole flow leaves to a band and the smaller ones. */
function inUnitsOf({ unit, total }: Band, limit: number, slack: number): number {
  return limit > 0 ? Math.max(LEAST_COEFFICIENT, ((1 + slack) * Math.min(limit, total)) / unit) : 0;
}

function addFlow(program: NamedProgram, { from, to, name, arc, most }: LoadedArc, band: Band, slack: number): number {
  const { tag, unit, loads, drawn } = band;
  const flow = program.column(`f${tag}_${name}`, { upper: inUnitsOf(band, most, slack) });
  program.add(drawn[to], flow, 1);
  if (drawn[from] >= 0) program.add(drawn[from], flow, -1);
  program.row(`least${tag}_${name}`, 0, Infinity, [
    [flow, 1],
    [arc, -loads[to] / unit],
  ]);
  return flow;
}

/** An arc of the tree takes one type. Returns each type's column with the flow that it admits. */
function addCableTypes(
  program: NamedProgram,
  { cables, cableCosts: costs }: NetworkProblem,
  { name, edge, arc, most }: LoadedArc,
): RowEntry[] {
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
  { name, edge, arc, least, most }: LoadedArc,
  flow: readonly RowEntry[],
  resistance: number,
  unit: number,
  tangents: Tangents,
): void {
  const square = program.column(`q_${name}`, { cost: resistance * unit * unit });
  const points = tangents.pointsFor(edge, least, most).map((point) => point / unit);
  points
    .filter((p) => p * BAND_WIDTH >= 1)
    .forEach((p, k) => {
      program.row(`tangent_${name}_${k + 1}`, 0, Infinity, [
        [square, 1],
        ...flow.map(([column, share]): RowEntry => [column, -2 * p * share]),
        [arc, p * p],
      ]);
    });
}
