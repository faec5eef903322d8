import type { NamedProgram, RowEntry } from "../../shared/milp/named-program.js";
import type { Demand, NetworkProblem } from "../problem.js";
import { bandsOf } from "./bands.js";
import type { Direction } from "./directions.js";

/** Up to this many variables each demand has a flow of its own; beyond, like ones of one origin share one, which is weaker. */
const MOST_SEPARATE = 200_000;

function groupsOf(demands: readonly Demand[], arcCount: number): Demand[][] {
  if (demands.length * arcCount <= MOST_SEPARATE) return demands.map((demand) => [demand]);
  const byOrigin = new Map<number, Demand[]>();
  for (const demand of demands) if (!byOrigin.get(demand.from)?.push(demand)) byOrigin.set(demand.from, [demand]);
  return [...byOrigin.values()].flatMap((group) => bandsOf(group, ({ demand }) => demand));
}

/** For each group of demands, one unit of flow over the tree's edges, which each destination draws its share of. */
export function addDemands(
  program: NamedProgram,
  { graph, demands, lengths }: NetworkProblem,
  arcs: readonly Direction[][],
): void {
  groupsOf(demands, arcs.flat().length).forEach((group, g) => {
    const tag = `d${g + 1}`;
    const origin = group[0].from;
    const total = group.reduce((sum, { demand }) => sum + demand, 0);
    const shares = new Float64Array(graph.nodeCount);
    for (const { to, demand } of group) shares[to] += demand / total;
    const drawn = Array.from(shares, (share, v) =>
      v === origin ? -1 : program.row(`draw_${tag}_${v + 1}`, share, share),
    );
    for (const directions of arcs) {
      const uses: RowEntry[] = [];
      for (const { from, to, edge, name } of directions.filter(({ to }) => to !== origin)) {
        const flow = program.column(`h_${tag}_${name}`, { cost: total * lengths[edge], upper: 1 });
        program.add(drawn[to], flow, 1);
        if (from !== origin) program.add(drawn[from], flow, -1);
        uses.push([flow, 1]);
      }
      if (uses.length === 0) continue;
      program.row(`use_${tag}_${directions[0].edge + 1}`, -Infinity, 0, [[directions[0].column, -1], ...uses]);
    }
  });
}
