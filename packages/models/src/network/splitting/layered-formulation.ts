import { EdgeList, type Splitting } from "@tree-admm/core";
import type { LevelArcs } from "@tree-admm/projections";
import { arborescence } from "@tree-admm/projections";
import { mergeRoots } from "../../shared/graph/merge-roots.js";
import { levelPath } from "../../shared/splitting/level-path.js";
import { LevelBound } from "../bound/level-bound.js";
import { effortOf, type Formulation, type NetworkContext } from "../context.js";
import { pick, positionsWhere } from "../graph/trees.js";
import type { Scope } from "../milp/formulate.js";
import { PARAMETERS } from "../parameters.js";
import { containmentSplitting } from "./blocks.js";
import { ancestorLinks, shortlistLinks } from "./level-shortlist.js";

const { layered: tuning } = PARAMETERS;

/**
 * The default where a depth or a diameter is the only limit: ADMM on a shortlist of the layered graph's links.
 * The run must have a feasible tree.
 */
export function* layeredFormulation(context: NetworkContext): Generator<void, Formulation, void> {
  const { run, floor } = context;
  const arcs = yield* context.lookups.arcs();
  const levelBound = new LevelBound(context, arcs);
  const repaired = new EdgeList(arcs.nodeCount);
  yield* levelBound.improve(true);
  let round = 0;
  // What the limit adds to the cost of a node's arc, on average. It sets ρ and the temperatures.
  const unit = (): number => (run.best.objective - floor) / arcs.nodeCount;

  /**
   * The path formulation on links: block z is an arborescence of them, and each node's block holds a path to it on
   * rising levels. The paths give each node a level, and so a feasible tree, at every iteration.
   */
  function split(restart: number): Splitting {
    const known = arcs.levelsOf(run.best.tree);
    const links = shortlistLinks(arcs, known, levelBound, run.random);
    const [tail, head, edges] = [arcs.tail, arcs.head, arcs.edge].map((values) =>
      Int32Array.from(links, ({ arc }) => values[arc]),
    );
    const tops = [...positionsWhere(known.length, (v) => known[v] === 0)];
    const merged = mergeRoots({ nodeCount: arcs.nodeCount, edgeCount: links.length, tail, head, directed: true }, tops);
    const costs = Float64Array.from(links, ({ arc }) => arcs.cost[arc]);
    const lowest = costs.reduce((a, b) => Math.min(a, b), 0);
    const room = { distance: new Float64Array(known.length), via: new Int32Array(known.length) };
    const blocks = ancestorLinks(arcs, links).map(({ node, positions }) => {
      const level = positions.map((link) => links[link].level);
      const projection = levelPath({ tail: pick(tail, positions), head: pick(head, positions), level }, node, room);
      const share = (link: number): number => (head[link] === node ? tuning.headShare * (costs[link] - lowest) : 0);
      return { projection, positions, multipliers: Float64Array.from(positions, share) };
    });
    const firstRho = tuning.firstRho[restart % tuning.firstRho.length] * unit();
    const schedule = { ...tuning, iterations: tuning.iterations * effortOf(round), firstRho };
    const levels = new Int32Array(known.length);
    return {
      ...containmentSplitting([arborescence(merged.graph, merged)], costs, blocks, schedule, run.settings),
      edges,
      repair() {
        for (let v = 0; v < levels.length; v++) levels[v] = known[v] === 0 ? 0 : arcs.deepest;
        for (const { projection } of blocks) projection.lowerLevels(levels);
        if (arcs.writeTree(levels, repaired)) run.offer(repaired);
      },
    };
  }

  return {
    split,
    *bound() {
      yield* levelBound.improve();
      round++;
    },
    scope: () => openLinks(context, arcs, levelBound),
  };
}

/** The links that are not ruled out, and the best tree's edges. */
function openLinks({ problem, run }: NetworkContext, arcs: LevelArcs, { ranked }: LevelBound): Scope {
  const graph = ranked?.graph;
  if (!graph || arcs.centreLevels > 0) return {};
  const key = (edge: number, head: number, level: number): number =>
    (2 * edge + Number(problem.graph.head[edge] === head)) * (arcs.deepest + 1) + level;
  const open = new Set<number>();
  const edges = new Set(run.best.tree.sorted());
  for (let state = 0; state < graph.source; state++) {
    for (const arc of graph.arc.subarray(graph.start[state], graph.start[state + 1]).filter((arc) => arc >= 0)) {
      open.add(key(arcs.edge[arc], arcs.head[arc], state % (arcs.deepest + 1)));
      edges.add(arcs.edge[arc]);
    }
  }
  const best = run.best.tree.toMask(problem.graph.edgeCount);
  return {
    edges: Int32Array.from(edges).sort(),
    serves: (edge, head, level) => best[edge] === 1 || open.has(key(edge, head, level)),
  };
}
