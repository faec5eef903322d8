import { EdgeList, type FeasibilitySolver, forEachEntry, type Run } from "@tree-admm/core";
import { directionsOf } from "../network/milp/directions.js";
import { addSpanning } from "../network/milp/spanning.js";
import { NamedProgram } from "../shared/milp/named-program.js";
import type { Guidance } from "./own-contract.js";
import type { QuadraticProblem } from "./problem.js";

/**
 * Asks the solver for any tree that meets the constraints. Its verdict that there is none is not passed on, since the
 * user's rows may hold a big M.
 */
export async function findFirstTree(
  { graph, program: own }: QuadraticProblem,
  { roots, forced = [], forbidden = [] }: NonNullable<Guidance["trees"]>,
  run: Run,
  solve: FeasibilitySolver,
): Promise<void> {
  const edges = Int32Array.from(graph.tail.keys());
  const [isForced, isForbidden] = [forced, forbidden].map((listed) => new Set(listed));
  const program = new NamedProgram();
  const treeEdges = graph.nodeCount - Math.max(1, roots.length);
  const size = program.row("size", treeEdges, treeEdges);
  for (const e of edges) {
    const z = { lower: Number(isForced.has(e)), upper: Number(!isForbidden.has(e)), integer: true };
    program.add(size, program.column(`z_${e + 1}`, z), 1);
  }
  for (let j = edges.length; j < own.linear.length; j++)
    program.column(`v_${j + 1}`, { lower: own.lower[j], upper: own.upper[j] });
  const rows = Array.from(own.rowLower, (lower, i) => program.row(`row_${i + 1}`, lower, own.rowUpper[i]));
  forEachEntry(own.constraints, (i, j, value) => program.add(rows[i], j, value));
  const sources = roots.length > 0 || graph.directed ? roots : [0];
  addSpanning(program, new Int32Array(graph.nodeCount).fill(-1), directionsOf(graph, edges, graph.directed), sources);
  const { x } = await solve(program.build());
  if (x) run.offer(EdgeList.of(edges.filter((e) => x[e] > 0.5)));
}
