import { InputError, type MixedIntegerProgram, subgraph } from "@tree-admm/core";
import { gather, mergeRoots, positionsWhere } from "../graph/trees.js";
import type { Commodity, NetworkProblem } from "../problem.js";
import { addDemands } from "./demands.js";
import { directionsOf } from "./directions.js";
import { addLevels } from "./levels.js";
import { addLoads } from "./loads.js";
import { NamedProgram } from "./named-program.js";
import { addRoute } from "./routes.js";
import { addKruskalCuts, addSpanning } from "./spanning.js";
import { Tangents } from "./tangents.js";

/** The part of a problem that a program covers; all of it where a field is missing. */
export interface Scope {
  /** In rising order. */
  readonly edges?: Int32Array;
  /** For each commodity, the positions in `edges` that it may use. */
  readonly routes?: readonly Int32Array[];
  /** Whether an edge may carry its end `head` on this level below a root. */
  readonly serves?: (edge: number, head: number, level: number) => boolean;
  /** The edges' weights in the Lagrangian bound, from which cuts are derived. */
  readonly weights?: Float64Array;
}

/** Throws for the parts that have no rows: a program without them would state another problem. */
export function requireRows({ within, pluginTerms, refutation }: NetworkProblem, place?: string): void {
  const names = [...within, ...pluginTerms].map(({ name }) => name);
  if (names.length === 0 && refutation === undefined) return;
  const which = names.length > 0 ? ` (${names.join(", ")})` : "";
  throw new InputError(`a mixed-integer program cannot state the keys within and terms${which}`, place);
}

/** The problem as a mixed-integer program whose first columns are the scope's edges. */
export function formulateHop(
  problem: NetworkProblem,
  commodities: readonly Commodity[],
  scope: Scope = {},
  tangents = new Tangents(problem.loads),
): MixedIntegerProgram {
  const { graph, costs, roots, depth, diameter, maxDegree } = problem;
  const { nodeCount, directed } = graph;
  const edges = scope.edges ?? positionsWhere(graph.edgeCount, () => true);
  const part = subgraph(graph, edges);
  const arcs = directionsOf(graph, edges, directed);
  const program = new NamedProgram();
  const treeEdges = nodeCount - Math.max(1, roots.length);
  const size = program.row("size", treeEdges, treeEdges);
  const isForced = new Set(problem.forced);
  for (const edge of edges) {
    const z = { cost: costs[edge], lower: Number(isForced.has(edge)), upper: 1, integer: true };
    program.add(size, program.column(`z_${edge + 1}`, z), 1);
  }
  if (depth < Infinity) {
    addLevels(program, nodeCount, arcs, {
      tag: "depth",
      deepest: depth,
      roots,
      centreEdges: false,
      serves: scope.serves,
    });
  }
  if (depth === Infinity || problem.loads) {
    const sources = roots.length > 0 || directed ? roots : [commodities[0]?.from ?? 0];
    addLoads(program, problem, addSpanning(program, nodeCount, arcs, sources), tangents);
  }
  addDemands(program, problem, arcs);
  if (diameter < Infinity) {
    const limit = { tag: "diameter", deepest: Math.floor(diameter / 2), roots: [], centreEdges: diameter % 2 === 1 };
    addLevels(program, nodeCount, directionsOf(graph, edges, false), limit);
  }
  const paying = new Set(problem.demands.map(({ from, to }) => from * nodeCount + to));
  commodities.forEach((commodity, f) => {
    // A demand's flow already sees to it that there is a route.
    if (commodity.hops >= nodeCount - 1 && paying.has(commodity.from * nodeCount + commodity.to)) return;
    const positions = scope.routes?.[f];
    const own = positions ? Array.from(positions, (position) => arcs[position]) : arcs;
    addRoute(program, positions ? subgraph(part, positions) : part, own, commodity, `c${f + 1}`);
  });
  if (maxDegree < Infinity) {
    const rows = Array.from({ length: nodeCount }, (_, v) => program.row(`degree_${v + 1}`, -Infinity, maxDegree));
    for (const ends of [part.tail, part.head])
      for (const [column, v] of ends.entries()) program.add(rows[v], column, 1);
  }
  if (scope.weights) {
    const merged = mergeRoots(part, roots).graph;
    addKruskalCuts(program, merged, scope.weights, "lagrangian");
    addKruskalCuts(program, merged, gather(costs, edges), "cost");
  }
  return program.build();
}
