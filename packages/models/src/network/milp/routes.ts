import { adjacency, type Graph, hopDistances, subgraph } from "@tree-admm/core";
import type { NamedProgram, RowEntry } from "../../shared/milp/named-program.js";
import type { Commodity } from "../problem.js";
import type { Direction } from "./directions.js";
import type { TreeProgram } from "./formulate.js";

export function addRoutes({ program, problem, commodities, scope, edges, arcs }: TreeProgram): void {
  const { nodeCount } = problem.graph;
  const part = subgraph(problem.graph, edges);
  const paying = new Set(problem.demands.map(({ from, to }) => from * nodeCount + to));
  commodities.forEach((commodity, f) => {
    // A demand's flow already sees to it that there is a route.
    if (commodity.hops >= nodeCount - 1 && paying.has(commodity.from * nodeCount + commodity.to)) return;
    const positions = scope.routes?.[f];
    const own = positions ? Array.from(positions, (position) => arcs[position]) : arcs;
    addRoute(program, positions ? subgraph(part, positions) : part, own, commodity, `c${f + 1}`);
  });
}

/**
 * One unit of flow from origin to destination, with a variable for each direction and step at which an edge can serve.
 * That is stronger than one variable per arc and a limit on their sum. `graph` holds the edges that `arcs` lists.
 */
function addRoute(
  program: NamedProgram,
  graph: Graph,
  arcs: readonly Direction[][],
  commodity: Commodity,
  tag: string,
): void {
  const hops = Math.min(commodity.hops, graph.nodeCount - 1);
  const before = hopDistances(adjacency(graph, "out"), [commodity.from]);
  const after = hopDistances(adjacency(graph, "in"), [commodity.to]);
  const leaves = program.row(`leave_${tag}`, 1, 1);
  for (const directions of arcs) {
    const uses: RowEntry[] = [];
    for (const { from, to, name } of directions) {
      if (from === commodity.to || to === commodity.from || before[from] < 0 || after[to] < 0) continue;
      const last = from === commodity.from ? Math.min(1, hops - after[to]) : hops - after[to];
      for (let step = before[from] + 1; step <= last; step++) {
        const flow = program.column(`y_${tag}_${name}_${step}`);
        program.add(step === 1 ? leaves : program.balance(`pass_${tag}_${from + 1}_${step - 1}`), flow, 1);
        if (to !== commodity.to) program.add(program.balance(`pass_${tag}_${to + 1}_${step}`), flow, -1);
        uses.push([flow, 1]);
      }
    }
    if (uses.length > 0)
      program.row(`use_${tag}_${directions[0].edge + 1}`, -Infinity, 0, [[directions[0].column, -1], ...uses]);
  }
}
