import type { RowEntry } from "../../shared/milp/named-program.js";
import type { FlowLevels } from "../flows/flow-levels.js";
import { fits } from "../flows/loads.js";
import type { TreeProgram } from "./formulate.js";
import type { ArcFlows } from "./loads.js";

export interface LoadLevels extends FlowLevels {
  /** By node, in the levels' unit. Only the roots' are 0. */
  readonly loads: Int32Array;
  /** Whether an edge may carry this level into its end `head`. */
  readonly carries?: (edge: number, head: number, level: number) => boolean;
}

/**
 * In place of a flow, a variable y for each arc and level, which has its exact cost. At a node the levels add up. For
 * any t, the leaving arcs also hold no more whole multiples of t than what the entering one has left for them.
 */
export function addLoadLevels({ program, problem, oriented }: TreeProgram, levels: LoadLevels): ArcFlows {
  const { cableCosts, capacities, prices, resistances, mostEdges } = problem;
  const { unit, most, loads, carries = () => true } = levels;
  // By node: the columns that enter it, with the level less its own load, and those that leave it, with theirs.
  const [entering, leaving] = [0, 1].map(() => Array.from(loads, (): RowEntry[] => []));
  for (const { from, to, edge, name, arc } of oriented()) {
    const chosen = program.row(`level_${name}`, 0, 0, [[arc, -1]]);
    for (let q = loads[to]; q + loads[from] <= most; q++) {
      const flow = q * unit;
      if (!fits(flow, capacities?.[edge] ?? Infinity) || !carries(edge, to, q)) continue;
      const cost = cableCosts[edge] * (prices.factorAt(flow) - 1) + (resistances?.[edge] ?? 0) * flow * flow;
      const y = program.column(`l_${name}_${q}`, { cost, upper: 1, integer: true });
      program.add(chosen, y, 1);
      entering[to].push([y, q - loads[to]]);
      leaving[from].push([y, q]);
    }
  }
  loads.forEach((load, v) => {
    const forks = (mostEdges?.[v] ?? Infinity) > 2;
    for (let t = 1; load > 0 && t <= most - load; t++) {
      // On a string the one leaving arc carries exactly what is left.
      const weight = (level: number): number => (forks ? Math.floor(level / t) : Number(level === t));
      const weighted = (list: readonly RowEntry[], sign: number): RowEntry[] =>
        list.map(([y, level]): RowEntry => [y, sign * weight(level)]);
      const terms = [...weighted(entering[v], 1), ...weighted(leaving[v], -1)].filter(([, value]) => value !== 0);
      program.row(`levels_${v + 1}_${t}`, 0, forks && t > 1 ? Infinity : 0, terms);
    }
  });
  return { unit, arcs: leaving.map((flow, from) => ({ from, flow })) };
}
